import importlib.util
import shutil
import sys
import unittest

from support import FIXTURES, KINDS, SOURCE, HostTest, rgba16, run, skip

import splaypix

if not importlib.util.find_spec("distributed"):
    skip("needs python3-distributed")


class Dask(HostTest):
    def test_a_tree_is_converted_once_and_inexact_files_are_refused(self):
        source, target = self.scratch / "in", self.scratch / "out"
        (source / "sub").mkdir(parents=True)
        for name in (*KINDS, "profiled"):
            shutil.copy(FIXTURES / f"{name}.png", source / "sub")
        (source / "broken.png").write_bytes(b"\x89PNG")
        command = (sys.executable, SOURCE / "samples/convert_on_dask.py", source, target)

        first = run(*command, status=1)
        self.assertEqual(first.stdout, "10 converted, 0 skipped, 4 failed\n")
        refused = ("grey_alpha16", "rgb16", "rgba16")
        for name in ("broken", *refused):
            self.assertIn(f"{name}.png", first.stderr)
        for name in set(KINDS) - set(refused):
            self.assertSame(splaypix.read(target / f"sub/{name}.spz", "rgba16"), rgba16(name))
        info = splaypix.Reader((target / "sub/profiled.spz").read_bytes()).info()
        self.assertEqual([chunk.type for chunk in info.chunks], ["iCCP", "pHYs", "tEXt"])

        (target / "sub/rgb.spz").unlink()
        self.assertEqual(run(*command, status=1).stdout, "1 converted, 9 skipped, 4 failed\n")


unittest.main()
