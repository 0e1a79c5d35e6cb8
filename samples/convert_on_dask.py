#!/usr/bin/python3
"""Converts a tree of PNG files to a mirrored tree of .spz files on a Dask cluster.

Run again, it skips the files that are finished. Every worker needs the splaypix package, and both
trees at the same paths. Pixels come through Pillow, so a file whose samples or frames Pillow would
not give exactly is refused; `spz encode` converts those. Sources are never deleted.
"""

import argparse
import os
import secrets
import struct
import sys
from collections import Counter
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import numpy as np
from distributed import Client, as_completed
from PIL import Image

import splaypix

BATCH = 10_000  # files that the scheduler knows of at once
GREY, PALETTE = 0, 3  # PNG's colour types


def metadata(png: bytes) -> Iterator[splaypix.Chunk]:
    offset, after_pixels = 8, False
    while png[offset + 4 : offset + 8] != b"IEND":
        size, kind = struct.unpack_from(">I4s", png, offset)
        after_pixels |= kind == b"IDAT"
        if kind not in (b"IHDR", b"IDAT", b"iDOT"):  # iDOT points into the old image data
            yield splaypix.Chunk(kind.decode(), png[offset + 8 : offset + 8 + size], after_pixels)
        offset += size + 12


def encode(png: bytes, level: splaypix.Level) -> bytes:
    with Image.open(BytesIO(png), formats=["PNG"]) as image:
        depth, colour_type = png[24:26]
        if getattr(image, "n_frames", 1) > 1 or (depth == 16 and colour_type != GREY):
            raise ValueError("Pillow does not read all of an animation or of 16-bit colour")
        pixels = np.asarray(image.convert("L") if image.mode == "1" else image)
    maxval = 2**depth - 1
    if colour_type == GREY:  # Pillow widens 16 bits to 32, and scales fewer than 8 up to 8.
        pixels = pixels.astype(np.uint16) // max(1, 255 // maxval)
    chunks = list(metadata(png))
    palette = b""
    if colour_type == PALETTE:
        found = {chunk.type: chunk.data for chunk in chunks}
        colours = np.frombuffer(found["PLTE"], np.uint8).reshape(-1, 3)
        alphas = np.frombuffer(found.get("tRNS", b"").ljust(256, b"\xff"), np.uint8)
        palette = np.column_stack([colours, alphas[: len(colours)]]).tobytes()
    data = splaypix.encode(
        pixels, level=level, maxval=maxval, palette=palette, chunks=chunks, threads=1
    )
    if not np.array_equal(splaypix.Reader(data, threads=1).decode("stored"), pixels):
        raise ValueError("the pixels did not come back")
    return data


def convert(source: Path, target: Path, level: splaypix.Level) -> str:
    """Gives "converted", "skipped" or what went wrong. A target appears whole or not at all."""
    if target.exists():
        return "skipped"
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        data = encode(source.read_bytes(), level)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except Exception as error:  # One bad file must not end the run, and Pillow raises many kinds.
        return f"{str(source)!r}: {error}"
    return "converted"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("target", type=Path)
    parser.add_argument("--scheduler", help="its address; by default a cluster on this machine")
    parser.add_argument("--level", choices=["fast", "default", "max"], default="default")
    args = parser.parse_args()
    root = args.source.resolve()
    if not root.is_dir():
        parser.error(f"{args.source} is not a folder")
    sources = sorted(path for path in root.rglob("*") if path.suffix.lower() == ".png")
    targets = [args.target.resolve() / p.relative_to(root).with_suffix(".spz") for p in sources]
    for target, count in Counter(targets).most_common(1):
        if count > 1:
            parser.error(f"several sources would become {str(target)!r}")

    tally = Counter(converted=0, skipped=0, failed=0)
    local = {} if args.scheduler else {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(args.scheduler, **local) as client:
        for start in range(0, len(sources), BATCH):
            batch = slice(start, start + BATCH)
            tasks = client.map(convert, sources[batch], targets[batch], level=args.level, pure=False)
            for _, outcome in as_completed(tasks, with_results=True):
                if outcome not in tally:
                    print(outcome, file=sys.stderr)
                tally[outcome if outcome in tally else "failed"] += 1
    print(", ".join(f"{count} {outcome}" for outcome, count in tally.items()))
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
