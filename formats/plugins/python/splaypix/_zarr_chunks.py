"""A chunk of a Zarr array, of any shape and type, as a .spz file.

The file's images, one after another, hold the chunk's numbers in the order of its memory. So it is
an ordinary file, and decoding needs to know neither shape nor type. Only the byte order is noted.
"""

import math
import threading

import numpy as np

from ._arrays import AnyLevel, Buffer, Chunk, Pixels, Reader
from ._bands import encode_pages
from ._encoding import _typed_like

_BIG_ENDIAN = Chunk("enDn", b">")
_MOST_BANDS = 4096
# Smaller pages are joined into one tall image, since each costs a header and a fresh start.
_LEAST_PAGE_PIXELS = 64 * 64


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


def _pages(numbers: Pixels) -> Pixels:
    """A view of (pages, height, width, bands)."""
    *axes, bands = numbers.shape
    axes = [length for length in axes if length > 1]
    if bands > _MOST_BANDS:
        axes, bands = [*axes, bands], 1
    # The last axis is of bands where it is the shortest, as in (y, x, colour).
    if len(axes) >= 3 and axes[-1] < min(axes[-3:-1]) and axes[-1] * bands <= _MOST_BANDS:
        bands *= axes.pop()
    height, width = [1, 1, *axes][-2:]
    if height * width < _LEAST_PAGE_PIXELS:
        height = math.prod(axes[:-1])
    return numbers.reshape(-1, height, width, bands)


def encode_chunk(array: Pixels, level: AnyLevel) -> bytes:
    """An array in Fortran's order is stored as it lies, and any other in C's."""
    if array.dtype.hasobject:
        raise TypeError("an array of objects cannot be stored as Splaypix")
    if array.nbytes == 0:
        raise ValueError("an empty array cannot be stored as Splaypix")
    pages = _pages(_numbers(np.ascontiguousarray(array.T if array.flags.f_contiguous else array)))
    is_big_endian = pages.dtype.str.startswith(">")
    notes = [_BIG_ENDIAN] if is_big_endian else []
    return encode_pages(pages, level=level, threads=_threads(), chunks=notes)


def decode_chunk(data: Buffer) -> Pixels:
    """The bytes of the array that was encoded."""
    reader = Reader(data, threads=_threads())
    order = ">" if _BIG_ENDIAN in reader.info().chunks else "<"
    parts = []
    for image in range(len(reader)):
        page = reader.decode("stored", image=image).reshape(-1)
        integers = page.view(f"u{page.itemsize}").astype(f"{order}u{page.itemsize}", copy=False)
        parts.append(integers.view(np.uint8))
    return parts[0] if len(parts) == 1 else np.concatenate(parts)
