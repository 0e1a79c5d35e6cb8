"""The Pillow plugin. Modes and `info` follow Pillow's own PNG plugin."""

import struct
from collections.abc import Sequence
from typing import IO, Any, Optional

import numpy as np
from PIL import Image, ImageFile, ImagePalette

from ._arrays import Chunk, Info, Pixels, Reader, encode
from ._frames import Player, encode_animation

_SIGNATURE = b"\x89SPZ\r\n\x1a\n"
_INCHES_PER_METRE = 1 / 0.0254


def _mode(info: Info) -> str:
    if info.palette:
        return "P"
    if info.channels == 1:
        return "1" if info.maxval == 1 else "I;16" if info.maxval > 255 else "L"
    return ("LA", "RGB", "RGBA")[info.channels - 2]


def _pixels(reader: Reader, frame: int) -> Pixels:
    """Pillow has 16 bits only for grey; deeper colour keeps its high byte."""
    info = reader.info(frame)
    if info.palette or info.maxval == 255 or _mode(info) == "1":
        return reader.decode("stored", image=frame)
    if info.channels == 1:
        grey = reader.decode("grey16" if info.maxval > 255 else "grey8", image=frame)
        return grey.astype(grey.dtype.newbyteorder("<"), copy=False)
    rgba = reader.decode("rgba16", image=frame)
    channels = ([0, 3], [0, 1, 2], [0, 1, 2, 3])[info.channels - 2]
    return (rgba[..., channels] >> 8).astype(np.uint8)


