// The page on which to drop a file.
import { load } from "./index.js";

const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("picture"));
const chooser = /** @type {HTMLInputElement} */ (document.getElementById("chooser"));
const status = /** @type {HTMLElement} */ (document.getElementById("status"));
const controls = /** @type {HTMLElement} */ (document.getElementById("controls"));
const toggle = /** @type {HTMLElement} */ (document.getElementById("toggle"));
const counter = /** @type {HTMLElement} */ (document.getElementById("frame"));
const loading = load();
let stop = () => {};

/**
 * @param {string} text
 * @param {boolean} failed
 */
function report(text, failed) {
  status.textContent = text;
  status.classList.toggle("failed", failed);
}

/**
 * @param {ImageData} pixels
 * @param {number} orientation Exif's
 */
function drawUpright(pixels, orientation) {
  const turned = orientation >= 5;
  const flip = (orientation - 1) % 4;
  const [x, y] = [flip === 1 || flip === 2 ? -1 : 1, flip >= 2 ? -1 : 1];
  canvas.width = turned ? pixels.height : pixels.width;
  canvas.height = turned ? pixels.width : pixels.height;
  const context = canvas.getContext("2d");
  if (!context) throw new Error("the image is too large for this browser");
  context.setTransform(x, 0, 0, y, x < 0 ? canvas.width : 0, y < 0 ? canvas.height : 0);
  if (turned) context.transform(0, 1, 1, 0, 0, 0);
  const stored = Object.assign(document.createElement("canvas"), { width: pixels.width, height: pixels.height });
  stored.getContext("2d")?.putImageData(pixels, 0, 0);
  context.drawImage(stored, 0, 0);
}

/**
 * Shows the first frame at once, and the others in their time.
 * @param {ReturnType<import("./index").Decoder["animation"]>} animation
 * @param {number} orientation
 * @param {(error: unknown) => void} fail
 */
function play(animation, orientation, fail) {
  const { width, height, delays, loops } = animation;
  let [shown, due, timer] = [0, 0, 0];
  const draw = () => {
    drawUpright(new ImageData(animation.frame(shown % delays.length).data, width, height), orientation);
    counter.textContent = `frame ${(shown % delays.length) + 1} of ${delays.length}`;
  };
  const pause = () => {
    clearTimeout(timer);
    timer = 0;
    toggle.textContent = "Play";
  };
  const wait = () => {
    if (delays.length === 1 || (shown + 1) % (loops * delays.length) === 0) return pause();
    const delay = delays[shown % delays.length];
    due = Math.max(due + (delay <= 10 ? 100 : delay), performance.now());
    timer = window.setTimeout(advance, due - performance.now());
    toggle.textContent = "Pause";
  };
  const advance = () => {
    try {
      shown += 1;
      draw();
      wait();
    } catch (error) {
      fail(error);
    }
  };
  toggle.onclick = () => {
    due = performance.now();
    timer ? pause() : advance();
  };
  stop = () => {
    pause();
    animation.close();
    controls.hidden = true;
  };
  draw();
  controls.hidden = delays.length === 1;
  due = performance.now();
  wait();
}

/** @param {File | undefined} file */
async function show(file) {
  if (!file) return;
  /** @param {unknown} error */
  const fail = (error) => {
    stop();
    canvas.hidden = true;
    report(`${file.name}: ${error instanceof Error ? error.message : error}`, true);
  };
  try {
    const [decoder, bytes] = await Promise.all([loading, file.arrayBuffer()]);
    await decoder.prepare(bytes);
    stop();
    const start = performance.now();
    const { orientation } = decoder.info(bytes);
    const animation = decoder.animation(bytes);
    play(animation, orientation, fail);
    const time = (performance.now() - start).toFixed(0);
    canvas.hidden = false;
    const { width, height, delays } = animation;
    const bits = ((8 * file.size) / (width * height * delays.length)).toFixed(2);
    const more = delays.length > 1 ? `${delays.length} frames` : `decoded in ${time} ms`;
    report(`${file.name}: ${width} × ${height}, ${bits} bits a pixel, ${more}`, false);
  } catch (error) {
    fail(error);
  }
}

chooser.addEventListener("change", () => show(chooser.files?.[0]));
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  show(event.dataTransfer?.files[0]);
});
loading.then(
  () => report("Ready.", false),
  (error) => report(`The decoder did not start: ${error.message}`, true),
);
