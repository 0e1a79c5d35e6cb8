import copy
import dataclasses
import inspect
import io
import pickle
import sys
import threading
import typing
import unittest
from unittest import mock

import numpy as np
from PIL import Image, ImageOps, ImageSequence, PngImagePlugin
from support import FIXTURES, KINDS, HostTest, rgba8, rgba16

import splaypix


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def signature(function):
    """Without the annotations, whose spelling depends on the versions of Python and NumPy."""
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


class Interface(unittest.TestCase):
    """Programs rely on all of this. It may grow, but nothing may go or change."""

    def test_names(self):
        names = set("Chunk DamagedError Error Info Level LimitError Mode Reader decode encode read write".split())
        names |= {"FrameMode", "Player", "encode_animation"}
        names |= {"Model", "SampleInfo", "encode_bands", "encode_pages", "write_bands"}
        self.assertEqual(set(splaypix.__all__), names)
        self.assertEqual(public(splaypix), names)
        self.assertEqual(public(splaypix.Reader(splaypix.encode([[True]]))), {"decode", "info"})
        self.assertRegex(splaypix.__version__, r"^\d+\.\d+\.\d+$")

    def test_signatures(self):
        for function, wanted in {
            splaypix.Chunk: "(type, data, after_pixels=False)",
            splaypix.Reader: "(data, *, threads=0, max_pixels=0)",
            splaypix.Reader.__len__: "(self)",
            splaypix.Reader.info: "(self, image=0)",
            splaypix.Reader.decode: "(self, mode='auto', *, region=None, image=0)",
            splaypix.decode: "(data, mode='auto', *, region=None)",
            splaypix.read: "(path, mode='auto', *, region=None)",
            splaypix.encode: "(pixels, *, level='default', maxval=None, palette=b'', icc_profile=b'', "
            "exif=b'', chunks=(), threads=0, max_pixels=0)",
            splaypix.write: "(path, pixels, *, level='default')",
        }.items():
            self.assertEqual(signature(function), wanted)

    def test_fields_values_and_errors(self):
        self.assertEqual(
            " ".join(field.name for field in dataclasses.fields(splaypix.Info)),
            "width height channels maxval has_alpha orientation max_error palette icc_profile exif chunks",
        )
        self.assertEqual(typing.get_args(splaypix.Level), ("fast", "default", "max"))
        self.assertEqual(
            " ".join(typing.get_args(splaypix.Mode)),
            "auto stored grey8 rgb8 bgr8 rgba8 bgra8 grey16 rgb16 bgr16 rgba16 bgra16",
        )
        for error in (splaypix.DamagedError, splaypix.LimitError):
            self.assertEqual(error.__mro__[1:3], (splaypix.Error, OSError))


