"""pip, from a folder, a git URL and a wheel. Each compiles the codec again, and Debian 12 lacks the
backend. So it runs only where SPLAYPIX_WHEELS names a folder from `pip download scikit-build-core`."""

import os
import shutil
import sys
import unittest

from support import need, run, skip, snapshot
from wheel_support import WheelTest

need("git")
if not (WHEELS := os.environ.get("SPLAYPIX_WHEELS")):
    skip("needs SPLAYPIX_WHEELS, a folder with the wheels of scikit-build-core")
PLAIN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


class Pip(WheelTest):
    def setUp(self):
        super().setUp()
        self.folder, self.packages = self.make_environment("venv")
        self.source = snapshot(self.scratch / "source")

    def pip(self, command, *words):
        pip = (sys.executable, "-m", "pip", "--python", self.folder / "bin/python")
        offline = ("--no-index", "--find-links", WHEELS, "--no-deps", "--no-cache-dir")
        run(*pip, command, *offline, *words, env=PLAIN, cwd=self.source)

    def assertInstalls(self, what):
        self.pip("install", what)
        shutil.rmtree(self.source)
        self.assertWorks(self.folder, self.packages)

    def test_from_the_folder(self):
        self.assertInstalls(".")

    def test_from_a_git_url(self):
        self.assertInstalls(f"git+{self.source.as_uri()}")

    def test_from_a_wheel(self):
        self.pip("wheel", "--wheel-dir", self.scratch, ".")
        self.assertInstalls(next(self.scratch.glob("splaypix-*-py3-none-linux_*.whl")))


unittest.main()
