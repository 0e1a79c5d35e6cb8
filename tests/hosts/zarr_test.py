"""Zarr 2, or Zarr 3 in both its formats, whichever the interpreter has."""

import importlib.util
import sys
import unittest

import numpy as np
from support import NUMBER_TYPES, HostTest, random_bits, run, skip

import splaypix

if not importlib.util.find_spec("zarr"):
    skip("needs python3-zarr")

import numcodecs
import zarr

from splaypix.zarr import Splaypix

IS_ZARR_3 = not zarr.__version__.startswith("2.")
FORMATS = (2, 3) if IS_ZARR_3 else (2,)
OTHER_TYPES = ("?", "c8", "c16", "M8[s]")
SHAPES = ((), (1,), (37,), (9, 11), (5, 9, 3), (3, 9, 11), (2, 1, 4, 6, 2), (3, 64, 65))


def create(path, zarr_format, array, chunks, order="C", **more):
    settings = {"shape": array.shape, "dtype": array.dtype, "chunks": chunks, **more}
    if not IS_ZARR_3:
        return zarr.open(str(path), mode="w", compressor=Splaypix("fast"), order=order, **settings)
    if zarr_format == 2:
        settings.update(compressors=Splaypix("fast"), order=order)
    else:
        from splaypix.zarr3 import SplaypixSerializer

        settings.update(serializer=SplaypixSerializer("fast"), compressors=None, config={"order": order})
    return zarr.create_array(str(path), zarr_format=zarr_format, overwrite=True, **settings)


def chunk_files(path):
    return sorted(file for file in path.rglob("[0-9]*") if file.is_file())


class Codec(HostTest):
    def test_the_bytes_of_any_array_come_back(self):
        random, codec = np.random.default_rng(8), numcodecs.get_codec({"id": "splaypix"})
        for dtype in (*NUMBER_TYPES, *OTHER_TYPES, ">u2", ">i4", ">f8", ">c8", "g", "S3", ">U2", "u1,>f4", "V5000"):
            for shape in SHAPES[: 4 if dtype == "V5000" else None]:
                with self.subTest(dtype=dtype, shape=shape):
                    array = random_bits(random, shape, dtype)
                    array = array.T if random.integers(2) else array
                    data = codec.encode(array)
                    self.assertEqual(bytes(codec.decode(data)), array.tobytes("A"))
                    out = np.empty_like(array)
                    codec.decode(memoryview(data), out)
                    self.assertSameBits(out, array)
        self.assertEqual(bytes(codec.decode(codec.encode(b"plain bytes"))), b"plain bytes")

    def test_every_arrangement_comes_back(self):
        random, codec = np.random.default_rng(11), Splaypix("fast")
        for shape, images in (
            ((5001,), [(3, 64, 32)]),
            ((1500, 3), [(3, 64, 30)]),
            ((5, 20, 17), [(20, 17, 5)]),
            ((2, 5, 64, 65), [(64, 65, 5)] * 2),
            ((2, 80, 70, 3), [(80, 70, 3)] * 2),
            ((3, 2, 16, 17), [(96, 17)]),
        ):
            for dtype in ("u1", ">f4"):
                with self.subTest(shape=shape, dtype=dtype):
                    array = random_bits(random, shape, dtype)
                    reader = splaypix.Reader(data := codec.encode(array))
                    self.assertEqual([reader.decode(image=i).shape for i in range(len(reader))], images)
                    self.assertTrue(bytes(codec.decode(data)) == array.tobytes())

    def test_stored_chunks_are_read_as_documented(self):
        pages = [np.uint16([[[1, 2], [3, 4]]]), np.uint16([[[5, 6], [7, 8]]])]
        for note, wanted in (
            (None, np.array([1, 2, 3, 4, 5, 6, 7, 8], "<u2")),
            (b"\1\0\0\0\0\3", np.array([1, 2, 3, 4, 5], ">u2")),
            (b"\0\1\0\0\0\0", np.array([1, 3, 2, 4, 5, 7, 6, 8], "<u2")),
        ):
            data = splaypix.encode_pages(pages, chunks=[splaypix.Chunk("arRy", note)] if note else [])
            self.assertEqual(bytes(Splaypix().decode(data)), wanted.tobytes())
        newer = splaypix.encode_pages(pages, chunks=[splaypix.Chunk("arRy", bytes(7))])
        self.assertRaisesRegex(splaypix.Error, "newer", Splaypix().decode, newer)

    def test_slices_and_series_are_predicted_from_what_came_before(self):
        random = np.random.default_rng(12)
        still = random.integers(0, 4000, (128, 128), "u2")
        for shape in ((8, 128, 128), (8, 4, 64, 64)):  # as bands, and as pages
            stack = np.stack([still + np.uint16(step) for step in range(8)]).reshape(shape)
            self.assertLess(len(Splaypix().encode(stack)), 3 * len(Splaypix().encode(still)))
        walk = np.cumsum(random.integers(-8, 8, 2**15), dtype="i4")
        self.assertLess(len(Splaypix().encode(walk)), 0.7 * walk.size)

    def test_mistakes_are_errors(self):
        self.assertRaises(ValueError, Splaypix, "best")
        self.assertRaises(TypeError, Splaypix().encode, np.array([None]))
        self.assertRaises(ValueError, Splaypix().decode, Splaypix().encode(b"a"), bytearray(4))


