"""Animations to NumPy arrays and back."""

import ctypes
import threading
import weakref
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, Literal, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native as native
from ._arrays import _FORMATS, AnyLevel, Pixels, Reader, _number, _options, _unsigned
from ._encoding import _native_image

FrameMode = Literal["rgb8", "bgr8", "rgba8", "bgra8", "rgb16", "bgr16", "rgba16", "bgra16"]
_LONGEST = 65535  # of both parts of a delay


class Player:
    """The frames of one of a reader's images, as a viewer shows them. A still has one.

    `durations` are in milliseconds, and `loop` is how often it plays, where 0 is for ever.
    Frames come in any order, but the next one in turn costs least.
    """

    def __init__(self, reader: Reader, image: int = 0) -> None:
        self._reader = reader
        self._header = reader._header(image)
        self._lock = threading.Lock()
        self._handle = ctypes.c_void_p()
        native.call("open_player", reader._handle, image, self._handle)
        close = native.library.splaypix_close_player
        weakref.finalize(self._handle, close, self._handle.value).atexit = False
        self.loop = int(native.library.splaypix_play_count(self._handle))
        self.durations = tuple(map(self._duration, range(len(self))))

    def __len__(self) -> int:
        return int(native.library.splaypix_frame_count(self._handle))

    def __iter__(self) -> Iterator[Pixels]:
        return map(self.decode, range(len(self)))

    def decode(self, frame: int, mode: FrameMode = "rgba8") -> Pixels:
        """An array of (height, width, channels)."""
        number = _number("mode", mode, _FORMATS)
        shape = (self._header.height, self._header.width, len(mode.rstrip("168")))
        pixels: Pixels = np.empty(shape, np.uint16 if mode.endswith("16") else np.uint8)
        rows = (pixels.ctypes.data, pixels.nbytes, 0)
        which = (self._handle, _unsigned("frame", frame))
        with self._lock:
            native.call("decode_frame", *which, number, *rows, self._reader._options)
        return pixels

    def _duration(self, frame: int) -> float:
        delay = native.Delay()
        native.call("get_delay", self._handle, frame, delay)
        return float(delay.numerator / delay.denominator * 1000)


def _delay(milliseconds: float) -> native.Delay:
    if not 0 <= milliseconds <= 1000 * _LONGEST:
        raise ValueError(f"a duration is out of range: {milliseconds}")
    seconds = Fraction(milliseconds) / 1000
    seconds = seconds.limit_denominator(int(_LONGEST / max(seconds, Fraction(1))))
    return native.Delay(seconds.numerator, seconds.denominator)


def encode_animation(
    frames: Sequence[ArrayLike],
    durations: Union[float, Sequence[float]],
    *,
    loop: int = 0,
    level: AnyLevel = "default",
    threads: int = 0,
    max_pixels: int = 0,
    **metadata: Any,
) -> bytes:
    """The file for whole pictures of one shape and type. The other arguments are as in encode.

    `durations` is in milliseconds, for all frames or for each. Every frame is read twice, in order,
    so `frames` may make them as they are asked for.
    """
    count = len(frames)
    each = np.broadcast_to(durations, count) if np.ndim(durations) == 0 else np.asarray(durations)
    if count == 0 or len(each) != count:
        raise ValueError("an animation needs at least one frame, and a duration for each")
    first_array = np.asarray(frames[0])
    first, _samples = _native_image(first_array, **metadata)
    held: Optional[Pixels] = None

    def give(index: int, out: Any) -> None:
        nonlocal held
        array = np.asarray(frames[index])
        if array.shape != first_array.shape or array.dtype != first_array.dtype:
            raise ValueError(f"frame {index} differs from the first in shape or type")
        image, held = _native_image(array, maxval=first.maxval)
        out[0] = image.pixels

    callbacks = native.Callbacks()
    animation = native.Animation(
        frame_count=count,
        play_count=_unsigned("loop", loop),
        delays=(native.Delay * count)(*(_delay(float(duration)) for duration in each)),
        get_frame=native.GetFrame(callbacks.guard(give)),
    )
    options = _options(threads, max_pixels, level)
    return callbacks.encode("encode_animation", first, animation, options)
