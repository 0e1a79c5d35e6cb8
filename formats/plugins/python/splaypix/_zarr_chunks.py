"""A chunk of a Zarr array, of any shape and type, as a .spz file. See docs/plugins.md, "Zarr".

The file's images, one after another, hold the chunk's numbers. Which images are made is the
encoder's choice: decoding needs neither shape nor type, but only the note below.
"""

import math
import struct
import threading
from typing import NamedTuple

import numpy as np

from ._arrays import AnyLevel, Buffer, Chunk, Pixels, Reader
from ._bands import encode_pages
from ._encoding import _typed_like
from ._native import Error

_MOST_BANDS = 4096
# Chosen on generated volumes and signals. A page costs milliseconds however small it is, and so
# does each tile of a thin image, in which most of the coder's lanes idle.
_LEAST_PAGE_SAMPLES = 128 * 128
_LEAST_SIDE = 16
_LEAST_SERIES_SAMPLES, _SERIES_WIDTH, _SERIES_BANDS = 4096, 64, 32


class _Note(NamedTuple):
    """How the samples become the array's bytes. A file without one has these defaults."""

    big_endian: bool = False
    planar: bool = False  # each image gives one band after another, rather than pixel by pixel
    padding: int = 0  # the samples at the end that are not the array's


_NOTE_TYPE, _NOTE_LAYOUT = "arRy", struct.Struct(">??I")


def _threads() -> int:
    """As Blosc does. Where chunks are coded on other threads, those already fill the processors."""
    return 0 if threading.current_thread() is threading.main_thread() else 1


def _numbers(array: Pixels) -> Pixels:
    """A view with one more axis, for the numbers in an item: two if complex, and bytes if none."""
    kind, size = array.dtype.kind, array.itemsize
    if kind == "c" and size <= 16:
        kind, size = "f", size // 2
    elif kind in "mM":
        kind = "i"
    elif kind not in "uif" or size > 8:
        kind, size = "u", 1
    return array.reshape(-1).view(_typed_like(array, kind, size)).reshape(*array.shape, -1)


def _fold(numbers: Pixels, record: int) -> tuple[Pixels, _Note]:
    """Runs a series of records along the bands, where each is predicted from those before it."""
    bands = record * max(1, _SERIES_BANDS // record) if record <= _MOST_BANDS else _SERIES_BANDS
    padding = -numbers.size % (_SERIES_WIDTH * bands)
    series = np.pad(numbers.reshape(-1).view(f"u{numbers.itemsize}"), (0, padding), "edge")
    return series.view(numbers.dtype).reshape(1, -1, _SERIES_WIDTH, bands), _Note(padding=padding)


def _pages(numbers: Pixels) -> tuple[Pixels, _Note]:
    """Arranges the numbers as (pages, height, width, bands)."""
    *axes, bands = numbers.shape
    axes = [length for length in axes if length > 1]
    if bands > _MOST_BANDS:
        axes, bands = [*axes, bands], 1
    # The last axis is of bands where it is the shortest, as in (y, x, colour).
    if len(axes) >= 3 and axes[-1] < min(axes[-3:-1]) and axes[-1] * bands <= _MOST_BANDS:
        bands *= axes.pop()
    depth, height, width = [1, 1, 1, *axes][-3:]
    if min(height, width) < _LEAST_SIDE and numbers.size >= _LEAST_SERIES_SAMPLES:
        return _fold(numbers, bands * width if width < _LEAST_SIDE else bands)
    # A band is predicted from several before it and a page from one, so slices do better as bands.
    is_page = depth * height * width >= min(numbers.size, _LEAST_PAGE_SAMPLES)
    if bands == 1 and 1 < depth <= _MOST_BANDS and min(height, width) >= _LEAST_SIDE and is_page:
        return np.moveaxis(numbers.reshape(-1, depth, height, width), 1, -1), _Note(planar=True)
    if height * width * bands < _LEAST_PAGE_SAMPLES:
        height = math.prod(axes[:-1])
    return numbers.reshape(-1, height, width, bands), _Note()


def encode_chunk(array: Pixels, level: AnyLevel) -> bytes:
    """An array in Fortran's order is stored as it lies, and any other in C's."""
    if array.dtype.hasobject:
        raise TypeError("an array of objects cannot be stored as Splaypix")
    if array.nbytes == 0:
        raise ValueError("an empty array cannot be stored as Splaypix")
    numbers = _numbers(np.ascontiguousarray(array.T if array.flags.f_contiguous else array))
    pages, note = _pages(numbers)
    note = note._replace(big_endian=numbers.dtype.str.startswith(">"))
    return encode_pages(
        pages,
        level=level,
        threads=_threads(),
        model="none" if note.planar else None,
        chunks=[Chunk(_NOTE_TYPE, _NOTE_LAYOUT.pack(*note))] if note != _Note() else [],
    )


def _note(reader: Reader) -> _Note:
    for kind, data, _ in reader.info().chunks:
        if kind == _NOTE_TYPE:
            if len(data) != _NOTE_LAYOUT.size:
                raise Error("the chunk was written by a newer version")
            return _Note(*_NOTE_LAYOUT.unpack(data))
    return _Note()


def decode_chunk(data: Buffer) -> Pixels:
    """The bytes of the array that was encoded."""
    reader = Reader(data, threads=_threads())
    note, parts = _note(reader), []
    for image in range(len(reader)):
        page = np.atleast_3d(reader.decode("stored", image=image))
        integers = (np.moveaxis(page, -1, 0) if note.planar else page).view(f"u{page.itemsize}")
        in_order = f"{'>' if note.big_endian else '<'}u{page.itemsize}"
        parts.append(np.ascontiguousarray(integers, in_order).reshape(-1))
    parts[-1] = parts[-1][: max(0, parts[-1].size - note.padding)]
    parts = [part.view(np.uint8) for part in parts]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
