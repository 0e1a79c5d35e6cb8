import os
import re
import shutil
import subprocess
import time
import unittest

import numpy as np
from PIL import Image, ImageGrab, ImageOps
import splaypix
from support import BUILD, FIXTURES, HEIGHT, KINDS, SOURCE, WIDTH, HostTest, frames, need, rgba8, rgba16, run

need("Xvfb", "xdotool")
VIEWER = BUILD / "bin/spzview"
BAR = 68  # the height of the status lines
HEADLESS = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}


class Snapshots(HostTest):
    def view(self, name, *options, size=(WIDTH, HEIGHT)):
        """What is shown above the status lines, where there is just room for `size`."""
        out = self.scratch / "view.png"
        run(VIEWER, FIXTURES / f"{name}.spz", "--snapshot", out, "--force",
            "--size", f"{size[0]}x{size[1] + BAR}", *options, env=HEADLESS)  # fmt: skip
        with Image.open(out) as image:
            return np.asarray(image)[:-BAR].astype(int)

    def test_every_kind_is_shown_over_a_checkerboard(self):
        y, x, _ = np.indices((HEIGHT, WIDTH, 1))
        board = np.where((x // 8 + y // 8) % 2, 153, 204)
        for name in KINDS:
            colour, alpha = rgba8(name)[..., :3], rgba8(name)[..., 3:] / 255
            error = np.abs(self.view(name) - (colour * alpha + board * (1 - alpha)))
            self.assertLessEqual(error.max(), 0 if alpha.min() == 1 else 1, name)

    def test_a_turned_image_is_upright_and_fitted_by_a_whole_factor(self):
        with Image.open(FIXTURES / "turned6.png") as png:
            upright = np.asarray(ImageOps.exif_transpose(png))
        shown = self.view("turned6", size=(2 * HEIGHT, 2 * WIDTH))
        self.assertSame(shown, upright.repeat(2, 0).repeat(2, 1))

    def test_planes_and_the_window_show_the_samples(self):
        red, green, blue, alpha = np.moveaxis(rgba8("rgba").astype(int), -1, 0)
        for name, wanted in (("blue", blue), ("alpha", alpha), ("u", (red - green + 128).clip(0, 255))):
            self.assertSame(self.view("rgba", "--view", name)[..., 0], wanted)
        wanted = ((rgba16("twelve_bits")[..., 0] - 1000.0) / 2).clip(0, 255)
        shown = self.view("twelve_bits", "--window", "1000,1510")[..., 0]
        self.assertLessEqual(np.abs(shown - wanted).max(), 0.5)

    def view_array(self, array, *options):
        (self.scratch / "array.spz").write_bytes(splaypix.encode_bands(array))
        return self.view(self.scratch / "array", *options)

    def test_any_band_of_any_type_is_shown_through_the_window(self):
        values = np.indices((HEIGHT, WIDTH, 5)).sum(0) // 2
        for kind in "i1 u4 i8 f2 f4 f8".split():
            shown = self.view_array(values.astype(kind), "--view", "4", "--window", "-10.5,117")
            self.assertSame(shown[..., 1], 2 * values[..., 3] + 21)

    def test_the_first_window_leaves_out_no_data_and_nan_is_transparent(self):
        ramp = np.indices((HEIGHT, WIDTH))[1].clip(0, 85)
        heights = (ramp / 1000).astype("f4")
        heights[0, :2] = np.nan, -9999
        shown = self.view_array(heights)[..., 0]
        self.assertSame(shown[1:], 3 * ramp[1:])
        self.assertSame(shown[0, :2], [204, 0])

    def test_floats_in_rgb_are_shown_in_colour(self):
        self.assertSame(self.view_array(rgba8("rgb")[..., :3] / 255, "--window", "0,1"), rgba8("rgb")[..., :3])

    def test_each_explaining_view_draws_something_else(self):
        views = [self.view("rgb", "--view", name).tobytes() for name in ("image", "path", "tiles", "bits")]
        self.assertEqual(len(set(views)), 4)

    def test_the_tile_view_marks_transformed_tiles_and_no_others(self):
        y, x = np.indices((128, 256))
        pixels = np.random.default_rng(1).integers(0, 256, (128, 256, 3), dtype=np.uint8)
        pixels[:, :128] = np.dstack([2 * x, 2 * y, x + y])[:, :128]
        source, packed, out = (self.scratch / name for name in ("half.png", "half.spz", "half_view.png"))
        Image.fromarray(pixels).save(source)
        run(BUILD / "bin/spz", "encode", source, "-o", packed)
        run(VIEWER, packed, "--snapshot", out, "--size", f"256x{128 + BAR}", "--view", "tiles", env=HEADLESS)
        with Image.open(out) as image:
            marked = (np.asarray(image)[5:128:64, 50::64] == (0, 150, 60)).all(-1)
        self.assertEqual(marked.tolist(), [[True, True, False, False]] * 2)

    def test_the_released_flags_are_exactly_these(self):
        flags = set(re.findall(r"--[a-z-]+", run(VIEWER, "--help").stdout))
        released = "--force --help --max-pixels --size --snapshot --version --view --window --zoom"
        self.assertEqual(sorted(flags), released.split())
        self.assertRegex(run(VIEWER, "--version").stdout, r"^spzview \d")
        zoomed = self.view("rgb", "--zoom", "1", "--max-pixels", WIDTH * HEIGHT, size=(3 * WIDTH, 3 * HEIGHT))
        self.assertSame(zoomed[HEIGHT : 2 * HEIGHT, WIDTH : 2 * WIDTH], rgba8("rgb")[..., :3])
        for name in "image red green blue u v alpha path tiles bits".split():
            self.view("rgba", "--view", name)

    def test_failures_are_messages(self):
        good, out = FIXTURES / "rgb.spz", self.scratch / "out.png"
        (self.scratch / "\x1b[2J.spz").write_bytes(b"NGSP")
        for words, status, message in (
            ([good], 1, "no display"),
            ([FIXTURES / "damaged.spz", "--snapshot", out], 1, "damaged.spz: block 0 is damaged"),
            ([self.scratch, "--snapshot", out], 1, "?[2J.spz: not a Splaypix image"),
            ([good, "--snapshot", FIXTURES / "rgb.png"], 1, "--force"),
            ([good, "--snapshot", out, "--max-pixels", 1], 1, "limit"),
            ([good, "--view", "x"], 2, "--view is"),
        ):
            self.assertIn(message, run(VIEWER, *words, status=status, env=HEADLESS).stderr)
        self.assertFalse(out.exists())
        broken = {**HEADLESS, "QT_QPA_PLATFORM": "absent"}
        self.assertIn("cannot open the display", run(VIEWER, good, status=1, env=broken).stderr)


class RealWindow(HostTest):
    def start(self, *words, **how):
        process = subprocess.Popen(words, stderr=subprocess.DEVNULL, **how)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def wait_for_title(self, text):
        for _ in range(600):
            found = subprocess.run(
                ["xdotool", "search", "--onlyvisible", "--name", text], env=self.env, capture_output=True
            )
            if found.stdout:
                return found.stdout.split()[0].decode()
            time.sleep(0.05)
        self.fail(f"no window is called {text}")

    def setUp(self):
        super().setUp()
        server = self.start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", stdout=subprocess.PIPE)
        display = f":{int(server.stdout.readline())}"
        self.env = {**HEADLESS, "DISPLAY": display, "XDG_CONFIG_HOME": str(self.scratch)}

    def wait_for_picture(self, wanted):
        """Until the screen has `wanted` somewhere."""
        for _ in range(100):
            screen = np.asarray(ImageGrab.grab(xdisplay=self.env["DISPLAY"]))
            for y, x in np.argwhere((screen == wanted[-1, -1]).all(-1)):
                if np.array_equal(screen[y + 1 - HEIGHT : y + 1, x + 1 - WIDTH : x + 1], wanted):
                    return
            time.sleep(0.1)
        self.fail("the screen does not show the frame")

    def test_an_animation_plays_to_its_end_steps_and_plays_again(self):
        self.start(VIEWER, FIXTURES / "sprite.spz", "--size", "600x400", "--zoom", "1", env=self.env)
        window = self.wait_for_title(r"frame 4 of 4 \(paused\)")
        run("xdotool", "windowfocus", window, env=self.env)
        for key, frame in (("period", 0), ("period", 1), ("comma", 0), ("comma", 3), ("comma", 2)):
            run("xdotool", "key", key, env=self.env)
            self.wait_for_title(rf"frame {frame + 1} of 4 \(paused\)")
            self.wait_for_picture(frames("sprite")[frame, ..., :3])
        for title in ("frame . of 4, ", "paused"):
            run("xdotool", "key", "s", env=self.env)
            self.wait_for_title(title)

    def test_keys_step_through_the_bands(self):
        self.start(VIEWER, SOURCE / "tests/golden/bands/cmyk.spz", "--size", "600x400", env=self.env)
        run("xdotool", "windowfocus", self.wait_for_title("band 1 of 4"), env=self.env)
        for key, band in (("c", 2), ("x", 1), ("x", 4)):
            run("xdotool", "key", key, env=self.env)
            self.wait_for_title(f"band {band} of 4, window")

    def test_keys_and_the_wheel_work_and_a_bad_file_is_passed(self):
        for name in ("cut", "rgb", "twelve_bits"):
            shutil.copy(FIXTURES / f"{name}.spz", self.scratch)
        viewer = self.start(VIEWER, self.scratch, "--size", "600x400", env=self.env)
        window = self.wait_for_title(r"cut.spz \(1 of 3\)")
        run("xdotool", "windowfocus", window, "mousemove", "--window", window, 99, 99, env=self.env)
        used = rgba16("twelve_bits")[..., 0]
        for action, title in (
            ("key n", r"rgb.spz \(2 of 3\), 400%"),
            ("key plus", "800%"),
            ("key 1", "100%"),
            ("click 4", "125%"),
            (f"key f windowsize {window} 300 300", "200%"),
            ("key c", "plane red"),
            ("key i Page_Down", "twelve_bits.*%, window 0 to 65535"),
            ("key w", f"window {used.min()} to {used.max()}"),
            ("key BackSpace", "rgb.spz"),
        ):
            run("xdotool", *action.split(), env=self.env)
            self.wait_for_title(title)
        run("xdotool", "key", "q", env=self.env)
        self.assertEqual(viewer.wait(30), 0)


unittest.main()
