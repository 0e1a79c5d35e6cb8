// Prints what a page downloads, and the package's speed beside Chromium's own PNG decoder.
// usage: node bench.mjs BUILD_DIR FILE.png...
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";

import { scriptFor, visit } from "./chromium.mjs";

const [build, ...paths] = process.argv.slice(2);
if (paths.length === 0) {
  console.error("usage: node bench.mjs BUILD_DIR FILE.png...");
  process.exit(2);
}
const folder = join(build, "wasm/package");
for (const name of readdirSync(folder).filter((file) => /^index\.js$|\.wasm$/.test(file))) {
  const bytes = readFileSync(join(folder, name));
  console.log(`${name}: ${bytes.length} bytes, ${gzipSync(bytes, { level: 9 }).length} gzipped`);
}

const files = { png: paths.map((path) => readFileSync(path)) };
for (const level of ["fast", "default", "max"]) {
  const words = ["encode", "--quiet", "--level", level, "-", "-o", "-"];
  files[level] = files.png.map((input) =>
    execFileSync(join(build, "bin/spz"), words, { input, maxBuffer: Infinity }),
  );
}

// Runs in the browser. Every file goes from bytes in memory to an ImageBitmap, one at a time.
async function measure({ count, levels }) {
  const ROUNDS = 5;
  const asStored = { premultiplyAlpha: "none", colorSpaceConversion: "none" };
  const get = async (url) => (await fetch(url)).arrayBuffer();
  const speed = async (kind, toSource) => {
    const all = await Promise.all(Array.from({ length: count }, (_, i) => get(`/${kind}/${i}`)));
    let best = 0;
    for (let round = 0; round < ROUNDS; ++round) {
      const start = performance.now();
      let pixels = 0;
      for (const bytes of all) {
        const bitmap = await createImageBitmap(toSource(bytes), asStored);
        pixels += bitmap.width * bitmap.height;
        bitmap.close();
      }
      best = Math.max(best, pixels / (performance.now() - start) / 1000);
    }
    return best;
  };
  const { load } = await import("/index.js");
  const decoders = [await load(), await load(await get("/splaypix.wasm"))];
  await decoders[0].prepare(await get("/max/0"));
  const speeds = { png: [await speed("png", (bytes) => new Blob([bytes], { type: "image/png" }))] };
  for (const level of levels) {
    speeds[level] = [];
    for (const decoder of decoders) {
      const toImageData = (bytes) => {
        const { data, width, height } = decoder.decode(bytes);
        return new ImageData(data, width, height);
      };
      speeds[level].push(await speed(level, toImageData));
    }
  }
  return speeds;
}

const speeds = await visit((url) => {
  if (url === "/") return scriptFor(measure, { count: paths.length, levels: Object.keys(files).slice(1) });
  const [, kind, index] = url.split("/");
  if (index !== undefined) return files[kind]?.[index];
  if (existsSync(join(folder, basename(url)))) return readFileSync(join(folder, basename(url)));
}, 3600);

console.log(execFileSync("chromium", ["--version"], { encoding: "utf8", stdio: "pipe" }).trim());
console.log("| File | Bytes | MP/s | MP/s without relaxed SIMD |\n|---|--:|--:|--:|");
for (const [kind, [usual, plain]] of Object.entries(speeds)) {
  const bytes = files[kind].reduce((sum, file) => sum + file.length, 0);
  console.log(`| ${kind} | ${bytes} | ${usual.toFixed(1)} | ${plain?.toFixed(1) ?? ""} |`);
}
