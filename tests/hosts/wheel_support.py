"""What must hold of a wheel's contents, however they were installed."""

import re
import sys
from pathlib import Path

import numpy
from PIL import Image
from support import FIXTURES, HostTest, rgba8, run

# No PYTHONPATH, LD_LIBRARY_PATH or anything else.
CLEAN = {"PATH": "/usr/bin:/bin"}
RUNTIME = r"(linux-vdso|ld-linux.*|lib(c|m|dl|rt|pthread))\.so"


class WheelTest(HostTest):
    def make_environment(self, name):
        """A virtual environment that has only NumPy. Gives its folder, and that of its packages."""
        folder = self.scratch / name
        run(sys.executable, "-m", "venv", "--without-pip", folder, env=CLEAN)
        packages = next(folder.glob("lib/*/site-packages"))
        (packages / "numpy").symlink_to(Path(numpy.__file__).parent)
        return folder, packages

    def outside(self, binary, folder, **env):
        """The libraries that a binary takes from outside a folder, but for the C runtime."""
        lines = run("ldd", binary, env={**CLEAN, **env}).stdout.splitlines()
        names = (Path(line.split()[0]).name for line in lines if f"=> {folder}/" not in line)
        return {name for name in names if not re.match(RUNTIME, name)}

    def assertWorks(self, folder, packages):
        here = {"env": CLEAN, "cwd": self.scratch}
        spz, python = folder / "bin/spz", folder / "bin/python"
        run(spz, "encode", "--force", FIXTURES / "rgba.png", "-o", "by the command.spz", **here)
        script = f"""if True:
            import splaypix
            splaypix.write("copy.spz", splaypix.read("by the command.spz"))
            try:
                splaypix.read({str(FIXTURES / "damaged.spz")!r})
            except splaypix.DamagedError:
                print(*{{line.split()[-1] for line in open("/proc/self/maps") if "libsplaypix" in line}})"""
        library = packages / "splaypix/libsplaypix.so.0"
        self.assertEqual(run(python, "-c", script, **here).stdout, f"{library}\n")
        run(spz, "decode", "--force", "copy.spz", "-o", "copy.png", **here)
        with Image.open(self.scratch / "copy.png") as back:
            self.assertSame(back, rgba8("rgba"))
        failed = run(spz, "decode", FIXTURES / "damaged.spz", "-o", "no.png", status=1, **here)
        self.assertIn("block 0 is damaged", failed.stderr)

        self.assertEqual(self.outside(library, packages), set())
        self.assertNotRegex(run("nm", "--dynamic", "--defined-only", library).stdout, " _Z|deflate")
        command = packages / "splaypix_command"
        needed = self.outside(command / "spz", packages, LD_LIBRARY_PATH=str(command / "lib"))
        self.assertEqual(needed, {"libstdc++.so.6", "libgcc_s.so.1"})
        self.assertFalse([path for path in packages.glob("splaypix*/**/*") if path.is_symlink()])
