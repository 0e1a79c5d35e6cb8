"""The .debs, unpacked outside the checkout, and what can be built against them."""

import os
import re
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

from PIL import Image
from support import BUILD, FIXTURES, SOURCE, HostTest, need, rgba8, run

need("cpack", "dpkg-deb", "dpkg-shlibdeps", "file")
PLAIN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


class Packages(HostTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        root = Path(folder.name)
        # Working out the dependencies of the viewer and the plugins would take most of a minute.
        run("cpack", "-B", root, "-D", "CPACK_DEBIAN_PACKAGE_SHLIBDEPS=OFF",
            "-D", "CPACK_DEBIAN_MAIN_PACKAGE_SHLIBDEPS=ON", cwd=BUILD)  # fmt: skip
        cls.debs = {deb.name.split("_")[0]: deb for deb in root.glob("*.deb")}
        for deb in cls.debs.values():
            run("dpkg-deb", "--extract", deb, root / "root")
        cls.prefix = root / "root/usr"
        cls.libraries = next(cls.prefix.glob("lib*/**/libsplaypix.a")).parent
        cls.samples = shutil.copytree(SOURCE / "samples", root / "samples")

    def test_the_main_job_runs(self):
        spz = self.prefix / "bin/spz"
        run(spz, "encode", FIXTURES / "rgba.png", "-o", "a.spz", cwd=self.scratch)
        run(spz, "decode", "a.spz", cwd=self.scratch)
        with Image.open(self.scratch / "a.png") as back:
            self.assertSame(back, rgba8("rgba"))

    def test_the_main_package_needs_no_host(self):
        depends = run("dpkg-deb", "--field", self.debs["splaypix"], "Depends").stdout
        self.assertIn("libdeflate", depends)
        self.assertNotRegex(depends, "opencv|qt|pixbuf|python")

    def test_the_libraries_export_the_header_and_link_no_image_library(self):
        header = (self.prefix / "include/splaypix/splaypix.h").read_text()
        for name, text in (("splaypix", header), ("splaypix_decoder", header.split("-- Encoding")[0])):
            library = self.libraries / f"lib{name}.so"
            symbols = run("nm", "--dynamic", "--defined-only", library).stdout
            self.assertEqual(
                set(re.findall(r" [^A ] (\w+)", symbols)),
                set(re.findall(r"^SPLAYPIX_API .*?(\w+)\(", text, re.M)),
            )
            dynamic = run("readelf", "--dynamic", library).stdout
            self.assertIn(f"soname: [lib{name}.so.0]", dynamic)
            self.assertNotRegex(dynamic, "libpng|opencv")

    def test_the_samples_build_with_find_package(self):
        built = self.scratch / "build"
        run("cmake", "-S", self.samples, "-B", built, f"-DCMAKE_PREFIX_PATH={self.prefix}")
        run("cmake", "--build", built)
        self.assertDecodesToPpm(built / "decode_to_ppm")
        self.assertIn("is 10 30 20", run(built / "encode_gradient", self.scratch / "g.spz").stdout)
        if (built / "opencv_edges").exists():
            for kind in ("spz", "png"):
                run(built / "opencv_edges", FIXTURES / f"grey.{kind}", self.scratch / f"e.{kind}")
            run(self.prefix / "bin/spz", "decode", "e.spz", "-o", "e.pgm", cwd=self.scratch)
            with Image.open(self.scratch / "e.pgm") as ours, Image.open(self.scratch / "e.png") as png:
                self.assertSame(ours, png)

    def test_c99_builds_with_pkg_config_shared_and_static(self):
        env = {**PLAIN, "PKG_CONFIG_PATH": str(self.libraries / "pkgconfig")}
        shared = run("pkg-config", "--cflags", "--libs", "splaypix_decoder", env=env).stdout
        static = run("pkg-config", "--cflags", "--libs", "--static", "splaypix", env=env).stdout
        program = self.scratch / "decode_to_ppm"
        for flags in (f"{shared} -Wl,-rpath,{self.libraries}", static.replace("-lsplaypix", "-l:libsplaypix.a")):
            strict = ("-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror")
            run("cc", *strict, self.samples / "decode_to_ppm.c", *flags.split(), "-o", program)
            self.assertDecodesToPpm(program)

    def test_installed_clients_find_the_library(self):
        env = {**PLAIN, "PYTHONPATH": str(self.prefix / "lib/python3/dist-packages")}
        script = f"import splaypix; print(splaypix.read({str(FIXTURES / 'rgb.spz')!r}).shape)"
        self.assertEqual(run(sys.executable, "-c", script, env=env).stdout, "(70, 133, 3)\n")
        for pattern in ("bin/spzview", "**/imageformats/*.so", "**/loaders/*.so"):
            for client in self.prefix.glob(pattern):
                self.assertIn(f"libsplaypix.so.0 => {self.prefix}", run("ldd", client).stdout)


unittest.main()
