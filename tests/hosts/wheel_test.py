"""What a wheel holds, taken from this build without compiling again. pip_test.py builds real ones."""

import tomllib
import unittest
from importlib.metadata import distribution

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

    def test_its_version_and_entry_points_are_those_of_the_debian_package(self):
        points = {(point.group, point.name, point.value) for point in distribution("splaypix").entry_points}
        groups = PROJECT["project"]["entry-points"].items()
        self.assertEqual({(group, *point) for group, named in groups for point in named.items()}, points)
        self.assertEqual(PROJECT["project"]["version"], splaypix.__version__)


unittest.main()
