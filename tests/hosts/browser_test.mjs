// The page in headless Chromium. A second page frames it, drops files on it and posts what it shows.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { gzipSync } from "node:zlib";

import { scriptFor, visit } from "../../formats/plugins/wasm/chromium.mjs";

if (spawnSync("chromium", ["--version"]).error) {
  console.log("skipped: needs chromium");
  process.exit(77);
}
const fixture = (name) => readFileSync(join(process.env.FIXTURES, name));
const kinds = fixture("kinds.txt").toString().split(" ");
const turned = [1, 2, 3, 4, 5, 6, 7, 8].map((orientation) => `turned${orientation}`);

// Runs in the browser.
async function drive({ names, photos }) {
  const page = document.querySelector("iframe").contentWindow;
  const status = page.document.getElementById("status");
  const canvas = page.document.getElementById("picture");
  const until = async (text) => {
    while (!status.textContent.startsWith(text)) await new Promise((go) => setTimeout(go, 10));
  };
  const pixels = (of) => of.getContext("2d").getImageData(0, 0, of.width, of.height).data.join();
  await until("Ready");
  const shown = {};
  const drop = async (name) => {
    const dataTransfer = new page.DataTransfer();
    const bytes = await (await fetch(`/fixtures/${name}.spz`)).arrayBuffer();
    dataTransfer.items.add(new page.File([bytes], `<b>${name}`));
    page.document.body.dispatchEvent(new page.DragEvent("drop", { dataTransfer, bubbles: true }));
    await until(`<b>${name}:`);
  };
  for (const name of names) {
    await drop(name);
    shown[name] = { status: status.textContent, hidden: canvas.hidden };
    if (canvas.hidden) continue;
    // What the browser itself makes of the source.
    const png = await createImageBitmap(await (await fetch(`/fixtures/${name}.png`)).blob());
    const wanted = new OffscreenCanvas(png.width, png.height);
    wanted.getContext("2d").drawImage(png, 0, 0);
    Object.assign(shown[name], { got: pixels(canvas), wanted: pixels(wanted) });
  }
  // It plays twice, and then offers to play again.
  shown.frames = [];
  const counter = page.document.getElementById("frame");
  new MutationObserver(() => shown.frames.push(pixels(canvas))).observe(counter, { childList: true });
  await drop("sprite");
  const toggle = page.document.getElementById("toggle");
  while (toggle.textContent !== "Play") await new Promise((go) => setTimeout(go, 10));

  // Each folder serves the package to one kind of program. The decoder checks every block's checksum.
  const golden = async (name) => (await fetch(`/golden/${name}`)).arrayBuffer();
  const decoderIn = async (folder, wasm) => (await import(`/${folder}/index.js`)).load(wasm);
  const max = await golden("max-photo-yuv.spz");
  const blocking = await decoderIn("blocking");
  for (const name of photos) blocking.decode(await golden(name));
  (await decoderIn("two-files")).decode(max);
  (await decoderIn("own-module", await (await fetch("/own-module/splaypix.wasm")).arrayBuffer())).decode(max);
  const patient = await decoderIn("patient");
  await patient.prepare(max);
  window.XMLHttpRequest = undefined;
  patient.decode(max);
  (await decoderIn("cannot-block")).decode(max);
  return shown;
}

const packaged = (name) => readFileSync(join(process.env.BUILD, "wasm/package", name));
const goldenFolder = join(process.env.SOURCE, "tests/golden/files");
const photos = readdirSync(goldenFolder).filter((name) => name.includes("-photo-"));
const names = [...kinds, ...turned, "damaged"];
const downloads = {};
const shown = await visit((url) => {
  const [folder, name] = [dirname(url), basename(url)];
  if (url === "/") return `<iframe src="/index.html"></iframe>${scriptFor(drive, { names, photos })}`;
  if (folder === "/fixtures") return fixture(name);
  if (folder === "/golden") return readFileSync(join(goldenFolder, name));
  if (folder === "/two-files" && name.startsWith("splaypix-")) return undefined;
  if (![".html", ".js", ".wasm"].includes(extname(name))) return undefined;
  (downloads[folder] ??= []).push(name);
  return packaged(name);
}, 120);

for (const name of [...kinds, ...turned]) {
  assert.equal(shown[name].hidden, false, shown[name].status);
  const [got, wanted] = [shown[name].got.split(","), shown[name].wanted.split(",")];
  assert.equal(got.length, wanted.length, name);
  // A canvas premultiplies, so colours are compared weighed by alpha. Chromium cuts 16 bits to 8
  // where we round.
  const weighed = (data, i) => (i % 4 === 3 ? data[i] : (data[i] * data[i | 3]) / 255);
  const tolerance = !name.endsWith("16") ? 0 : 3;
  const wrong = got.findIndex((_, i) => Math.abs(weighed(got, i) - weighed(wanted, i)) > tolerance);
  assert.equal(wrong, -1, `${name}: sample ${wrong} is ${got[wrong]}, not ${wanted[wrong]}`);
}
const source = fixture("sprite.frames").join();
assert.ok(shown.frames.join() === `${source},${source}`, `${shown.frames.length} frames were shown`);
assert.match(shown.damaged.status, /block 0 is damaged/);
assert.equal(shown.damaged.hidden, true);

const [apart, whole] = [["splaypix-relaxed.wasm", "splaypix-max.wasm"], ["splaypix.wasm"]];
assert.deepEqual(downloads["/blocking"], ["index.js", ...apart]);
assert.deepEqual(downloads["/patient"], ["index.js", ...apart]);
assert.deepEqual(downloads["/two-files"], ["index.js", ...whole]);
assert.deepEqual(downloads["/own-module"], [...whole, "index.js"]);
assert.deepEqual(downloads["/cannot-block"], ["index.js", ...whole]);
const bytes = downloads["/"].reduce((sum, name) => sum + gzipSync(packaged(name)).length, 0);
assert.ok(bytes <= 450_000, `the page, which met no file of level max, took ${bytes} bytes gzipped`);
