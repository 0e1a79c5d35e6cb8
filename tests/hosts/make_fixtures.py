"""usage: make_fixtures.py SPZ FOLDER

Writes NAME.png for each kind of image, NAME.spz from it, and NAME.rgba16 with the pixels that both
must show, as little-endian RGBA. Also damaged.spz, cut.spz, two.spz and profile.icc,
and what animation_fixtures.py and png_type_fixtures.py write.
"""

import shutil
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

spz, folder = sys.argv[1], Path(sys.argv[2])
shutil.rmtree(folder, ignore_errors=True)
folder.mkdir(parents=True)
random = np.random.default_rng(1)
WIDTH, HEIGHT = 133, 70


def samples(channels, depth):
    """Noisy shading on the left and flat patches on the right, so that both coders take part."""
    y, x, c = np.indices((HEIGHT, WIDTH, channels))
    shading = 0.5 + 0.4 * np.sin(x / 9 + c) * np.cos(y / 7) + random.normal(0, 0.02, x.shape)
    patches = (x // 8 + y // 5 + c) % 4 / 3
    return (np.where(x < 64, shading, patches).clip(0, 1) * (2**depth - 1)).round().astype(np.uint16)


def write(name, stored, depth, colour_type, chunks=(), shown=None):
    height, width, channels = stored.shape
    bits = np.unpackbits(stored.astype(">u2").view(np.uint8), axis=-1).reshape(height, -1, 16)
    rows = np.packbits(bits[..., -depth:].reshape(height, -1), axis=-1)
    header = struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, 0)
    data = zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows))
    png = b"\x89PNG\r\n\x1a\n"
    for kind, body in ((b"IHDR", header), *chunks, (b"IDAT", data), (b"IEND", b"")):
        png += struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
    (folder / f"{name}.png").write_bytes(png)
    if shown is None:
        full = stored * np.uint16(65535 // (2**depth - 1))
        alpha = full[..., -1] if channels % 2 == 0 else np.full((height, width), 65535)
        shown = np.dstack([full[..., [0, 1, 2] if channels > 2 else [0, 0, 0]], alpha])
    (folder / f"{name}.rgba16").write_bytes(shown.astype("<u2").tobytes())


for name, channels, colour_type in (("grey", 1, 0), ("grey_alpha", 2, 4), ("rgb", 3, 2), ("rgba", 4, 6)):
    write(name, samples(channels, 8), 8, colour_type)
    write(f"{name}16", samples(channels, 16), 16, colour_type)
write("bilevel", samples(1, 1), 1, 0)

palette = random.integers(0, 256, (16, 4), np.uint8)
indices = samples(1, 4)
plte, trns = (b"PLTE", palette[:, :3].tobytes()), (b"tRNS", palette[:, 3].tobytes())
write("palette_alpha", indices, 4, 3, [plte, trns], palette[indices[..., 0]] * np.uint16(257))
palette[:, 3] = 255
write("palette", indices, 4, 3, [plte], palette[indices[..., 0]] * np.uint16(257))

rgb = samples(3, 8)
key = rgb[-1, -1]
keyed = np.dstack([rgb, (rgb != key).any(axis=-1) * 255]) * 257
write("rgb_keyed", rgb, 8, 2, [(b"tRNS", key.astype(">u2").tobytes())], keyed)

profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
(folder / "profile.icc").write_bytes(profile)
metadata = [
    (b"iCCP", b"test\0\0" + zlib.compress(profile)),
    (b"pHYs", struct.pack(">IIB", 11811, 11811, 1)),
    (b"tEXt", b"Title\0" + b"a red kite " * 50),
]
write("profiled", rgb, 8, 2, metadata)
for orientation in range(1, 9):
    exif = Image.Exif()
    exif[0x112] = orientation
    write(f"turned{orientation}", rgb, 8, 2, [(b"eXIf", exif.tobytes()[6:])])
write("twelve_bits", samples(1, 12), 16, 0)
write("noise", random.integers(0, 256, (100, 100, 3), np.uint16), 8, 2)
(folder / "two.ppm").write_bytes(b"P6 1 1 255\n\1\2\3P6 2 1 255\n\4\5\6\7\x08\x09")
subprocess.run([spz, "encode", "--quiet", *folder.glob("*.png"), folder / "two.ppm"], check=True)

# The damage is inside a block, so the file opens and fails only in decoding.
sound = bytearray((folder / "noise.spz").read_bytes())
(folder / "cut.spz").write_bytes(sound[:-100])
sound[len(sound) // 2] ^= 1
(folder / "damaged.spz").write_bytes(sound)

for script in ("animation_fixtures.py", "png_type_fixtures.py"):
    subprocess.run([sys.executable, Path(__file__).with_name(script), spz, folder], check=True)

kinds = "grey grey_alpha rgb rgba grey16 grey_alpha16 rgb16 rgba16 bilevel palette palette_alpha rgb_keyed"
(folder / "kinds.txt").write_text(kinds)
