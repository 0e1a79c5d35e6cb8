"""usage: animation_fixtures.py SPZ FOLDER

Writes sprite.gif and fade.png, which play twice, NAME.spz from each, and NAME.frames with the
pictures that Pillow sees in the source, as RGBA in which all that is transparent is black.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageSequence

spz, folder = sys.argv[1], Path(sys.argv[2])
y, x = np.indices((70, 133))
backdrop = np.dstack([x // 9 * 16, y // 9 * 32, (x + y) % 7 // 6 * 255, x * 0 + 255]).astype(np.uint8)
pictures = [backdrop.copy() for _ in range(4)]
for number, picture in enumerate(pictures):
    picture[20:40, 10 + 25 * number : 30 + 25 * number] = (255, 60 * number, 0, 255)
timing = {"save_all": True, "duration": [100, 200, 300, 400]}
first, *rest = (Image.fromarray(picture[..., :3]) for picture in pictures)
first.save(folder / "sprite.gif", append_images=rest, loop=1, **timing)
for number, picture in enumerate(pictures):
    picture[: 10 * number, :50] = 0
first, *rest = map(Image.fromarray, pictures)
first.save(folder / "fade.png", append_images=rest, loop=2, **timing)

for source in (folder / "sprite.gif", folder / "fade.png"):
    subprocess.run([spz, "encode", "--quiet", source], check=True)
    with Image.open(source) as image:
        frames = [frame.convert("RGBA").tobytes() for frame in ImageSequence.Iterator(image)]
    source.with_suffix(".frames").write_bytes(b"".join(frames))
