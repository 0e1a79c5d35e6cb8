"""What the tests in hosts share. CMake gives the folders; make_fixtures.py says what is in one."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

FIXTURES, BUILD, SOURCE = (Path(os.environ[name]) for name in ("FIXTURES", "BUILD", "SOURCE"))
KINDS = (FIXTURES / "kinds.txt").read_text().split()
WIDTH, HEIGHT = 133, 70
ANIMATIONS, DURATIONS = ("sprite", "fade"), (100, 200, 300, 400)
NUMBER_TYPES = ("u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8")


def random_bits(random, shape, dtype):
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    return np.frombuffer(bytearray(random.bytes(size + 1)[:size]), dtype).reshape(shape)


def rgba16(name):
    return np.fromfile(FIXTURES / f"{name}.rgba16", "<u2").reshape(HEIGHT, WIDTH, 4)


def rgba8(name):
    return (rgba16(name) / 257).round().astype(np.uint8)


def frames(name):
    return np.fromfile(FIXTURES / f"{name}.frames", np.uint8).reshape(-1, HEIGHT, WIDTH, 4)


def skip(reason):
    print(f"skipped: {reason}")
    sys.exit(77)


def need(*programs):
    if missing := [program for program in programs if not shutil.which(program)]:
        skip(f"needs {', '.join(missing)}")


def run(*words, status=0, **how):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=580, **how)
    assert done.returncode == status, f"{words}: exit {done.returncode}\n{done.stdout}{done.stderr}"
    return done


def snapshot(folder):
    """Makes a git repository that holds the source as it is now."""
    shutil.copytree(SOURCE, folder, ignore=shutil.ignore_patterns("build*", ".*", "node_modules"))
    git = ("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message=snapshot")
    return folder


class HostTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def assertSame(self, got, wanted):
        np.testing.assert_array_equal(np.asarray(got), np.asarray(wanted))
        self.assertEqual(np.shape(got), np.shape(wanted))

    def assertSameBits(self, got, wanted):
        self.assertEqual((got.dtype, got.shape), (wanted.dtype, wanted.shape))
        self.assertTrue(got.tobytes() == wanted.tobytes())

    def assertDecodesToPpm(self, program, **how):
        for name, samples in (("rgb", rgba8("rgb")), ("rgb16", rgba16("rgb16").astype(">u2"))):
            run(program, FIXTURES / f"{name}.spz", self.scratch / "out.ppm", **how)
            header = f"P6\n{WIDTH} {HEIGHT}\n{256**samples.itemsize - 1}\n".encode()
            self.assertTrue((self.scratch / "out.ppm").read_bytes() == header + samples[..., :3].tobytes())
        failed = run(program, FIXTURES / "damaged.spz", self.scratch / "no.ppm", status=1, **how)
        self.assertIn("damaged.spz: block 0 is damaged", failed.stderr)
        self.assertFalse((self.scratch / "no.ppm").exists())
