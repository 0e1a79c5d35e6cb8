"""Arrays of any type of number and any count of bands, and files of several images."""

import ctypes
from collections.abc import Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native as native
from ._arrays import _KINDS, _MODELS, AnyLevel, Chunk, FilePath, Model, Pixels, _number, _options
from ._encoding import _as_image, _borrow, _typed_like, _write_whole


def _native_bands(
    pixels: ArrayLike,
    model: Optional[Model] = None,
    alpha: bool = False,
    bits: Optional[int] = None,
    **metadata: Any,
) -> tuple[native.Image, Pixels]:
    """The image borrows the metadata, and the array that is given with it."""
    array = _as_image(pixels)
    if array.dtype.kind == "b":
        array, bits = array.view(np.uint8), 1 if bits is None else bits
    if array.dtype.kind not in _KINDS or array.itemsize > 8:
        raise TypeError(f"samples must be integers or floats of up to 64 bits, not {array.dtype}")
    most = 8 * array.itemsize
    least = most if array.dtype.kind == "f" else 1 if most == 8 else most // 2 + 1
    if bits is not None and not least <= bits <= most:
        raise ValueError(f"{array.dtype} is for {least} to {most} bits, not {bits}")
    if alpha and model is None:
        raise ValueError("alpha needs a model, whose colours it follows")
    # Copied as integers, so that no step can quieten a NaN.
    integers = array.view(_typed_like(array, "u", array.itemsize))
    samples = np.ascontiguousarray(integers, f"u{array.itemsize}")
    image = _borrow(samples, **metadata)
    image.sample_type = _KINDS.index(array.dtype.kind)
    image.sample_bits = bits or most
    image.colour_model = 0 if model is None else 1 + _number("model", model, _MODELS)
    image.has_alpha = alpha
    return image, samples


def encode_bands(
    pixels: ArrayLike,
    *,
    level: AnyLevel = "default",
    model: Optional[Model] = None,
    alpha: bool = False,
    bits: Optional[int] = None,
    icc_profile: bytes = b"",
    exif: bytes = b"",
    chunks: Sequence[Chunk] = (),
    threads: int = 0,
    max_pixels: int = 0,
) -> bytes:
    """As encode, for integers and floats of up to 64 bits in up to 4096 bands. Every bit is kept.

    `model` says what the first bands are, and `alpha` whether alpha follows them. By default 1 to 4
    bands are grey, grey and alpha, RGB and RGBA, and more have the model "none". `bits` is for
    integers that use only a part of their type, which must be the smallest that holds them.
    """
    return encode_pages(
        [pixels], level=level, threads=threads, max_pixels=max_pixels,
        model=model, alpha=alpha, bits=bits, icc_profile=icc_profile, exif=exif, chunks=chunks,
    )  # fmt: skip


def write_bands(path: FilePath, pixels: ArrayLike, **settings: Any) -> None:
    """Writes what encode_bands gives to a file, which appears whole or not at all."""
    _write_whole(path, encode_bands(pixels, **settings))


def encode_pages(
    pages: Union[Sequence[ArrayLike], Pixels],
    *,
    level: AnyLevel = "default",
    threads: int = 0,
    max_pixels: int = 0,
    **settings: Any,
) -> bytes:
    """The file for several images. The other arguments are as in encode_bands, and apply to each.

    Pages may differ in shape and type; one like the last is coded with its help. Each is read once,
    in order, so `pages` may make them as they are asked for.
    """
    if len(pages) == 0:
        raise ValueError("a file needs at least one image")
    first, _samples = _native_bands(pages[0], **settings)
    held: Optional[tuple[native.Image, Pixels]] = None

    def give(index: int, out: Any) -> None:
        nonlocal held
        held = _native_bands(pages[index], **settings)
        out[0] = ctypes.addressof(held[0])

    callbacks = native.Callbacks()
    first.page_count = len(pages)
    first.get_page = native.GetPage(callbacks.guard(give))
    return callbacks.encode("encode", first, _options(threads, max_pixels, level))
