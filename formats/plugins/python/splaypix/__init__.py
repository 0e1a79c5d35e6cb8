"""Splaypix, a lossless image codec: NumPy arrays to .spz and back.

Importing the package also teaches Pillow the format, if Pillow is installed. The GIL is released
while pixels are coded, and everything here may be used from many threads.
"""

from importlib.util import find_spec as _find_spec

from ._arrays import Chunk, Info, Level, Mode, Reader, decode, encode, read, write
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
    "Player",
    "Reader",
    "decode",
    "encode",
    "encode_animation",
    "read",
    "write",
]
__version__ = _library_version()

if _find_spec("PIL"):
    from . import _pillow

    _pillow.register()
