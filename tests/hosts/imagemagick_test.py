"""usage: imagemagick_test.py FOLDER-OF-IMAGEMAGICKS-CODERS"""

import os
import subprocess
import sys
import tempfile
import unittest

import numpy as np
from PIL import Image
from support import ANIMATIONS, BUILD, DURATIONS, FIXTURES, KINDS, HostTest, frames, need, random_bits, rgba16, run

import splaypix

CONVERT, IDENTIFY = "convert-im6.q16", "identify-im6.q16"
need(CONVERT, IDENTIFY)
os.environ["MAGICK_CONFIGURE_PATH"] = f"{BUILD}/imagemagick"
os.environ["MAGICK_CODER_MODULE_PATH"] = f"{BUILD}/imagemagick:{sys.argv.pop(1)}"


def piped(*words, given=b""):
    done = subprocess.run([CONVERT, *map(str, words)], input=given, capture_output=True, timeout=60)
    assert done.returncode == 0 and not done.stderr, (words, done.stderr)
    return done.stdout


def quanta(*words, order="rgba", given=b""):
    """ImageMagick's own samples, of all the images that the words give."""
    with tempfile.NamedTemporaryFile() as file:  # ImageMagick 6.9.11 sends no RGBA down a pipe
        piped(*words, "-depth", "16", "-endian", "LSB", f"{order}:{file.name}", given=given)
        samples = np.fromfile(file.name, "<u2")
    assert samples.size > 0
    return samples


def described(path, fields, *options):
    return run(IDENTIFY, *options, "-format", f"{fields}\n", path).stdout.splitlines()


def opened(path):
    return splaypix.Reader(path.read_bytes())