class Arrays(HostTest):
    def test_every_kind_gives_the_sources_pixels(self):
        for name in KINDS:
            with self.subTest(name):
                self.assertSame(splaypix.read(FIXTURES / f"{name}.spz", "rgba16"), rgba16(name))
                self.assertSame(splaypix.read(FIXTURES / f"{name}.spz", "bgr8"), rgba8(name)[..., 2::-1])

    def test_auto_keeps_depth_and_channels_but_looks_up_a_palette(self):
        self.assertSame(splaypix.read(FIXTURES / "grey16.spz"), rgba16("grey16")[..., 0])
        self.assertSame(splaypix.read(FIXTURES / "grey_alpha.spz"), rgba8("grey_alpha")[..., 2:])
        self.assertSame(splaypix.read(FIXTURES / "palette.spz"), rgba8("palette")[..., :3])
        self.assertSame(splaypix.read(FIXTURES / "rgb_keyed.spz"), rgba8("rgb_keyed"))

    def test_arrays_of_any_layout_come_back(self):
        deep = rgba16("rgba16")
        for array in (deep, deep[::-2, ::3, :3], deep.astype(">u2"), deep[..., 0].T, rgba8("rgb") > 99):
            for level in ("fast", "default", "tuned", "max"):
                splaypix.write(self.scratch / "a.spz", array, level=level)
                self.assertSame(splaypix.read(self.scratch / "a.spz"), array)
        self.assertEqual([path.name for path in self.scratch.iterdir()], ["a.spz"])

    def test_level_tuned_fits_the_image_from_arrays_and_from_pillow(self):
        coarse = np.random.default_rng(1).integers(0, 256, (100, 100), np.uint8)
        image = Image.fromarray(coarse).resize((300, 300), Image.Resampling.BICUBIC)
        pixels = np.asarray(image)
        saved = io.BytesIO()
        image.save(saved, "SPZ", level="tuned")
        for data in (splaypix.encode(pixels, level="tuned"), saved.getvalue()):
            self.assertLess(len(data), 0.98 * len(splaypix.encode(pixels)))
            self.assertSame(splaypix.decode(data), pixels)

    def test_a_region_is_a_crop(self):
        got = splaypix.read(FIXTURES / "rgba.spz", region=(60, 3, 10, 20))
        self.assertSame(got, rgba8("rgba")[3:23, 60:70])

    def test_metadata_comes_back(self):
        note = splaypix.Chunk("tEXt", b"a\0b", True)
        data = splaypix.encode(np.uint16([[1000]]), maxval=1023, icc_profile=b"icc", exif=b"II", chunks=[note])
        info = splaypix.Reader(memoryview(data)).info()
        self.assertEqual((info.maxval, info.icc_profile, info.exif), (1023, b"icc", b"II"))
        self.assertEqual(info.chunks[-1], note)

    def test_nothing_is_converted_or_wrapped_silently(self):
        for wrong in (np.zeros((2, 2)), np.zeros((2, 2), np.int16), np.zeros((2, 2), np.uint32)):
            self.assertRaises(TypeError, splaypix.encode, wrong)
        for shape in ((4,), (0, 3), (2, 2, 5)):
            self.assertRaises(ValueError, splaypix.encode, np.zeros(shape, np.uint8))
        self.assertRaises(ValueError, splaypix.encode, np.uint16([[256]]), maxval=255)
        self.assertRaises(ValueError, splaypix.encode, np.uint8([[4]]), maxval=3)
        self.assertRaises(ValueError, splaypix.read, FIXTURES / "rgb.spz", region=(2**32, 0, 1, 1))

    def test_bad_files_raise_with_their_name(self):
        for name in ("damaged.spz", "cut.spz"):
            self.assertRaisesRegex(splaypix.DamagedError, name, splaypix.read, FIXTURES / name)
        data = (FIXTURES / "rgb.spz").read_bytes()
        self.assertRaises(splaypix.LimitError, splaypix.Reader, data, max_pixels=100)

    def test_a_copy_of_a_reader_outlives_it(self):
        reader = copy.copy(splaypix.Reader((FIXTURES / "rgba.spz").read_bytes()))
        self.assertSame(reader.decode(), rgba8("rgba"))

    def test_other_threads_run_during_a_call(self):
        # With so long an interval, this thread runs again only if the other lets go of the GIL.
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        reader = splaypix.Reader(splaypix.encode(np.tile(rgba8("rgb"), (8, 8, 1)), level="fast"), threads=1)
        sys.setswitchinterval(1000)
        rounds, interrupted = [], []

        def decode_until_interrupted():
            while len(rounds) < 200 and not interrupted:
                rounds.append(reader.decode().shape)

        worker = threading.Thread(target=decode_until_interrupted)
        worker.start()
        interrupted.append(len(rounds))
        worker.join()
        self.assertLess(interrupted[0], 200)


