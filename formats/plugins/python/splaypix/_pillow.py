"""The Pillow plugin. Modes and `info` follow Pillow's own PNG plugin."""

import struct
from typing import Any

import numpy as np
from PIL import Image, ImageFile, ImagePalette

from ._arrays import Pixels, Reader, SampleInfo
from ._frames import Player
from ._pillow_saving import INCHES_PER_METRE, save, save_all

_SIGNATURE = b"\x89SPZ\r\n\x1a\n"


def _band_mode(info: SampleInfo) -> str:
    if info.channels == 1 and info.bits <= 32:
        if info.dtype.kind == "u" and info.bits <= 16:
            return "I;16" if info.bits > 8 else "L"
        return "F" if info.dtype.kind == "f" else "I"
    is_bytes_or_words = info.dtype.kind == "u" and info.bits in (8, 16)
    if is_bytes_or_words and (info.model, info.channels) in (("cmyk", 4), ("lab", 3)):
        return info.model.upper()
    raise OSError(f"Pillow has no mode for {info.channels} x {info.dtype}; use splaypix.read")


def _band_pixels(stored: Pixels, mode: str) -> Pixels:
    if mode in ("CMYK", "LAB"):
        return (stored >> 8).astype(np.uint8) if stored.itemsize == 2 else stored
    if stored.dtype == np.uint32 and stored.max() >= 2**31:
        raise OSError("a sample is too large for Pillow's mode I; use splaypix.read")
    return stored.astype({"F": "=f4", "I": "=i4", "I;16": "<u2", "L": "u1"}[mode], copy=False)


def _mode(info: SampleInfo) -> str:
    if info.maxval == 0:
        return _band_mode(info)
    if info.palette:
        return "P"
    if info.channels == 1:
        return "1" if info.maxval == 1 else "I;16" if info.maxval > 255 else "L"
    return ("LA", "RGB", "RGBA")[info.channels - 2]


def _pixels(reader: Reader, frame: int) -> Pixels:
    """Pillow has 16 bits only for grey; deeper colour keeps its high byte."""
    info = reader.info(frame)
    if info.maxval == 0:
        return _band_pixels(reader.decode(image=frame), _mode(info))
    if info.palette or info.maxval == 255 or _mode(info) == "1":
        return reader.decode("stored", image=frame)
    if info.channels == 1:
        grey = reader.decode("grey16" if info.maxval > 255 else "grey8", image=frame)
        return grey.astype(grey.dtype.newbyteorder("<"), copy=False)
    rgba = reader.decode("rgba16", image=frame)
    channels = ([0, 3], [0, 1, 2], [0, 1, 2, 3])[info.channels - 2]
    return (rgba[..., channels] >> 8).astype(np.uint8)


def _transparency(info: SampleInfo, data: bytes) -> Any:
    if info.palette:
        return data
    if info.maxval == 0 or info.channels % 2 == 0 or len(data) != 2 * info.channels:
        return None
    # The colour must be scaled exactly as _pixels() scales the samples.
    full = 255 if _mode(info) in ("1", "L") else 65535
    samples = struct.unpack(f">{info.channels}H", data)
    scaled = tuple((sample * full + info.maxval // 2) // info.maxval for sample in samples)
    return tuple(sample >> 8 for sample in scaled) if info.channels == 3 else scaled[0]


def _describe(info: SampleInfo) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for chunk in info.chunks:
        if chunk.type == "tEXt":
            key, _, text = chunk.data.decode("latin-1").partition("\0")
            found[key] = text
    # Text must not pose as what Pillow and programs act on.
    for key in ("transparency", "dpi", "icc_profile", "exif"):
        found.pop(key, None)
    for kind, data, _ in info.chunks:
        if kind == "tRNS" and (transparency := _transparency(info, data)) is not None:
            found["transparency"] = transparency
        elif kind == "pHYs" and len(data) == 9 and data[8] == 1:
            found["dpi"] = tuple(n / INCHES_PER_METRE for n in struct.unpack(">II", data[:8]))
    if info.maxval == 0:
        found["bands"] = True
    if info.icc_profile:
        found["icc_profile"] = info.icc_profile
    if info.exif:
        found["exif"] = b"Exif\0\0" + info.exif
    return found


class _File:
    """An open file, which is opened anew in a copy or after pickling.

    Its frames are those of its animation, if it is one, and else its images.
    """

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.reader = Reader(data)
        may_play = len(self.reader) == 1 and self.reader.info().maxval != 0
        player = Player(self.reader) if may_play else None
        self.player = player if player and len(player) > 1 else None

    def __reduce__(self) -> Any:
        return _File, (self._data,)

    def info(self, frame: int) -> SampleInfo:
        return self.reader.info(0 if self.player else frame)


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> Any:
        file, frame = self.args
        pixels = file.player.decode(frame) if file.player else _pixels(file.reader, frame)
        self.set_as_raw(pixels.tobytes(), "1;8" if self.mode == "1" else self.mode)
        return -1, 0


class SplaypixImageFile(ImageFile.ImageFile):
    format = "SPZ"
    format_description = "Splaypix"

    def _open(self) -> None:
        self._file = _File(self.fp.read())
        self._fp = self.fp
        self.n_frames = len(self._file.player or self._file.reader)
        self.is_animated = self.n_frames > 1
        self._close_exclusive_fp_after_loading = not self.is_animated
        self._show(0)

    def seek(self, frame: int) -> None:
        if not 0 <= frame < self.n_frames:
            raise EOFError(f"the file has no image {frame}")
        if frame != self._frame:
            info = self._file.info(frame)
            # Image.open() holds only the first image against MAX_IMAGE_PIXELS.
            getattr(Image, "_decompression_bomb_check")((info.width, info.height))
            self.fp = self._fp
            self._show(frame)
            self.im = Image.new(self.mode, self.size).im

    def tell(self) -> int:
        return self._frame

    def verify(self) -> None:
        """Decodes every image. Pillow's own method would pass any file that opens."""
        try:
            for image in range(len(self._file.reader)):
                self._file.reader.decode("stored", image=image)
            for _frame in self._file.player or ():
                pass
        finally:
            super().verify()

    def _show(self, frame: int) -> None:
        info, player = self._file.info(frame), self._file.player
        mode = "RGBA" if player else _mode(info)
        self._frame: int = frame
        self._size = (info.width, info.height)
        # Pillow 10.1 made `mode` a property over `_mode`.
        is_property = isinstance(getattr(type(self), "mode", None), property)
        setattr(self, "_mode" if is_property else "mode", mode)
        self.info = _describe(info)
        self._exif = None  # getexif() keeps its answer here
        rgb = bytes(sample for at, sample in enumerate(info.palette) if at % 4 != 3)
        self.palette = ImagePalette.raw("RGB", rgb) if rgb and not player else None
        if player:
            self.info.pop("transparency", None)
            self.info.update(duration=player.durations[frame], loop=player.loop)
        self.tile = [("splaypix", (0, 0, *self._size), 0, (self._file, frame))]


def register() -> None:
    name = SplaypixImageFile.format
    Image.register_open(name, SplaypixImageFile, lambda start: start.startswith(_SIGNATURE))
    Image.register_decoder("splaypix", _Decoder)
    Image.register_save(name, save)
    Image.register_save_all(name, save_all)
    Image.register_extension(name, ".spz")
    Image.register_mime(name, "image/x-splaypix")