class Reading(HostTest):
    def test_every_kind_gives_the_sources_pixels(self):
        wanted = np.ravel([rgba16(name) for name in KINDS])
        self.assertSame(quanta(*(FIXTURES / f"{name}.spz" for name in KINDS)), wanted)

    def test_every_png_type_is_read_and_written_as_imagemagick_reads_the_png(self):
        sources = sorted(set(FIXTURES.glob("types/*.png")) - {FIXTURES / "types/long_rows.png"})
        wanted = quanta(*sources)
        self.assertSame(quanta(*(path.with_suffix(".spz") for path in sources)), wanted)
        self.assertSame(quanta("-", given=piped(*sources, "spz:-")), wanted)

    def test_identify_tells_the_type_with_and_without_ping(self):
        for name, wanted in (
            ("grey16", "SPZ 133x70 16 Gray False"),
            ("bilevel", "SPZ 133x70 1 Gray False"),
            ("grey_alpha", "SPZ 133x70 8 Gray True"),
            ("palette_alpha", "SPZ 133x70 8 sRGB True"),
            ("types/ten_bits", "SPZ 13x9 10 sRGB False"),
        ):
            for ping in ("-ping", "+ping"):
                self.assertEqual(described(FIXTURES / f"{name}.spz", "%m %wx%h %z %[colorspace] %A", ping), [wanted])
        # Ping reads no block.
        self.assertEqual(described(FIXTURES / "damaged.spz", "%w", "-ping"), ["100"])

    def test_a_file_is_known_by_its_first_bytes(self):
        data = (FIXTURES / "rgb.spz").read_bytes()
        (self.scratch / "misnamed.png").write_bytes(data)
        self.assertEqual(described(self.scratch / "misnamed.png", "%m"), ["SPZ"])
        self.assertSame(quanta("-", given=data), rgba16("rgb").ravel())

    def test_rows_can_be_streamed(self):
        run("stream-im6.q16", "-map", "rgb", "-storage-type", "short", FIXTURES / "rgb16.spz", self.scratch / "rows")
        self.assertSame(np.fromfile(self.scratch / "rows", np.uint16), rgba16("rgb16")[..., :3].ravel())

    def test_without_the_png_coder_the_pixels_come_with_a_warning(self):
        (self.scratch / "policy.xml").write_text('<policymap><policy domain="coder" rights="none" pattern="PNG"/></policymap>')
        env = {**os.environ, "MAGICK_CONFIGURE_PATH": f"{BUILD}/imagemagick:{self.scratch}"}
        done = run(CONVERT, FIXTURES / "profiled.spz", self.scratch / "a.spz", env=env)
        self.assertRegex(done.stderr, "text, resolution and gamma are left out.*policy")
        self.assertSame(splaypix.read(self.scratch / "a.spz", "rgba16"), rgba16("profiled"))

    def test_metadata_is_that_of_the_png(self):
        fields = "%x %y %U %[Title] %[gamma] %[profile:icc] %g"
        self.assertEqual(*(described(FIXTURES / f"profiled.{kind}", fields) for kind in ("spz", "png")))
        self.assertEqual(piped(FIXTURES / "profiled.spz", "icc:-"), (FIXTURES / "profile.icc").read_bytes())
        upright = np.rot90(rgba16("turned6"), -1).ravel()
        self.assertSame(quanta(FIXTURES / "turned6.spz", "-auto-orient"), upright)

    def test_an_animation_has_its_frames_delays_and_loops(self):
        for name in ANIMATIONS:
            path = FIXTURES / f"{name}.spz"
            self.assertSame(quanta(path), frames(name).ravel() * np.uint16(257))
            self.assertEqual(described(path, "%T"), [str(delay // 10) for delay in DURATIONS])
            self.assertIn("Iterations: 2", run(IDENTIFY, "-verbose", f"{path}[0]").stdout)

    def test_scenes_can_be_picked(self):
        for scenes, numbers in (("2", [2]), ("3,1", [3, 1]), ("1-2", [1, 2]), ("-1", [3]), ("2--1", [2, 3])):
            wanted = frames("fade")[numbers].ravel() * np.uint16(257)
            self.assertSame(quanta(f"{FIXTURES}/fade.spz[{scenes}]"), wanted)
        self.assertEqual(described(FIXTURES / "two.spz", "%s %wx%h"), ["0 1x1", "1 2x1"])

    def test_samples_that_it_cannot_hold_are_refused(self):
        grey, path = np.uint16([[1, 65535]]), self.scratch / "a.spz"
        for array in (np.float32(grey), np.int16(grey), np.uint32(grey), np.dstack([grey] * 5)):
            path.write_bytes(splaypix.encode_pages([grey, array]))
            self.assertIn("16 unsigned bits", run(CONVERT, path, "null:", status=1).stderr)
            self.assertSame(quanta(f"{path}[0]", order="gray"), grey[0])
        splaypix.write_bands(path, grey, model="none")
        self.assertSame(quanta(path, order="gray"), grey[0])

    def test_damage_and_limits_are_imagemagicks_errors(self):
        (self.scratch / "empty.spz").touch()
        for words, message in (
            ([FIXTURES / "damaged.spz"], "block 0 is damaged.*damaged.spz"),
            ([FIXTURES / "cut.spz"], "cut short.*cut.spz"),
            ([FIXTURES / "fade.spz[4]"], "InvalidImageIndex"),
            ([self.scratch / "empty.spz"], "empty.spz"),
            ([self.scratch / "missing.spz"], "unable to open"),
            (["-limit", "width", "100", FIXTURES / "rgb.spz"], "width or height exceeds limit"),
            (["-limit", "memory", "1kB", "-limit", "map", "1kB", "-limit", "disk", "1kB", FIXTURES / "rgb.spz"], "cache resources exhausted"),
            (["-limit", "list-length", "2", FIXTURES / "fade.spz"], "(?i)list ?length"),
            (["-define", "spz:max-pixels=100", FIXTURES / "rgb.spz"], "limit"),
        ):
            failed = run(CONVERT, *words, self.scratch / "out.png", status=1)
            self.assertRegex(failed.stderr, f"{message}.*@ error/")
            self.assertFalse(list(self.scratch.glob("out*")))


class Writing(HostTest):
    def written(self, *words):
        self.assertEqual(run(CONVERT, *words, self.scratch / "out.spz").stderr, "")
        return opened(self.scratch / "out.spz")

    def test_channels_and_depth_are_kept(self):
        for name in set(KINDS) - {"bilevel", "palette", "palette_alpha", "rgb_keyed"}:
            with self.subTest(name):
                got, wanted = self.written(FIXTURES / f"{name}.png"), opened(FIXTURES / f"{name}.spz")
                self.assertEqual(got.info().maxval, wanted.info().maxval)
                self.assertSame(got.decode("stored"), wanted.decode("stored"))
        self.assertEqual(self.written(FIXTURES / "types/ten_bits.ppm").info().maxval, 1023)
        self.assertEqual(self.written(FIXTURES / "bilevel.spz").info().maxval, 1)

    def test_a_depth_that_the_pixels_have_outgrown_is_widened(self):
        blurred = self.written(FIXTURES / "bilevel.spz", "-blur", "0x1").decode()
        self.assertGreater(len(np.unique(blurred)), 100)
        words = (FIXTURES / "types/ten_bits.ppm", "-blur", "0x1")
        self.assertSame(self.written(*words).decode().ravel(), quanta(*words, order="rgb"))

    def test_cmyk_and_lab_are_kept(self):
        source = self.scratch / "in.spz"
        for model, bands, dtype in (("cmyk", 4, "u1"), ("cmyk", 5, "u2"), ("lab", 3, "u2"), ("lab", 4, "u1")):
            samples = random_bits(np.random.default_rng(1), (20, 30, bands), dtype)
            splaypix.write_bands(source, samples, model=model, alpha=bands > len(model), icc_profile=b"ink")
            got = self.written(source)
            self.assertSameBits(got.decode(), samples)
            self.assertEqual((got.info().model, got.info().icc_profile), (model, b"ink"))

    def test_cmyk_and_lab_mean_what_they_mean_in_tiff(self):
        tiff = self.scratch / "a.tif"
        for space in ("CMYK", "Lab"):
            run(CONVERT, FIXTURES / "rgb.png", "-colorspace", space, tiff)
            with Image.open(tiff) as image:
                difference = (self.written(tiff).decode() - np.asarray(image)).view(np.int8)
            # ImageMagick's TIFF reader turns an a or b of 0 into -1.
            self.assertLessEqual(abs(difference.astype(int)).max(), 1 if space == "Lab" else 0)
            self.assertEqual(described(self.scratch / "out.spz", "%[colorspace]"), described(tiff, "%[colorspace]"))

    def test_metadata_is_kept(self):
        (self.scratch / "notes.xmp").write_text("<x:xmpmeta/>")
        words = ("-profile", self.scratch / "notes.xmp", "-set", "comment", "Käuzchen", "-orient", "RightTop", "-repage", "200x100+3+4")
        info = self.written(FIXTURES / "profiled.png", *words).info()
        self.assertEqual((info.icc_profile, info.orientation), ((FIXTURES / "profile.icc").read_bytes(), 6))
        fields = "%x %U %[Title] %c %[orientation] %g"
        wanted = piped(FIXTURES / "profiled.png", *words, "-format", fields, "info:").decode()
        self.assertEqual(described(self.scratch / "out.spz", fields), [wanted])
        self.assertEqual(piped(self.scratch / "out.spz", "xmp:-"), b"<x:xmpmeta/>")
        self.assertEqual(self.written(FIXTURES / "turned6.spz").info().exif, opened(FIXTURES / "turned6.spz").info().exif)
        self.assertEqual(self.written(FIXTURES / "turned6.spz", "-auto-orient").info().orientation, 1)
        stripped = self.written(FIXTURES / "profiled.png", "-strip").info()
        self.assertLessEqual({chunk.type for chunk in stripped.chunks}, {"pHYs"})

    def test_linear_colour_stays_linear(self):
        for space in ("RGB", "LinearGray"):
            words = (FIXTURES / "rgb16.png", "-colorspace", space)
            self.written(*words)
            self.assertEqual(described(self.scratch / "out.spz", "%[colorspace]"), [space])
            self.assertSame(quanta(self.scratch / "out.spz", "-colorspace", "sRGB"), quanta(*words, "-colorspace", "sRGB"))

    def test_animations_are_kept(self):
        for source, name in (("sprite.gif", "sprite"), ("fade.spz", "fade")):
            player = splaypix.Player(self.written(FIXTURES / source))
            self.assertEqual((player.durations, player.loop), (DURATIONS, 2))
            self.assertSame(list(player), frames(name))
        run(CONVERT, FIXTURES / "fade.spz", self.scratch / "fade.gif")
        self.assertSame(quanta(self.scratch / "fade.gif", "-coalesce", "-alpha", "extract"), quanta(FIXTURES / "fade.spz", "-alpha", "extract"))

    def test_frames_of_several_types_and_odd_delays_are_kept(self):
        player = splaypix.Player(self.written("-delay", "1x30", FIXTURES / "grey.png", "-delay", "70000", FIXTURES / "rgb16.png", "-loop", "5"))
        self.assertSame([player.decode(frame, "rgba16") for frame in (0, 1)], [rgba16("grey"), rgba16("rgb16")])
        self.assertEqual((player.durations, player.loop), ((1 / 30 * 1000, 700_000), 5))
        again = splaypix.Player(self.written(self.scratch / "out.spz"))
        self.assertEqual(again.durations, player.durations)

    def test_a_list_without_delays_is_several_images(self):
        names = ("grey16", "rgba", "profiled")
        reader = self.written(*(FIXTURES / f"{name}.png" for name in names), "rose:")
        self.assertEqual([bool(reader.info(i).icc_profile) for i in range(len(reader))], [False, False, True, False])
        for image, name in enumerate(names):
            self.assertSame(reader.decode(image=image), splaypix.read(FIXTURES / f"{name}.spz"))
        self.assertEqual(len(self.written(FIXTURES / "fade.spz", "-define", "spz:animation=false")), 4)
        run(CONVERT, FIXTURES / "fade.spz", "+adjoin", self.scratch / "frame%d.spz")
        self.assertSame([splaypix.read(self.scratch / f"frame{i}.spz", "rgba8") for i in range(4)], frames("fade"))

    def test_the_level_can_be_chosen(self):
        sizes = [len(piped(FIXTURES / "rgb.png", "-define", f"spz:level={level}", "spz:-")) for level in ("fast", "max")]
        self.assertGreater(*sizes)

    def test_a_refusal_leaves_the_older_file(self):
        target = self.scratch / "out.spz"
        target.write_bytes(b"older")
        for words, message in (
            (["-colorspace", "HSL"], "-colorspace"),
            (["(", "rose:", "-colorspace", "HSL", ")"], "-colorspace"),
            (["-define", "spz:level=best"], "spz:level"),
            (["rose:", "-set", "delay", "5", "-colorspace", "CMYK"], "grey or RGB"),
        ):
            self.assertIn(message, run(CONVERT, "rose:", *words, target, status=1).stderr)
            self.assertEqual(target.read_bytes(), b"older")

    def test_a_full_disk_and_a_cropped_frame_are_reported(self):
        self.assertIn("/dev/full", run(CONVERT, "xc:red", "spz:/dev/full", status=1).stderr)
        self.assertIn("cropped", run(CONVERT, "-delay", "5", "xc:red", "rose:", self.scratch / "a.spz").stderr)


class Blobs(HostTest):
    def test_memory_is_read_and_written(self):
        # "inline:" goes through BlobToImage and ImageToBlob.
        text = piped(FIXTURES / "rgba16.png", "inline:spz:-").decode()
        self.assertTrue(text.startswith("data:image/x-splaypix;base64,iVNQWg0KGgo"))
        (self.scratch / "inline.txt").write_text(text)
        self.assertSame(quanta(f"inline:{self.scratch}/inline.txt"), rgba16("rgba16").ravel())


unittest.main()
