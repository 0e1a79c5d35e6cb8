"""usage: gdk_pixbuf_test.py LOADER"""

import os
import shutil
import sys
import unittest
from pathlib import Path

from PIL import Image, ImageOps
from support import ANIMATIONS, FIXTURES, KINDS, SOURCE, WIDTH, HostTest, frames, need, rgba8, run

need("gdk-pixbuf-thumbnailer", "update-mime-database")
LOADER = sys.argv.pop()
PLUGIN = SOURCE / "formats/plugins/gdk-pixbuf"

# Prints the profile that the library attaches to a loaded file.
SHOW_PROFILE = """
import base64, ctypes, sys
pixbuf = ctypes.CDLL("libgdk_pixbuf-2.0.so.0")
pixbuf.gdk_pixbuf_new_from_file.restype = ctypes.c_void_p
pixbuf.gdk_pixbuf_get_option.restype = ctypes.c_char_p
image = ctypes.c_void_p(pixbuf.gdk_pixbuf_new_from_file(sys.argv[1].encode(), None))
print(base64.b64decode(pixbuf.gdk_pixbuf_get_option(image, b"icc-profile")).hex())
"""

# Prints the size that each other way into the library finds.
SHOW_SIZES = """
import ctypes, sys
from ctypes import byref, c_int, c_size_t, c_void_p
pixbuf = ctypes.CDLL("libgdk_pixbuf-2.0.so.0")
def new(name, *arguments):
    function = getattr(pixbuf, "gdk_pixbuf_" + name)
    function.restype = c_void_p
    return c_void_p(function(*arguments))
def show(image):
    print(pixbuf.gdk_pixbuf_get_width(image), pixbuf.gdk_pixbuf_get_height(image))
path, width, height = sys.argv[1].encode(), c_int(), c_int()
assert new("get_file_info", path, byref(width), byref(height))
print(width.value, height.value)
show(new("animation_get_static_image", new("animation_new_from_file", path, None)))
loader = new("loader_new")
for byte in open(path, "rb").read():
    assert pixbuf.gdk_pixbuf_loader_write(loader, bytes([byte]), c_size_t(1), None)
assert pixbuf.gdk_pixbuf_loader_close(loader, None)
show(new("loader_get_pixbuf", loader))
assert not pixbuf.gdk_pixbuf_loader_close(new("loader_new_with_type", b"splaypix", None), None)
"""

# Prints the delay and the pixels at each of some times, in milliseconds.
SHOW_FRAMES = """
import ctypes, sys
from ctypes import c_long, c_void_p
pixbuf = ctypes.CDLL("libgdk_pixbuf-2.0.so.0")
def new(name, *arguments):
    function = getattr(pixbuf, "gdk_pixbuf_" + name)
    function.restype = c_void_p
    return c_void_p(function(*arguments))
def at(time):
    return (c_long * 2)(1 + time // 1000, time % 1000 * 1000)
animation = new("animation_new_from_file", sys.argv[1].encode(), None)
assert not pixbuf.gdk_pixbuf_animation_is_static_image(animation)
place = new("animation_get_iter", animation, at(0))
for time in sys.argv[2:]:
    pixbuf.gdk_pixbuf_animation_iter_advance(place, at(int(time)))
    image = new("animation_iter_get_pixbuf", place)
    data = ctypes.string_at(new("get_pixels", image), pixbuf.gdk_pixbuf_get_byte_length(image))
    print(pixbuf.gdk_pixbuf_animation_iter_get_delay_time(place), data.hex())
for each in (place, animation):
    ctypes.CDLL("libgobject-2.0.so.0").g_object_unref(each)
"""


def variable(name):
    return run("pkg-config", f"--variable={name}", "gdk-pixbuf-2.0").stdout.strip()


