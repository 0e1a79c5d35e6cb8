// The page in headless Chromium. A second page frames it, drops files on it and posts what it shows.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { basename, extname, join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";

if (spawnSync("chromium", ["--version"]).error) {
  console.log("skipped: needs chromium");
  process.exit(77);
}
const fixture = (name) => readFileSync(join(process.env.FIXTURES, name));
const kinds = fixture("kinds.txt").toString().split(" ");
const turned = [1, 2, 3, 4, 5, 6, 7, 8].map((orientation) => `turned${orientation}`);

// Runs in the browser.
async function drive(names) {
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
  await fetch("/shown", { method: "POST", body: JSON.stringify(shown) });
}

const names = JSON.stringify([...kinds, ...turned, "damaged"]);
const driver = `<iframe src="/index.html"></iframe><script>onload = () => (${drive})(${names})</script>`;
const server = createServer(async (request, response) => {
  const { url } = request;
  if (url === "/shown") server.emit("shown", await json(request));
  response.setHeader("Content-Type", extname(url) === ".js" ? "text/javascript" : "text/html");
  if (url.startsWith("/fixtures/")) return response.end(fixture(basename(url)));
  if (![".html", ".js", ".wasm"].includes(extname(url))) return response.end(driver);
  response.end(readFileSync(join(process.env.BUILD, "wasm/package", basename(url))));
});
await once(server.listen(0, "127.0.0.1"), "listening");

const profile = mkdtempSync(join(tmpdir(), "splaypix-"));
const flags = `--headless --disable-gpu --disable-quic --no-first-run --disable-sync
  --disable-background-networking --disable-component-update --no-proxy-server`.split(/\s+/);
flags.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", `--user-data-dir=${profile}`);
if (process.getuid?.() === 0) flags.push("--no-sandbox");
const browser = spawn("chromium", [...flags, `http://127.0.0.1:${server.address().port}/`], {
  stdio: ["ignore", "ignore", "inherit"],
  detached: true,
});
const exited = once(browser, "exit");
try {
  const [shown] = await Promise.race([
    once(server, "shown", { signal: AbortSignal.timeout(120_000) }),
    exited.then(() => assert.fail("Chromium ended before the page was shown")),
  ]);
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
} finally {
  // The whole group, since Chromium's other processes outlive it and go on writing to the profile.
  if (browser.exitCode === null && browser.signalCode === null) process.kill(-browser.pid, "SIGKILL");
  await exited;
  server.close();
  server.closeAllConnections();
  for (let tries = 0; tries < 20 && existsSync(profile); ++tries) {
    await rm(profile, { recursive: true }).catch(() => setTimeout(200));
  }
}
