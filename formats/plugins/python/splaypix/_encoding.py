"""NumPy arrays to files of one ordinary image, and what the other kinds of file share with that."""

import os
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _native as native
from ._arrays import AnyLevel, Chunk, FilePath, Pixels, _options, _unsigned

_ADVICE = "use encode_bands or write_bands"


def _as_image(pixels: ArrayLike) -> Pixels:
    array = np.asarray(pixels)
    if array.ndim not in (2, 3):
        raise ValueError(f"an image has 2 or 3 dimensions, not {array.ndim}")
    # Pillow stores True as 255.
    return np.not_equal(array.view(np.uint8), 0) if array.dtype.kind == "b" else array


def _typed_like(array: Pixels, kind: str, size: int) -> "np.dtype[Any]":
    """A type of number in the array's byte order."""
    return np.dtype(f"{array.dtype.byteorder}{kind}{size}")


def _borrow(
    samples: Pixels,
    palette: bytes = b"",
    icc_profile: bytes = b"",
    exif: bytes = b"",
    chunks: Sequence[Chunk] = (),
) -> native.Image:
    """An image without its type of sample. The caller keeps the arguments alive."""
    if any(len(chunk.type.encode()) != 4 for chunk in chunks):
        raise ValueError("a chunk's type must be four letters")
    native_chunks = (native.Chunk * len(chunks))()
    for index, (kind, data, after_pixels) in enumerate(chunks):
        native_chunks[index] = native.Chunk(kind.encode(), after_pixels, native.Bytes.borrow(data))
    return native.Image(
        width=_unsigned("width", samples.shape[1]),
        height=_unsigned("height", samples.shape[0]),
        channels=_unsigned("channels", samples.shape[2]) if samples.ndim == 3 else 1,
        pixels=native.Bytes(samples.ctypes.data, samples.nbytes),
        palette=native.Bytes.borrow(palette),
        icc_profile=native.Bytes.borrow(icc_profile),
        exif=native.Bytes.borrow(exif),
        chunks=native_chunks,
        chunk_count=len(chunks),
    )


def _native_image(
    pixels: ArrayLike, maxval: Optional[int] = None, **metadata: Any
) -> tuple[native.Image, Pixels]:
    """The image borrows the metadata, and the array that is given with it."""
    array = _as_image(pixels)
    if array.dtype.kind not in "bu" or array.itemsize > 2:
        raise TypeError(f"samples must be bool, uint8 or uint16, not {array.dtype}; {_ADVICE}")
    if array.ndim == 3 and array.shape[2] > 4:
        raise ValueError(f"a pixel has 1 to 4 channels; {_ADVICE}")
    if maxval is None:
        maxval = 1 if array.dtype.kind == "b" else 256**array.itemsize - 1
    if not 1 <= maxval <= 65535:
        raise ValueError(f"maxval is from 1 to 65535, not {maxval}")
    if array.itemsize == 2 and maxval <= 255 and array.size and array.max() > maxval:
        raise ValueError("a sample is above the image's maxval")
    samples = np.ascontiguousarray(array, np.uint16 if maxval > 255 else np.uint8)
    image = _borrow(samples, **metadata)
    image.maxval = maxval
    return image, samples


def encode(
    pixels: ArrayLike,
    *,
    level: AnyLevel = "default",
    maxval: Optional[int] = None,
    palette: bytes = b"",
    icc_profile: bytes = b"",
    exif: bytes = b"",
    chunks: Sequence[Chunk] = (),
    threads: int = 0,
    max_pixels: int = 0,
) -> bytes:
    """The file for an array of (height, width) or (height, width, 1 to 4 channels).

    The array holds bool, uint8 or uint16; nothing else is converted. `maxval` is by default the
    largest value of that type. The metadata is as in Info. For other arrays, see encode_bands.
    """
    image, _samples = _native_image(
        pixels, maxval, palette=palette, icc_profile=icc_profile, exif=exif, chunks=chunks
    )
    file = native.Bytes()
    try:
        native.call("encode_to_memory", image, _options(threads, max_pixels, level), file)
        return file.copy()
    finally:
        native.library.splaypix_free(file)


def write(path: FilePath, pixels: ArrayLike, *, level: AnyLevel = "default") -> None:
    """Encodes to a file, which appears whole or not at all. For metadata, see encode."""
    _write_whole(path, encode(pixels, level=level))


def _write_whole(path: FilePath, data: bytes) -> None:
    target = Path(path)
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
