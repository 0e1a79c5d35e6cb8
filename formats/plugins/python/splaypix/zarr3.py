"""The codec for Zarr's format 3: `zarr.create_array(..., serializer=SplaypixSerializer())`.

There a compressor sees only bytes, so this takes the place of the step that makes them.
"""

import asyncio
from dataclasses import dataclass
from typing import Any

import numpy as np
from zarr.abc.codec import ArrayBytesCodec

from ._arrays import _LEVELS, AnyLevel, _number
from ._zarr_chunks import decode_chunk, encode_chunk

__all__ = ["SplaypixSerializer"]


def _stored_type(spec: Any) -> Any:
    return spec.dtype.to_native_dtype().newbyteorder("<")


@dataclass(frozen=True)
class SplaypixSerializer(ArrayBytesCodec):
    """Each chunk becomes a .spz file, with every bit kept. Its own methods are Zarr's to call."""

    level: AnyLevel = "default"
    is_fixed_size = False

    def __post_init__(self) -> None:
        _number("level", self.level, _LEVELS)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "SplaypixSerializer":
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": "splaypix", "configuration": {"level": self.level}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: Any) -> int:
        raise NotImplementedError

    async def _encode_single(self, chunk: Any, spec: Any) -> Any:
        array = np.ascontiguousarray(chunk.as_numpy_array(), _stored_type(spec))
        data = await asyncio.to_thread(encode_chunk, array, self.level)
        return spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, chunk: Any, spec: Any) -> Any:
        decoded = await asyncio.to_thread(decode_chunk, chunk.to_bytes())
        array = decoded.view(_stored_type(spec)).reshape(spec.shape)
        return spec.prototype.nd_buffer.from_numpy_array(array)
