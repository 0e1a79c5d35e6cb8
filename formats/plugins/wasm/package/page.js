// The page on which to drop a file.
import { load } from "./index.js";

const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("picture"));
const chooser = /** @type {HTMLInputElement} */ (document.getElementById("chooser"));
const status = /** @type {HTMLElement} */ (document.getElementById("status"));
const loading = load();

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
async function drawUpright(pixels, orientation) {
  const turned = orientation >= 5;
  const flip = (orientation - 1) % 4;
  const [x, y] = [flip === 1 || flip === 2 ? -1 : 1, flip >= 2 ? -1 : 1];
  canvas.width = turned ? pixels.height : pixels.width;
  canvas.height = turned ? pixels.width : pixels.height;
  const context = canvas.getContext("2d");
  if (!context) throw new Error("the image is too large for this browser");
  context.setTransform(x, 0, 0, y, x < 0 ? canvas.width : 0, y < 0 ? canvas.height : 0);
  if (turned) context.transform(0, 1, 1, 0, 0, 0);
  context.drawImage(await createImageBitmap(pixels), 0, 0);
}

/** @param {File | undefined} file */
async function show(file) {
  if (!file) return;
  try {
    const [decoder, bytes] = await Promise.all([loading, file.arrayBuffer()]);
    const start = performance.now();
    const { width, height, data } = decoder.decode(bytes);
    const time = (performance.now() - start).toFixed(0);
    await drawUpright(new ImageData(data, width, height), decoder.info(bytes).orientation);
    canvas.hidden = false;
    const bits = ((8 * file.size) / (width * height)).toFixed(2);
    report(`${file.name}: ${width} × ${height}, ${bits} bits a pixel, decoded in ${time} ms`, false);
  } catch (error) {
    canvas.hidden = true;
    report(`${file.name}: ${error instanceof Error ? error.message : error}`, true);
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
