"""NumPy and Pillow on the samples that an ordinary image cannot hold, and on several images."""

import io
import pickle
import unittest

import numpy as np
from PIL import Image, ImageSequence
from support import NUMBER_TYPES, HostTest, random_bits

import splaypix


class Arrays(HostTest):
    def test_random_bits_of_every_type_and_band_count_come_back(self):
        random = np.random.default_rng(3)
        for dtype in NUMBER_TYPES:
            for bands in (1, 2, 3, 4, 5, 31, 300):
                with self.subTest(dtype=dtype, bands=bands):
                    array = random_bits(random, (*random.integers(1, 40 if bands < 9 else 9, 2), bands), dtype)
                    level = random.choice(["fast", "default"])
                    back = splaypix.decode(splaypix.encode_bands(array, level=level))
                    self.assertSameBits(back, array[..., 0] if bands == 1 else array)

    def test_special_floats_come_back_at_every_level(self):
        for size in (2, 4, 8):
            special = np.array([0.0, -0.0, np.inf, -np.inf, np.nan, 1.5], f"f{size}").view(f"u{size}")
            # Adding 1 makes subnormals, signalling NaNs and a payload.
            array = np.tile([special, special + 1], (5, 3)).astype(f"u{size}").view(f"f{size}")
            for level in ("fast", "default", "tuned", "max"):
                self.assertSameBits(splaypix.decode(splaypix.encode_bands(array, level=level)), array)

    def test_any_byte_order_and_strides_are_taken(self):
        for dtype in NUMBER_TYPES:
            array = random_bits(np.random.default_rng(4), (6, 7, 5), dtype)
            swapped = array.byteswap().view(array.dtype.newbyteorder())
            unaligned = np.frombuffer(b"\0" + array.tobytes(), dtype, offset=1).reshape(array.shape)
            for given in (array, swapped, unaligned):
                for view in (lambda a: a, lambda a: a[::-2, ::3, 1:], lambda a: a.T, lambda a: a[..., 2]):
                    self.assertSameBits(splaypix.decode(splaypix.encode_bands(view(given))), view(array))

    def test_a_file_has_regions_metadata_and_its_type(self):
        array, path = np.arange(-60, 60, dtype=np.int16).reshape(4, 6, 5), self.scratch / "a.spz"
        splaypix.write_bands(path, array, model="cmyk", alpha=True, bits=12, icc_profile=b"icc")
        self.assertSameBits(splaypix.read(path, region=(1, 2, 3, 2)), array[2:4, 1:4])
        info = splaypix.Reader(path.read_bytes()).info()
        self.assertEqual(
            (info.dtype, info.bits, info.model, info.has_alpha, info.channels, info.maxval, info.icc_profile),
            (np.int16, 12, "cmyk", True, 5, 0, b"icc"),
        )

    def test_what_an_ordinary_image_holds_is_stored_as_one(self):
        for array in (np.uint8([[[1, 2, 3]]]), np.uint16([[1, 2]]), np.array([[True, False]])):
            self.assertEqual(splaypix.encode_bands(array), splaypix.encode(array))

    def test_nothing_is_converted_or_wrapped_silently(self):
        for dtype in (complex, np.longdouble, "U1", object, "M8[s]"):
            self.assertRaises(TypeError, splaypix.encode_bands, np.zeros((2, 2), dtype))
        for array, settings in (
            (np.zeros((1, 1, 4097), np.uint8), {}),
            (np.zeros((0, 1), np.float32), {}),
            (np.int16([[2048]]), {"bits": 12}),
            (np.int32([[1]]), {"bits": 12}),
            (np.float32([[1]]), {"bits": 16}),
            (np.float32([[1]]), {"model": "cmyk"}),
            (np.float32([[[1, 1]]]), {"alpha": True}),
        ):
            self.assertRaises(ValueError, splaypix.encode_bands, array, **settings)
        self.assertRaisesRegex(TypeError, "encode_bands", splaypix.encode, np.float32([[1]]))
        reader = splaypix.Reader(splaypix.encode_bands(np.float32([[1]])))
        self.assertRaises(splaypix.Error, reader.decode, "rgba8")
        self.assertRaises(splaypix.Error, splaypix.Player, reader)

    def test_damage_is_found(self):
        data = bytearray(splaypix.encode_bands(random_bits(np.random.default_rng(5), (40, 40), "f4")))
        data[len(data) // 2] ^= 1
        self.assertRaises(splaypix.DamagedError, splaypix.decode, data)

    def test_pages_may_differ_and_are_read_in_any_order(self):
        stack = random_bits(np.random.default_rng(6), (10, 9, 8), "f4")
        pages = [*stack, np.uint8([[[1, 2, 3]]]), np.int64([[-1]])]
        reader = splaypix.Reader(splaypix.encode_pages(pages))
        for image in reversed(range(len(pages))):
            self.assertSameBits(reader.decode(image=image), pages[image])
        self.assertEqual(len(splaypix.Reader(splaypix.encode_pages(stack))), 10)
        self.assertRaises(TypeError, splaypix.encode_pages, [stack[0], np.zeros((2, 2), complex)])
        self.assertRaises(ValueError, splaypix.encode_pages, [])


def opened(data):
    return Image.open(io.BytesIO(data))


def saved(image, **settings):
    image.save(file := io.BytesIO(), "SPZ", **settings)
    return file.getvalue()


class Pillow(HostTest):
    def test_its_deep_modes_come_back_with_every_bit(self):
        for mode, size, model in (("I", 4, "grey"), ("F", 4, "grey"), ("CMYK", 4, "cmyk"), ("LAB", 3, "lab")):
            with self.subTest(mode):
                raw = np.random.default_rng(7).bytes(9 * 5 * size)
                image = Image.frombytes(mode, (9, 5), raw)
                self.assertRaisesRegex(OSError, "bands=True", saved, image)
                data = saved(image, bands=True, icc_profile=b"icc")
                self.assertEqual(splaypix.Reader(data).info().model, model)
                self.assertEqual(splaypix.decode(data).tobytes(), raw)
                back = pickle.loads(pickle.dumps(opened(data)))
                self.assertEqual((back.mode, back.tobytes(), back.info["icc_profile"]), (mode, raw, b"icc"))
                self.assertEqual(saved(back), data)

    def test_lab_is_as_in_tiff(self):
        image = Image.new("LAB", (4, 1), (10, 20, 200))
        image.save(tiff := io.BytesIO(), "TIFF")
        self.assertIn(splaypix.decode(saved(image, bands=True)).tobytes(), tiff.getvalue())

    def test_narrower_types_are_widened(self):
        for dtype, mode in (("i1", "I"), ("i2", "I"), ("u4", "I"), ("f2", "F"), ("u1", "L"), ("u2", "I;16")):
            array = np.array([[100, 0 if dtype[0] == "u" else -3]], dtype)
            image = opened(splaypix.encode_bands(array, model="none"))
            self.assertEqual(image.mode, mode)
            self.assertSame(image, array)
        deep = opened(splaypix.encode_bands(np.uint16([[[256, 513, 65535, 0]]]), model="cmyk"))
        self.assertEqual(deep.getpixel((0, 0)), (1, 2, 255, 0))

    def test_other_types_are_os_errors(self):
        for array in (np.float64([[1]]), np.int64([[1]]), np.zeros((1, 1, 3), "f4"), np.zeros((1, 1, 5), "u1")):
            self.assertRaisesRegex(OSError, "no mode", opened, splaypix.encode_bands(array))
        self.assertRaisesRegex(OSError, "too large", opened(splaypix.encode_bands(np.uint32([[2**31]]))).load)
        mixed = opened(splaypix.encode_pages([np.uint8([[7]]), np.float64([[1]])]))
        self.assertRaisesRegex(OSError, "no mode", mixed.seek, 1)
        self.assertEqual((mixed.tell(), mixed.getpixel((0, 0))), (0, 7))

    def test_a_stack_is_frames(self):
        stack = np.arange(24, dtype=np.float32).reshape(3, 2, 4)
        first, *rest = map(Image.fromarray, stack)
        data = saved(first, save_all=True, append_images=rest, bands=True)
        self.assertSame([np.asarray(frame) for frame in ImageSequence.Iterator(opened(data))], stack)
        self.assertEqual(saved(opened(data), save_all=True), data)
        opened(data).verify()
        others = [Image.new("RGB", (1, 1))]
        self.assertRaises(OSError, saved, Image.new("CMYK", (1, 1)), save_all=True, append_images=others, bands=True)


unittest.main()
