"""usage: png_type_fixtures.py SPZ FOLDER

Writes types/NAME.png for each colour type and depth of PNG, with and without tRNS, and NAME.spz from
each. Also ten_bits.spz, whose samples have no depth of PNG, and ten_bits.png with them scaled.
"""

import struct
import subprocess
import sys
import zlib
from pathlib import Path

import numpy as np

spz, folder = sys.argv[1], Path(sys.argv[2]) / "types"
folder.mkdir()
random = np.random.default_rng(2)


def write(name, samples, depth, colour_type, chunks=()):
    height, width, _ = samples.shape
    bits = samples[..., None] >> np.arange(depth)[::-1] & 1
    rows = np.pad(np.packbits(bits.reshape(height, -1), axis=-1), ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, 0)
    parts = ((b"IHDR", header), *chunks, (b"IDAT", zlib.compress(rows.tobytes())), (b"IEND", b""))
    body = (struct.pack(f">I4s{len(data)}sI", len(data), kind, data, zlib.crc32(kind + data)) for kind, data in parts)
    (folder / f"{name}.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(body))


for colour_type, channels, depths in (
    (0, 1, (1, 2, 4, 8, 16)), (2, 3, (8, 16)), (3, 1, (1, 2, 4, 8)), (4, 2, (8, 16)), (6, 4, (8, 16))
):  # fmt: skip
    for depth in depths:
        name, samples = f"type{colour_type}_{depth}", random.integers(0, 2**depth, (9, 13, channels))
        palette = [(b"PLTE", random.bytes(3 * 2**depth))] if colour_type == 3 else []
        write(name, samples, depth, colour_type, palette)
        if palette:
            write(f"{name}_trns", samples, depth, 3, [*palette, (b"tRNS", random.bytes(2**depth - 1))])
            write(f"{name}_opaque", samples, depth, 3, [*palette, (b"tRNS", b"\xff")])
        elif channels % 2 == 1:
            write(f"{name}_trns", samples, depth, colour_type, [(b"tRNS", samples[4, 5].astype(">u2").tobytes())])
# Rows that are longer than a block of deflate.
write("long_rows", np.arange(2 * 8200 * 4).reshape(2, 8200, 4), 16, 6)

samples = random.integers(0, 1024, (9, 13, 3))
ten_bits = folder / "ten_bits.ppm"
ten_bits.write_bytes(b"P6 13 9 1023\n" + samples.astype(">u2").tobytes())
subprocess.run([spz, "encode", "--quiet", *folder.glob("*.png"), ten_bits], check=True)
write("ten_bits", (samples * 65535 + 511) // 1023, 16, 2)
