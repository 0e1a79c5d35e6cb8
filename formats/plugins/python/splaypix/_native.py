"""splaypix.h through ctypes, which releases the GIL for the length of each call."""

import ctypes
from collections.abc import Callable
from ctypes import POINTER, Structure, c_int32, c_size_t, c_ssize_t, c_uint32, c_uint64, c_void_p
from pathlib import Path


class Error(OSError):
    """A file could not be read or written. An OSError, as Pillow's are."""


class DamagedError(Error):
    """The file is cut short or fails a checksum."""


class LimitError(Error):
    """The image is past a limit on pixels, metadata or images."""


class _Growable(Structure):
    def __init__(self, **fields: object) -> None:
        super().__init__(struct_size=ctypes.sizeof(self), **fields)


class _Outcome(Structure):
    _fields_ = [("status", c_int32), ("message", ctypes.c_char * 252)]


class Rect(Structure):
    _fields_ = [(name, c_uint32) for name in ("x", "y", "width", "height")]


class Bytes(Structure):
    _fields_ = [("data", c_void_p), ("size", c_size_t)]

    @staticmethod
    def borrow(data: bytes) -> "Bytes":
        """The caller keeps `data` alive."""
        return Bytes(ctypes.cast(ctypes.c_char_p(data), c_void_p).value, len(data))

    def copy(self) -> bytes:
        return bytes((ctypes.c_char * self.size).from_address(self.data)) if self.size else b""


class Chunk(Structure):
    _fields_ = [("type", ctypes.c_char * 5), ("after_pixels", ctypes.c_uint8), ("data", Bytes)]


class Options(_Growable):
    _fields_ = [
        ("struct_size", c_size_t),
        ("threads", c_uint32),
        ("level", c_int32),
        *((name, c_uint64) for name in ("max_pixels", "max_metadata_bytes", "max_images")),
        *((name, c_void_p) for name in ("on_progress", "on_tile", "user")),
        ("accept_bands", c_uint32),
        ("page_by_page", c_uint32),
    ]


class Info(_Growable):
    _fields_ = [
        ("struct_size", c_size_t),
        *((name, c_uint32) for name in ("width", "height", "channels", "maxval")),
        *((name, c_uint32) for name in ("palette_size", "has_alpha", "orientation", "max_error")),
        ("chunk_count", c_size_t),
        *((name, c_uint32) for name in ("sample_type", "sample_bits", "sample_size")),
        ("colour_model", c_int32),
    ]


GetPage = ctypes.CFUNCTYPE(ctypes.c_int, c_void_p, c_size_t, POINTER(c_void_p))


class Image(_Growable):
    _fields_ = [
        ("struct_size", c_size_t),
        *((name, c_uint32) for name in ("width", "height", "format", "channels", "maxval")),
        ("pixels", Bytes),
        ("stride", c_ssize_t),
        *((name, Bytes) for name in ("icc_profile", "exif", "palette")),
        ("chunks", POINTER(Chunk)),
        ("chunk_count", c_size_t),
        *((name, c_uint32) for name in ("sample_type", "sample_bits", "colour_model", "has_alpha")),
        ("page_count", c_size_t),
        ("get_page", GetPage),
        ("user", c_void_p),
    ]


class Delay(Structure):
    _fields_ = [("numerator", ctypes.c_uint16), ("denominator", ctypes.c_uint16)]


GetFrame = ctypes.CFUNCTYPE(ctypes.c_int, c_void_p, c_size_t, POINTER(Bytes))
Write = ctypes.CFUNCTYPE(ctypes.c_int, c_void_p, c_void_p, c_size_t)


class Animation(_Growable):
    _fields_ = [
        ("struct_size", c_size_t),
        ("frame_count", c_size_t),
        ("delays", POINTER(Delay)),
        ("play_count", c_uint32),
        ("get_frame", GetFrame),
        ("user", c_void_p),
    ]


ICC_PROFILE, EXIF, PALETTE = range(3)

_SONAME = "libsplaypix.so.0"
_beside = Path(__file__).with_name(_SONAME)
library = ctypes.CDLL(str(_beside) if _beside.exists() else _SONAME)
library.splaypix_version.restype = ctypes.c_char_p
library.splaypix_close.argtypes = [c_void_p]
library.splaypix_close.restype = None
library.splaypix_free.argtypes = [POINTER(Bytes)]
library.splaypix_free.restype = None
library.splaypix_image_count.argtypes = [c_void_p]
library.splaypix_image_count.restype = c_size_t
library.splaypix_close_player.argtypes = [c_void_p]
library.splaypix_close_player.restype = None
library.splaypix_frame_count.argtypes = [c_void_p]
library.splaypix_frame_count.restype = c_size_t
library.splaypix_play_count.argtypes = [c_void_p]
library.splaypix_play_count.restype = c_uint32

# The functions that can fail, without their last parameter, the error.
_PARAMETERS: dict[str, list[type]] = {
    "open": [ctypes.c_char_p, c_size_t, POINTER(Options), POINTER(c_void_p)],
    "get_info": [c_void_p, c_size_t, POINTER(Info)],
    "get_metadata": [c_void_p, c_size_t, c_int32, POINTER(Bytes)],
    "get_chunk": [c_void_p, c_size_t, c_size_t, POINTER(Chunk)],
    "decode": [
        *(c_void_p, c_size_t, POINTER(Rect), c_int32),
        *(c_void_p, c_size_t, c_ssize_t, POINTER(Options)),
    ],
    "open_player": [c_void_p, c_size_t, POINTER(c_void_p)],
    "get_delay": [c_void_p, c_size_t, POINTER(Delay)],
    "decode_frame": [c_void_p, c_size_t, c_int32, c_void_p, c_size_t, c_ssize_t, POINTER(Options)],
    "encode": [POINTER(Image), POINTER(Options), Write, c_void_p],
    "encode_animation": [POINTER(Image), POINTER(Animation), POINTER(Options), Write, c_void_p],
    "encode_to_memory": [POINTER(Image), POINTER(Options), POINTER(Bytes)],
}
for _name, _types in _PARAMETERS.items():
    getattr(library, f"splaypix_{_name}").argtypes = [*_types, POINTER(_Outcome)]

_EXCEPTIONS: dict[int, type[Exception]] = {
    1: ValueError,
    3: DamagedError,
    5: LimitError,
    8: MemoryError,
}


def call(name: str, *arguments: object) -> None:
    outcome = _Outcome()
    if status := getattr(library, f"splaypix_{name}")(*arguments, outcome):
        raise _EXCEPTIONS.get(status, Error)(outcome.message.decode(errors="replace"))


class Callbacks:
    """Carries what a callback raises across a call. ctypes would print it and go on."""

    def __init__(self) -> None:
        self._failures: list[BaseException] = []

    def guard(self, function: Callable[..., None]) -> Callable[..., int]:
        """Makes a callback of a function that takes all its arguments but the first, `user`."""

        def callback(_user: int, *arguments: object) -> int:
            try:
                function(*arguments)
                return 0
            except BaseException as error:
                self._failures.append(error)
                return 1

        return callback

    def encode(self, name: str, *arguments: object) -> bytes:
        """Calls a function whose last arguments are `write` and `user`, and gives the file."""
        parts: list[bytes] = []
        write = Write(self.guard(lambda data, size: parts.append(Bytes(data, size).copy())))
        try:
            call(name, *arguments, write, None)
        except Error:
            if not self._failures:
                raise
        if self._failures:
            raise self._failures[0]
        return b"".join(parts)


def library_version() -> str:
    return str(library.splaypix_version().decode())
