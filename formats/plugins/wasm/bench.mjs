// Prints the size of the WebAssembly decoder, and its speed on .spz files.
// usage: node bench.mjs PACKAGE_DIR FILE.spz...
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

const ROUNDS = 5;
const [folder, ...paths] = process.argv.slice(2);
if (paths.length === 0) {
  console.error("usage: node bench.mjs PACKAGE_DIR FILE.spz...");
  process.exit(2);
}
const wasm = readFileSync(resolve(folder, "splaypix.wasm"));
console.log(`splaypix.wasm: ${wasm.length} bytes, ${gzipSync(wasm, { level: 9 }).length} gzipped`);

const decoder = await (await import(pathToFileURL(resolve(folder, "index.js")))).load();
const files = paths.map((path) => readFileSync(path));
let best = 0;
for (let round = 0; round < ROUNDS; ++round) {
  const start = performance.now();
  const pixels = files.reduce((sum, file) => sum + decoder.decode(file).data.length / 4, 0);
  best = Math.max(best, pixels / (performance.now() - start) / 1000);
}
console.log(`${best.toFixed(1)} MP/s to RGBA, best of ${ROUNDS} rounds, Node ${process.version}`);
