"""The samples with FetchContent, from a git repository that holds the source as it is now."""

import shutil
import unittest

from support import SOURCE, HostTest, need, run, snapshot

need("git")


class Fetch(HostTest):
    def test_a_sample_builds_from_a_git_url(self):
        remote, built = snapshot(self.scratch / "remote"), self.scratch / "build"
        samples = shutil.copytree(SOURCE / "samples", self.scratch / "samples")
        # This compiles the codec again, so joined, unoptimised and for one instruction set.
        run("cmake", "-S", samples, "-B", built, f"-DSPLAYPIX_GIT_URL={remote.as_uri()}",
            "-DCMAKE_BUILD_TYPE=Plain", "-DCMAKE_UNITY_BUILD=ON",
            "-DCMAKE_CXX_FLAGS=-DHWY_COMPILE_ONLY_STATIC")  # fmt: skip
        run("cmake", "--build", built, "--parallel", "2", "--target", "decode_to_ppm")
        self.assertDecodesToPpm(built / "decode_to_ppm")


unittest.main()
