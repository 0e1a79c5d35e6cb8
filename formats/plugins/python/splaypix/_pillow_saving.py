"""The half of the Pillow plugin that saves."""

import struct
from collections.abc import Sequence
from typing import IO, Any

import numpy as np
from PIL import Image

from ._arrays import Chunk, Pixels
from ._bands import encode_pages
from ._encoding import encode
from ._frames import encode_animation

INCHES_PER_METRE = 1 / 0.0254
# The modes that `bands=True` saves as they are. NumPy gets LAB with the signs that TIFF has.
_BAND_MODELS = {"I": "grey", "F": "grey", "CMYK": "cmyk", "LAB": "lab"}


def _palette(image: Image.Image, transparency: Any) -> bytes:
    rgba = bytearray(image.getpalette("RGBA") or b"")
    if isinstance(transparency, int):
        transparency = b"\xff" * transparency + b"\0"
    for index, alpha in zip(range(len(rgba) // 4), transparency or b""):
        rgba[4 * index + 3] = alpha
    return bytes(rgba or b"\0\0\0\xff")


def _samples(image: Image.Image) -> Pixels:
    advice = "; pass bands=True" if image.mode in _BAND_MODELS else ""
    if image.mode not in ("1", "L", "LA", "P", "RGB", "RGBA", "I", "I;16", "I;16B", "I;16L"):
        raise OSError(f"cannot write mode {image.mode} as SPZ{advice}")
    pixels = np.asarray(image)
    if image.mode == "I":
        if pixels.min() < 0 or pixels.max() > 65535:
            raise OSError(f"cannot write samples outside 0 to 65535 as SPZ{advice}")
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
        per_metre = (round(float(n) * INCHES_PER_METRE) for n in dpi)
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


def _is_bands(image: Image.Image, given: dict[str, Any]) -> bool:
    return image.mode in _BAND_MODELS and {**image.info, **given}.get("bands") is True


def _band_arguments(image: Image.Image, given: dict[str, Any]) -> dict[str, Any]:
    return {**_arguments(image, {**given, "transparency": None}), "model": _BAND_MODELS[image.mode]}


def save(image: Image.Image, file: IO[bytes], _name: object) -> None:
    given = getattr(image, "encoderinfo")
    if _is_bands(image, given):
        file.write(encode_pages([np.asarray(image)], **_band_arguments(image, given)))
    else:
        file.write(encode(_samples(image), **_arguments(image, given)))


class _Pictures(Sequence[Pixels]):
    """All frames of some images in one mode, made one at a time as they are asked for."""

    def __init__(self, images: Sequence[Image.Image], as_bands: bool) -> None:
        self._as_bands = as_bands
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
        is_deep = as_bands or any(mode.startswith(("I", "F")) for mode, _, _ in kinds)
        if len(kinds) > 1 and is_deep:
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
        return np.asarray(self.image(index)) if self._as_bands else _samples(self.image(index))


def save_all(image: Image.Image, file: IO[bytes], name: object) -> None:
    given = getattr(image, "encoderinfo")
    images = [image, *given.get("append_images", ())]
    if len(images) == 1 and getattr(image, "n_frames", 1) == 1:
        return save(image, file, name)
    shown, loop = image.tell(), given.get("loop", image.info.get("loop", 0))
    as_bands = _is_bands(image, given)
    pictures = _Pictures(images, as_bands)
    if as_bands:
        file.write(encode_pages(pictures, **_band_arguments(pictures.image(0), given)))
    else:
        durations = given.get("duration", pictures.durations)
        arguments = _arguments(pictures.image(0), given)
        file.write(encode_animation(pictures, durations, loop=loop, **arguments))
    image.seek(shown)
