"""The codec for numcodecs, which splaypix.zarr makes public."""

from typing import Any

import numcodecs
from numcodecs.abc import Codec
from numcodecs.compat import ensure_bytes, ensure_contiguous_ndarray, ensure_ndarray

from ._arrays import _LEVELS, AnyLevel, _number
from ._zarr_chunks import decode_chunk, encode_chunk


class Splaypix(Codec):
    """A compressor for Zarr's format 2. Each chunk becomes a .spz file, with every bit kept."""

    codec_id = "splaypix"

    def __init__(self, level: AnyLevel = "default") -> None:
        _number("level", level, _LEVELS)
        self.level = level

    def encode(self, buf: Any) -> bytes:
        return encode_chunk(ensure_ndarray(buf), self.level)

    def decode(self, buf: Any, out: Any = None) -> Any:
        decoded = decode_chunk(ensure_bytes(buf))
        if out is None:
            return decoded
        target = ensure_contiguous_ndarray(out).view("u1")
        if target.size != decoded.size:
            raise ValueError(f"the chunk has {decoded.size} bytes, not {target.size}")
        target[:] = decoded
        return out


def register() -> None:
    numcodecs.register_codec(Splaypix)
