"""The components of the .debs, installed outside the checkout. package_test.py packs them."""

import os
import sys
import unittest

from support import BUILD, FIXTURES, SOURCE, HostTest, run


class Installed(HostTest):
    def install(self, *components):
        for component in components:
            run("cmake", "--install", BUILD, "--component", component, "--prefix", self.scratch)

    def test_the_headers_hold_the_stb_look_alikes(self):
        if not (BUILD / "bin/stb_program").exists():
            self.skipTest("needs libstb-dev")
        self.install("main")
        flags = run("pkg-config", "--cflags", "stb").stdout.split()
        run("cc", "-fsyntax-only", "-I", self.scratch / "include", *flags, SOURCE / "tests/hosts/stb_program.c")

    def test_the_coder_lies_where_imagemagick_looks(self):
        if not (BUILD / "imagemagick/spz.so").exists():
            self.skipTest("needs libmagickcore-6.q16-dev")
        self.install("main", "imagemagick")
        coders, settings = (next(self.scratch.rglob(name)).parent for name in ("spz.la", "magic.xml"))
        for folder, neighbour in ((coders, "png.la"), (settings, "configure.xml")):
            self.assertTrue(os.path.exists(f"/usr/{folder.relative_to(self.scratch)}/{neighbour}"))
        env = {"MAGICK_CODER_MODULE_PATH": coders, "MAGICK_CONFIGURE_PATH": settings}
        with open(FIXTURES / "rgb.spz", "rb") as file:
            self.assertIn("SPZ 133x70", run("identify-im6.q16", "-", stdin=file, env=env).stdout)
        self.assertIn(f"libsplaypix.so.0 => {self.scratch}", run("ldd", coders / "spz.so").stdout)

    def test_the_python_package_has_its_entry_points(self):
        self.install("python")
        script = "from importlib.metadata import distribution as d; print(*d('splaypix').entry_points.groups)"
        printed = run(sys.executable, "-c", script, env={"PYTHONPATH": self.scratch / "lib/python3/dist-packages"})
        self.assertIn("numcodecs.codecs", printed.stdout)


unittest.main()
