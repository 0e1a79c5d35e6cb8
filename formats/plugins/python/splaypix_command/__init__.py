"""Starts a wheel's spz. A package of its own, so that the command need not wait for NumPy."""

import os
import sys


def main() -> None:
    folder = os.path.dirname(os.path.abspath(__file__))
    libraries = (os.path.join(folder, "lib"), os.environ.get("LD_LIBRARY_PATH"))
    os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, libraries))
    os.execv(os.path.join(folder, "spz"), ["spz", *sys.argv[1:]])
