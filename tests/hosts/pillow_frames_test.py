import copy
import io
import pickle
import unittest

import numpy as np
import splaypix
from PIL import Image, ImageSequence
from support import ANIMATIONS, DURATIONS, FIXTURES, HostTest, frames


def saved(image, **settings):
    file = io.BytesIO()
    image.save(file, "SPZ", save_all=True, **settings)
    return Image.open(file)


def pictures(image):
    return [np.array(frame.convert("RGBA")) for frame in ImageSequence.Iterator(image)]


class Frames(HostTest):
    def test_pillow_sees_the_sources_frames_delays_and_loops(self):
        for name in ANIMATIONS:
            with Image.open(FIXTURES / f"{name}.spz") as image:
                self.assertEqual((image.n_frames, image.is_animated, image.info["loop"]), (4, True, 2))
                for frame in (0, 1, 3, 2, 0):
                    image.seek(frame)
                    self.assertSame(image, frames(name)[frame])
                    self.assertEqual((image.tell(), image.info["duration"]), (frame, DURATIONS[frame]))
                self.assertRaises(EOFError, image.seek, 4)
                for twin in (copy.copy(image), pickle.loads(pickle.dumps(image))):
                    self.assertSame(twin, frames(name)[0])

    def test_save_all_keeps_the_frames_of_an_open_file(self):
        for source in ("sprite.gif", "fade.png", "fade.spz"):
            with Image.open(FIXTURES / source) as image:
                again = saved(image)
            self.assertSame(pictures(again), frames(source.split(".")[0]))
            self.assertEqual(again.info["duration"], DURATIONS[-1])

    def test_save_all_takes_images_durations_and_a_loop(self):
        first, *rest = map(Image.fromarray, frames("fade"))
        again = saved(first, append_images=rest, duration=1000 / 24, loop=5)
        self.assertSame(pictures(again), frames("fade"))
        self.assertEqual((again.info["duration"], again.info["loop"]), (1 / 24 * 1000, 5))
        self.assertFalse(saved(first).is_animated)
        self.assertRaises(ValueError, saved, first, append_images=[first.resize((5, 5))])
        self.assertRaises(ValueError, saved, first, append_images=rest, duration=[1, 2])

    def test_arrays_go_in_and_come_out_deep(self):
        deep = np.random.default_rng(1).integers(0, 65536, (3, 9, 7, 3), np.uint16)
        reader = splaypix.Reader(splaypix.encode_animation(deep, [0, 20, 65000]))
        player = splaypix.Player(reader)
        self.assertEqual((player.durations, player.loop), ((0, 20, 65000), 0))
        self.assertSame([player.decode(frame, "rgb16") for frame in range(3)], deep)
        self.assertSame(reader.decode(), deep[0])
        self.assertRaises(ValueError, player.decode, 3)


unittest.main()
