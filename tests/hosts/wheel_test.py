"""What a wheel holds, taken from this build without compiling again. pip_test.py builds real ones."""

import tomllib
import unittest

from support import BUILD, SOURCE, run
from wheel_support import WheelTest

import splaypix

PROJECT = tomllib.loads((SOURCE / "pyproject.toml").read_text())


class Wheel(WheelTest):
    def test_its_contents_work_alone(self):
        folder, packages = self.make_environment("venv")
        for component in PROJECT["tool"]["scikit-build"]["install"]["components"]:
            run("cmake", "--install", BUILD, "--component", component, "--prefix", packages)
        module, function = PROJECT["project"]["scripts"]["spz"].split(":")
        script = folder / "bin/spz"
        script.write_text(f"#!{folder}/bin/python\nimport {module}\n{module}.{function}()\n")
        script.chmod(0o755)
        self.assertWorks(folder, packages)

    def test_its_version_is_the_librarys(self):
        self.assertEqual(PROJECT["project"]["version"], splaypix.__version__)


unittest.main()
