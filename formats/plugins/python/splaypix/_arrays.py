"""Files to NumPy arrays."""

import ctypes
import os
import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import NDArray

from . import _native as native

# Programs may rely on the members of Level, so later levels join AnyLevel.
Level = Literal["fast", "default", "max"]
AnyLevel = Literal[Level, "tuned"]
Mode = Literal[
    "auto", "stored",
    "grey8", "rgb8", "bgr8", "rgba8", "bgra8",
    "grey16", "rgb16", "bgr16", "rgba16", "bgra16",
]  # fmt: skip
Model = Literal["none", "grey", "rgb", "cmyk", "lab"]
Region = tuple[int, int, int, int]
Pixels = NDArray[Any]
Buffer = Union[bytes, bytearray, memoryview]
FilePath = Union[str, "os.PathLike[str]"]

# In the order of splaypix_sample_type, splaypix_colour_model from 1, splaypix_level and
# splaypix_format.
_KINDS = "uif"
_MODELS: tuple[Model, ...] = ("none", "grey", "rgb", "cmyk", "lab")
_LEVELS = ("default", "fast", "max", "tuned")
_FORMATS = (
    "stored",
    *(f"{order}{bits}" for bits in (8, 16) for order in ("grey", "rgb", "bgr", "rgba", "bgra")),
)


class Chunk(NamedTuple):
    """A piece of metadata, in the layout of the PNG chunk of the same type."""

    type: str
    data: bytes
    after_pixels: bool = False


@dataclass(frozen=True)
class Info:
    """What Reader.info gives. Later versions may add fields, so do not construct one."""

    width: int
    height: int
    channels: int  # as stored: 1 grey or index, 2 grey and alpha, 3 RGB, 4 RGBA; or the bands
    maxval: int  # 0 in a band image
    has_alpha: bool
    orientation: int  # Exif's, 1 to 8; decoding does not apply it
    max_error: int  # 0 is lossless
    palette: bytes  # R, G, B and A of each colour; empty unless the samples are indices
    icc_profile: bytes
    exif: bytes
    chunks: tuple[Chunk, ...]


@dataclass(frozen=True)
class SampleInfo(Info):
    """The Info of any image, with the type of its samples."""

    dtype: "np.dtype[Any]"  # as stored
    bits: int  # that a sample uses
    model: Model  # of the first channels; alpha, if there is any, comes next


def _dtype(header: native.Info) -> "np.dtype[Any]":
    return np.dtype(f"{_KINDS[header.sample_type]}{header.sample_size}")


def _number(kind: str, name: str, names: Sequence[str]) -> int:
    if name not in names:
        raise ValueError(f"the {kind} must be one of {', '.join(names)}, not {name!r}")
    return names.index(name)


def _unsigned(name: str, value: int, bits: int = 32) -> int:
    """ctypes would wrap the value around without a word."""
    if not 0 <= value < 1 << bits:
        raise ValueError(f"{name} is out of range: {value}")
    return value


def _options(threads: int, max_pixels: int, level: AnyLevel = "default") -> native.Options:
    return native.Options(
        threads=_unsigned("threads", threads),
        max_pixels=_unsigned("max_pixels", max_pixels, 64),
        level=_number("level", level, _LEVELS),
        accept_bands=True,
    )


class Reader:
    """An open file, whose len() is its number of images.

    For `threads` 0 means one per processor, and for `max_pixels` 2**30.
    """

    def __init__(self, data: Buffer, *, threads: int = 0, max_pixels: int = 0) -> None:
        self._data = bytes(memoryview(data)) if not isinstance(data, bytes) else data
        self._options = _options(threads, max_pixels)
        self._handle = ctypes.c_void_p()
        native.call("open", self._data, len(self._data), self._options, self._handle)
        # Tied to the handle rather than to the reader, because copy.copy() shares it.
        close = native.library.splaypix_close
        weakref.finalize(self._handle, close, self._handle.value).atexit = False

    def __len__(self) -> int:
        return int(native.library.splaypix_image_count(self._handle))

    def info(self, image: int = 0) -> SampleInfo:
        header = self._header(image)
        chunks = []
        for index in range(header.chunk_count):
            chunk = native.Chunk()
            native.call("get_chunk", self._handle, image, index, chunk)
            chunks.append(Chunk(chunk.type.decode(), chunk.data.copy(), bool(chunk.after_pixels)))
        return SampleInfo(
            width=header.width,
            height=header.height,
            channels=header.channels,
            maxval=header.maxval,
            has_alpha=bool(header.has_alpha),
            orientation=header.orientation,
            max_error=header.max_error,
            palette=self._metadata(image, native.PALETTE),
            icc_profile=self._metadata(image, native.ICC_PROFILE),
            exif=self._metadata(image, native.EXIF),
            chunks=tuple(chunks),
            dtype=_dtype(header),
            bits=header.sample_bits,
            model=_MODELS[header.colour_model - 1],
        )

    def decode(
        self, mode: Mode = "auto", *, region: Optional[Region] = None, image: int = 0
    ) -> Pixels:
        """An array of (height, width) for one channel, else (height, width, channels).

        "stored" gives the file's samples, from 0 to its maxval. So does "auto", except that it
        turns a palette, or a transparent colour, into RGB or RGBA. The other modes scale to their
        full range, and are not for band images. `region` is (x, y, width, height).
        """
        header = self._header(image)
        name = self._natural_mode(header) if mode == "auto" else mode
        number = _number("mode", name, _FORMATS)
        if name == "stored":
            channels, dtype = header.channels, _dtype(header)
        else:
            order = name.rstrip("168")
            channels = 1 if order == "grey" else len(order)
            dtype = np.dtype(np.uint16 if name.endswith("16") else np.uint8)
        x, y, width, height = region or (0, 0, header.width, header.height)
        if not (0 <= x < x + width <= header.width and 0 <= y < y + height <= header.height):
            raise ValueError(f"the region is not inside the image of {header.width}x{header.height}")
        shape = (height, width) if channels == 1 else (height, width, channels)
        pixels: Pixels = np.empty(shape, dtype)
        where = (self._handle, image, native.Rect(x, y, width, height))
        native.call("decode", *where, number, pixels.ctypes.data, pixels.nbytes, 0, self._options)
        return pixels

    @staticmethod
    def _natural_mode(header: native.Info) -> str:
        if header.maxval and header.has_alpha and header.channels % 2 == 1:
            return "rgba16" if header.maxval > 255 else "rgba8"
        return "rgb8" if header.palette_size else "stored"

    def _header(self, image: int) -> native.Info:
        header = native.Info()
        native.call("get_info", self._handle, _unsigned("image", image), header)
        return header

    def _metadata(self, image: int, which: int) -> bytes:
        found = native.Bytes()
        native.call("get_metadata", self._handle, image, which, found)
        return found.copy()


def decode(data: Buffer, mode: Mode = "auto", *, region: Optional[Region] = None) -> Pixels:
    """The first image of a file's bytes. See Reader.decode."""
    return Reader(data).decode(mode, region=region)


def read(path: FilePath, mode: Mode = "auto", *, region: Optional[Region] = None) -> Pixels:
    """The first image of a file. See Reader.decode."""
    try:
        return decode(Path(path).read_bytes(), mode, region=region)
    except native.Error as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None