def _transparency(info: Info, data: bytes) -> Any:
    if info.palette:
        return data
    if info.channels % 2 == 0 or len(data) != 2 * info.channels:
        return None
    # The colour must be scaled exactly as _pixels() scales the samples.
    full = 255 if _mode(info) in ("1", "L") else 65535
    samples = struct.unpack(f">{info.channels}H", data)
    scaled = tuple((sample * full + info.maxval // 2) // info.maxval for sample in samples)
    return tuple(sample >> 8 for sample in scaled) if info.channels == 3 else scaled[0]


def _describe(info: Info) -> dict[str, Any]:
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
            found["dpi"] = tuple(n / _INCHES_PER_METRE for n in struct.unpack(">II", data[:8]))
    if info.icc_profile:
        found["icc_profile"] = info.icc_profile
    if info.exif:
        found["exif"] = b"Exif\0\0" + info.exif
    return found


class _Frames:
    """A player that is opened anew in a copy or after pickling."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.player = Player(Reader(data))

    def __reduce__(self) -> Any:
        return _Frames, (self._data,)


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> Any:
        data, frame = self.args
        if isinstance(data, _Frames):
            pixels = data.player.decode(frame)
        else:
            pixels = _pixels(Reader(data), frame)
        self.set_as_raw(pixels.tobytes(), "1;8" if self.mode == "1" else self.mode)
        return -1, 0


class SplaypixImageFile(ImageFile.ImageFile):
    format = "SPZ"
    format_description = "Splaypix"

    def _open(self) -> None:
        # Bytes rather than a Reader, so that the image can be copied and pickled.
        self._data = self.fp.read()
        self._fp = self.fp
        images = len(Reader(self._data))
        frames = _Frames(self._data)
        # The frames of a file of several images are those images.
        self._frames: Optional[_Frames] = frames if images == 1 < len(frames.player) else None
        self.n_frames = len(frames.player) if self._frames else images
        self.is_animated = self.n_frames > 1
        self._close_exclusive_fp_after_loading = not self.is_animated
        self._show(0)

    def seek(self, frame: int) -> None:
        if not 0 <= frame < self.n_frames:
            raise EOFError(f"the file has no image {frame}")
        if frame != self._frame:
            info = self._info_of(frame)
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
            reader = Reader(self._data)
            for frame in range(len(reader)):
                reader.decode("stored", image=frame)
            if self._frames:
                for frame in range(self.n_frames):
                    self._frames.player.decode(frame)
        finally:
            super().verify()

    def _info_of(self, frame: int) -> Info:
        reader = self._frames.player._reader if self._frames else Reader(self._data)
        return reader.info(0 if self._frames else frame)

    def _show(self, frame: int) -> None:
        info = self._info_of(frame)
        self._frame: int = frame
        self._size = (info.width, info.height)
        # Pillow 10.1 made `mode` a property over `_mode`.
        is_property = isinstance(getattr(type(self), "mode", None), property)
        setattr(self, "_mode" if is_property else "mode", "RGBA" if self._frames else _mode(info))
        self.info = _describe(info)
        self._exif = None  # getexif() keeps its answer here
        rgb = bytes(sample for at, sample in enumerate(info.palette) if at % 4 != 3)
        self.palette = ImagePalette.raw("RGB", rgb) if rgb and not self._frames else None
        if self._frames:
            player = self._frames.player
            self.info.pop("transparency", None)
            self.info.update(duration=player.durations[frame], loop=player.loop)
        self.tile = [("splaypix", (0, 0, *self._size), 0, (self._frames or self._data, frame))]


def _palette(image: Image.Image, transparency: Any) -> bytes:
    rgba = bytearray(image.getpalette("RGBA") or b"")
    if isinstance(transparency, int):
        transparency = b"\xff" * transparency + b"\0"
    for index, alpha in zip(range(len(rgba) // 4), transparency or b""):
        rgba[4 * index + 3] = alpha
    return bytes(rgba or b"\0\0\0\xff")


def _samples(image: Image.Image) -> Pixels:
    if image.mode not in ("1", "L", "LA", "P", "RGB", "RGBA", "I", "I;16", "I;16B", "I;16L"):
        raise OSError(f"cannot write mode {image.mode} as SPZ")
    pixels = np.asarray(image)
    if image.mode == "I":
        if pixels.min() < 0 or pixels.max() > 65535:
            raise OSError("cannot write samples outside 0 to 65535 as SPZ")
        pixels = pixels.astype(np.uint16)
    return pixels


def _arguments(image: Image.Image, given: dict[str, Any]) -> dict[str, Any]:
    """What encode takes beside the pixels."""
    settings = {**image.info, **given}
    chunks = []
    transparency = settings.get("transparency")
    if transparency is not None and image.mode not in ("P", "LA", "RGBA"):
        # An array even for grey, because a NumPy scalar cannot be big-endian.
        colour = np.clip(np.atleast_1d(transparency), 0, 1 if image.mode == "1" else 65535)
        chunks.append(Chunk("tRNS", colour.astype(">u2").tobytes()))
    if dpi := settings.get("dpi"):
        per_metre = (round(float(n) * _INCHES_PER_METRE) for n in dpi)
        chunks.append(Chunk("pHYs", struct.pack(">IIB", *per_metre, 1)))
    for kind, data, *after_pixels in getattr(settings.get("pnginfo"), "chunks", ()):
        chunks.append(Chunk(kind.decode(), data, any(after_pixels)))
    chunks.sort(key=lambda chunk: chunk.after_pixels)
    exif = settings.get("exif") or b""
    return {
        "level": given.get("level", "default"),
        "palette": _palette(image, transparency) if image.mode == "P" else b"",
        "icc_profile": settings.get("icc_profile") or b"",
        "exif": (exif if isinstance(exif, bytes) else exif.tobytes()).removeprefix(b"Exif\0\0"),
        "chunks": chunks,
    }


def _save(image: Image.Image, file: IO[bytes], _name: object) -> None:
    file.write(encode(_samples(image), **_arguments(image, getattr(image, "encoderinfo"))))


class _Pictures(Sequence[Pixels]):
    """All frames of some images in one mode, made one at a time as they are asked for."""

    def __init__(self, images: Sequence[Image.Image]) -> None:
        self._places = [(im, i) for im in images for i in range(getattr(im, "n_frames", 1))]
        self.durations = []
        kinds, transparent = set(), False
        for index in range(len(self)):
            frame = self._seek(index)
            self.durations.append(frame.info.get("duration", 0))
            key = frame.info.get("transparency")
            kinds.add((frame.mode, bytes(frame.getpalette("RGBA") or b""), key))
            palette_mode = getattr(frame.palette, "mode", "")
            transparent |= key is not None or frame.mode.endswith("A") or palette_mode == "RGBA"
        if len(kinds) > 1 and any(mode.startswith(("I", "F")) for mode, _, _ in kinds):
            raise OSError("cannot write deep frames of several modes as SPZ")
        self._mode = None if len(kinds) == 1 else "RGBA" if transparent else "RGB"

    def _seek(self, index: int) -> Image.Image:
        image, frame = self._places[index]
        if getattr(image, "n_frames", 1) > 1:
            image.seek(frame)
        image.load()
        return image

    def image(self, index: int) -> Image.Image:
        return self._seek(index).convert(self._mode) if self._mode else self._seek(index)

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, index: Any) -> Any:
        return _samples(self.image(index))


def _save_all(image: Image.Image, file: IO[bytes], name: object) -> None:
    given = getattr(image, "encoderinfo")
    images = [image, *given.get("append_images", ())]
    if len(images) == 1 and getattr(image, "n_frames", 1) == 1:
        return _save(image, file, name)
    shown, loop = image.tell(), given.get("loop", image.info.get("loop", 0))
    pictures = _Pictures(images)
    durations = given.get("duration", pictures.durations)
    arguments = _arguments(pictures.image(0), given)
    file.write(encode_animation(pictures, durations, loop=loop, **arguments))
    image.seek(shown)


def register() -> None:
    name = SplaypixImageFile.format
    Image.register_open(name, SplaypixImageFile, lambda start: start.startswith(_SIGNATURE))
    Image.register_decoder("splaypix", _Decoder)
    Image.register_save(name, _save)
    Image.register_save_all(name, _save_all)
    Image.register_extension(name, ".spz")
    Image.register_mime(name, "image/x-splaypix")
