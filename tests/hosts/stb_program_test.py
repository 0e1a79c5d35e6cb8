"""usage: stb_program_test.py STB_PROGRAM"""

import subprocess
import sys
import unittest

import numpy as np
from support import FIXTURES, KINDS, HostTest, rgba16, run

import splaypix

PROGRAM = sys.argv.pop()


class StbProgram(HostTest):
    def test_pixels_are_flipped_and_come_from_the_programs_allocator(self):
        for name in KINDS:
            flipped = (rgba16(name)[::-1].ravel() >> 8).astype(np.uint64)
            total = (flipped * np.arange(flipped.size, dtype=np.uint64)).sum()
            printed = run(PROGRAM, FIXTURES / f"{name}.spz").stdout
            self.assertTrue(printed.endswith(f"sum {total}, 0 blocks\n"), name)
            self.assertEqual(printed, run(PROGRAM, FIXTURES / f"{name}.png").stdout)

    def test_one_plain_band_is_grey_whatever_follows(self):
        pages = [rgba16("grey16")[..., 0], np.zeros((1, 1), np.float32)]
        (self.scratch / "a.spz").write_bytes(splaypix.encode_pages(pages, model="none"))
        self.assertEqual(run(PROGRAM, self.scratch / "a.spz").stdout, run(PROGRAM, FIXTURES / "grey16.png").stdout)

    def test_pipes_are_read(self):
        for name in ("profiled.png", "profiled.spz"):
            piped = subprocess.check_output([PROGRAM, "/dev/stdin"], input=(FIXTURES / name).read_bytes())
            self.assertEqual(piped.decode(), run(PROGRAM, FIXTURES / "profiled.png").stdout)

    def test_failures_have_a_reason_and_leak_nothing(self):
        splaypix.write(self.scratch / "wide.spz", np.zeros((1, 1001), np.uint8))
        splaypix.write_bands(self.scratch / "floats.spz", np.zeros((1, 1), np.float32))
        for path, reason in (
            (self.scratch / "floats.spz", "stb_image holds only"),
            (FIXTURES / "damaged.spz", "block 0 is damaged"),
            (FIXTURES / "kinds.txt", "unknown image type"),
            (self.scratch / "missing.spz", "can't fopen"),
            (self.scratch / "wide.spz", "too large"),
        ):
            self.assertRegex(run(PROGRAM, path, status=1).stdout, f"^failed: {reason}.*, 0 blocks\n$")


unittest.main()
