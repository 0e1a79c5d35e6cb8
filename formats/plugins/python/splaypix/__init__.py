"""Splaypix, a lossless image codec: NumPy arrays to .spz and back.

Importing the package also teaches Pillow and numcodecs the format, if they are installed. The GIL
is released while pixels are coded, and everything here may be used from many threads.
"""

from contextlib import suppress as _suppress
from importlib.util import find_spec as _find_spec

from ._arrays import Chunk, Info, Level, Mode, Model, Reader, SampleInfo, decode, read
from ._bands import encode_bands, encode_pages, write_bands
from ._encoding import encode, write
from ._frames import FrameMode, Player, encode_animation
from ._native import DamagedError, Error, LimitError
from ._native import library_version as _library_version

__all__ = [
    "Chunk",
    "DamagedError",
    "Error",
    "FrameMode",
    "Info",
    "Level",
    "LimitError",
    "Mode",
    "Model",
    "Player",
    "Reader",
    "SampleInfo",
    "decode",
    "encode",
    "encode_animation",
    "encode_bands",
    "encode_pages",
    "read",
    "write",
    "write_bands",
]
__version__ = _library_version()

if _find_spec("PIL"):
    from . import _pillow

    _pillow.register()
with _suppress(ImportError):
    from . import _numcodecs

    _numcodecs.register()