class Pillow(HostTest):
    def opened(self, name):
        image = Image.open(FIXTURES / name)
        self.addCleanup(image.close)
        return image

    def test_every_kind_opens_as_its_png_does(self):
        for name in KINDS:
            with self.subTest(name):
                ours, png = self.opened(f"{name}.spz"), self.opened(f"{name}.png")
                self.assertEqual(ours.format, "SPZ")
                if name == "grey16":
                    self.assertSame(ours, png)
                    continue
                self.assertEqual(ours.mode, "LA" if name == "grey_alpha16" else png.mode)
                self.assertSame(ours.convert("RGBA"), png.convert("RGBA"))

    def test_every_kind_survives_saving(self):
        for name in KINDS:
            with self.subTest(name):
                png = self.opened(f"{name}.png")
                png.save(self.scratch / "a.spz", level="fast")
                with Image.open(self.scratch / "a.spz") as back:
                    self.assertSame(back, png)
                    if name != "grey16":
                        self.assertSame(back.convert("RGBA"), png.convert("RGBA"))

    def test_profile_resolution_text_and_orientation_are_passed_on(self):
        ours, png = self.opened("profiled.spz"), self.opened("profiled.png")
        self.assertEqual(ours.info, png.info)
        ours.save(file := io.BytesIO(), "SPZ")
        back = Image.open(file).info
        self.assertEqual((back["icc_profile"], back["dpi"]), (png.info["icc_profile"], png.info["dpi"]))
        upright = [ImageOps.exif_transpose(self.opened(f"turned6.{kind}")) for kind in ("spz", "png")]
        self.assertSame(*upright)

    def saved(self, image, **settings):
        image.save(file := io.BytesIO(), "SPZ", **settings)
        return file.getvalue()

    def test_a_transparent_colour_is_saved_in_every_mode(self):
        for mode, key in (("1", 255), ("L", 7), ("P", 7), ("I", 258), ("I;16", 258), ("RGB", (1, 2, 3))):
            with self.subTest(mode):
                image = Image.new(mode, (2, 1))
                image.putpixel((0, 0), key)
                if mode == "P":
                    image.putpalette(range(24))
                data = self.saved(image, transparency=key)
                self.assertSame(splaypix.decode(data, "rgba8")[0, :, 3], [0, 255])

    def test_a_transparent_colour_is_scaled_as_the_samples_are(self):
        for maxval, key in ((65535, (511, 65280, 200)), (1023, (3, 500, 1020)), (100, (10, 30, 90)), (3, (2,))):
            with self.subTest(maxval):
                pixels = np.uint16([[key, [0] * len(key)]])
                chunk = splaypix.Chunk("tRNS", np.array(key, ">u2").tobytes())
                image = Image.open(io.BytesIO(splaypix.encode(pixels, maxval=maxval, chunks=[chunk])))
                self.assertSame(image.convert("RGBA").getchannel("A"), [[0, 255]])

    def test_palettes_of_any_origin_keep_their_colours(self):
        rgb, rgba, grey = (self.opened(f"{name}.png") for name in ("rgb", "rgba", "grey"))
        for image in (rgb.quantize(5), rgba.quantize(200), rgb.convert("P"), grey.convert("P")):
            self.assertSame(splaypix.decode(self.saved(image), "rgba8"), image.convert("RGBA"))

    def test_pnginfo_keeps_its_side_of_the_pixels(self):
        chunks = PngImagePlugin.PngInfo()
        chunks.add(b"prIv", b"late", after_idat=True)
        chunks.add_text("a", "b")
        info = splaypix.Reader(self.saved(Image.new("L", (1, 1)), pnginfo=chunks)).info()
        self.assertEqual(info.chunks, (("tEXt", b"a\0b", False), ("prIv", b"late", True)))

    def test_verify_finds_damage(self):
        self.opened("two.spz").verify()
        self.assertRaisesRegex(OSError, "damaged", self.opened("damaged.spz").verify)

    def test_a_later_frame_is_held_to_the_limit_and_has_its_own_exif(self):
        two = self.opened("two.spz")
        with mock.patch.object(Image, "MAX_IMAGE_PIXELS", 1):
            self.assertWarns(Image.DecompressionBombWarning, two.seek, 1)
        two.getexif()[0x112] = 6
        two.seek(0)
        self.assertEqual(dict(two.getexif()), {})

    def test_several_images_are_frames(self):
        frames = ImageSequence.Iterator(self.opened("two.spz"))
        pixels = [np.asarray(frame).tolist() for frame in frames]
        self.assertEqual(pixels, [[[[1, 2, 3]]], [[[4, 5, 6], [7, 8, 9]]]])

    def test_an_image_can_be_pickled(self):
        self.assertSame(pickle.loads(pickle.dumps(self.opened("rgba.spz"))), rgba8("rgba"))

    def test_damage_and_unwritable_modes_are_os_errors(self):
        self.assertRaisesRegex(OSError, "cut short", self.opened, "cut.spz")
        damaged = self.opened("damaged.spz")
        self.assertRaisesRegex(OSError, "damaged", damaged.load)
        self.assertRaisesRegex(OSError, "damaged", damaged.load)
        for image in (Image.new("CMYK", (1, 1)), Image.new("I", (1, 1), 70000)):
            self.assertRaises(OSError, image.save, self.scratch / "a.spz")


unittest.main()