class Arrays(HostTest):
    def test_arrays_of_any_type_shape_and_order_come_back(self):
        random = np.random.default_rng(9)
        for zarr_format in FORMATS:
            for index, dtype in enumerate((*NUMBER_TYPES, *OTHER_TYPES, ">i2")):
                for order, shape in (("C", SHAPES[index % 8]), ("F", SHAPES[(index + 3) % 8])):
                    with self.subTest(zarr_format=zarr_format, dtype=dtype, order=order, shape=shape):
                        array = random_bits(random, shape, dtype)
                        array = array.view("u1") > 99 if dtype == "?" else array
                        chunks = tuple(length - length // 4 for length in shape)
                        create(self.scratch, zarr_format, array, chunks, order)[...] = array
                        back = np.asarray(zarr.open(str(self.scratch), mode="r")[...])
                        self.assertSameBits(back.astype(array.dtype), array)

    def test_filters_and_shards_may_be_added(self):
        array = np.arange(40 * 40, dtype="i4").reshape(40, 40)
        for zarr_format in FORMATS:
            more = {"filters": [numcodecs.Delta("i4")]} if zarr_format == 2 else {"shards": (40, 40)}
            create(self.scratch, zarr_format, array, (20, 20), **more)[...] = array
            self.assertSame(zarr.open(str(self.scratch), mode="r")[5:30, 7:], array[5:30, 7:])

    def test_a_program_that_never_heard_of_the_codec_reads_the_array(self):
        array = np.arange(100, dtype="f4").reshape(10, 10)
        for zarr_format in FORMATS:
            create(self.scratch, zarr_format, array, (5, 10))[...] = array
            script = f"import zarr; print(zarr.open({str(self.scratch)!r}, mode='r')[...].sum())"
            self.assertEqual(run(sys.executable, "-c", script).stdout, "4950.0\n")

    def test_a_damaged_chunk_is_an_error(self):
        array = random_bits(np.random.default_rng(10), (30, 30), "i4")
        for zarr_format in FORMATS:
            create(self.scratch, zarr_format, array, (30, 30))[...] = array
            (file,) = chunk_files(self.scratch)
            for damaged in (file.read_bytes()[:-9], b""):
                file.write_bytes(damaged)
                self.assertRaises(splaypix.Error, zarr.open(str(self.scratch), mode="r").__getitem__, ...)

    @unittest.skipUnless(importlib.util.find_spec("distributed"), "needs python3-distributed")
    def test_a_dask_cluster_writes_and_reads_them(self):
        import dask.array
        from distributed import Client

        z, y, x = np.indices((8, 128, 96))
        array = (np.sin(x / 9) * np.cos(y / 7) * 1000 + z).round().astype("f4")
        local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        with Client(n_workers=2, threads_per_worker=1, **local):
            for zarr_format in FORMATS:
                stored = create(self.scratch, zarr_format, array, (4, 64, 96))
                dask.array.store(dask.array.from_array(array, (4, 64, 96)), stored, lock=False)
                self.assertSameBits((-dask.array.from_zarr(str(self.scratch))).compute(), -array)
                self.assertSame(splaypix.read(chunk_files(self.scratch)[0])[..., 3], array[3, :64])


if __name__ == "__main__":  # the workers import this file
    unittest.main()