class GdkPixbuf(HostTest):
    def setUp(self):
        super().setUp()
        packages = self.scratch / "mime/packages"
        packages.mkdir(parents=True)
        shutil.copy(PLUGIN / "splaypix-mime.xml", packages)
        run("update-mime-database", packages.parent)
        loaders = (LOADER, *Path(variable("gdk_pixbuf_moduledir")).glob("*-png.so"))
        cache = self.scratch / "loaders.cache"
        cache.write_text(run(variable("gdk_pixbuf_query_loaders"), *loaders).stdout)
        self.env = {**os.environ, "GDK_PIXBUF_MODULE_FILE": str(cache), "XDG_DATA_HOME": str(self.scratch)}
        self.out = self.scratch / "thumbnail.png"

    def thumbnail(self, path, size=WIDTH, status=0):
        """Runs the command of the thumbnailer's entry, as a file manager does."""
        entry = (PLUGIN / "splaypix.thumbnailer").read_text().split("\nExec=")[1].split("\n")[0]
        words = [{"%s": size, "%u": path.as_uri(), "%o": self.out}.get(w, w) for w in entry.split()]
        return run(*words, env=self.env, status=status)

    def shown(self, path, size=WIDTH):
        self.thumbnail(path, size)
        with Image.open(self.out) as image:
            return image.convert("RGBA")

    def test_every_kind_gives_the_sources_pixels(self):
        for name in KINDS:
            with self.subTest(name):
                self.assertSame(self.shown(FIXTURES / f"{name}.spz"), rgba8(name))

    def test_a_file_is_known_by_its_content_and_scaled(self):
        nameless = Path(shutil.copy(FIXTURES / "rgb.spz", self.scratch / "picture"))
        self.assertEqual(self.shown(nameless, 64).size, (64, 34))

    def test_orientation_and_profile_are_passed_on(self):
        with Image.open(FIXTURES / "turned6.png") as png:
            upright = ImageOps.exif_transpose(png).convert("RGBA")
        self.assertSame(self.shown(FIXTURES / "turned6.spz"), upright)
        shown = run(sys.executable, "-c", SHOW_PROFILE, FIXTURES / "profiled.spz", env=self.env)
        self.assertEqual(shown.stdout.strip(), (FIXTURES / "profile.icc").read_bytes().hex())

    def test_the_size_alone_an_animation_and_single_bytes_load(self):
        env = {**self.env, "G_DEBUG": "fatal-warnings"}
        shown = run(sys.executable, "-c", SHOW_SIZES, FIXTURES / "rgb.spz", env=env)
        self.assertEqual(shown.stdout, "133 70\n" * 3)

    def test_an_animation_gives_the_sources_frames_in_their_time_and_then_ends(self):
        env = {**self.env, "G_DEBUG": "fatal-warnings"}
        wanted = {0: (0, 100), 100: (1, 200), 350: (2, 250), 999: (3, 1), 1150: (1, 150), 2000: (3, -1)}
        for name in ANIMATIONS:
            shown = run(sys.executable, "-c", SHOW_FRAMES, FIXTURES / f"{name}.spz", *wanted, env=env)
            lines = [f"{delay} {frames(name)[frame].tobytes().hex()}" for frame, delay in wanted.values()]
            self.assertTrue(shown.stdout.splitlines() == lines, name)
            self.assertSame(self.shown(FIXTURES / f"{name}.spz"), frames(name)[0])

    def test_damage_is_an_error_with_its_cause(self):
        for name, cause in (("damaged.spz", "block 0 is damaged"), ("cut.spz", "cut short")):
            self.assertIn(cause, self.thumbnail(FIXTURES / name, status=1).stderr)
            self.assertFalse(self.out.exists())

    def test_a_band_image_is_refused_by_its_type(self):
        floats = SOURCE / "tests/golden/bands/whole.spz"
        self.assertIn("1 band of 32-bit floats", self.thumbnail(floats, status=1).stderr)
        self.assertFalse(self.out.exists())


unittest.main()
