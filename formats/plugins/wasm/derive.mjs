// Makes the package's two files that no linker can.
// usage: node derive.mjs LLVM_OBJDUMP MAX_MODEL PACKAGE_DIR
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [objdump, modelPath, folder] = process.argv.slice(2);
const corePath = join(folder, "splaypix-core.wasm");
const core = readFileSync(corePath);
const HEADER_BYTES = 8;

// splaypix-max.wasm is a module of one custom section with an empty name, which holds the model.
// So servers and build scripts that pass on .wasm files pass it on too.
const model = readFileSync(modelPath);
const size = 1 + model.length;
const section = Buffer.of(0, size | 128, (size >> 7) | 128, size >> 14, 0);
const max = Buffer.concat([core.subarray(0, HEADER_BYTES), section, model]);
assert.ok(WebAssembly.validate(max));
writeFileSync(join(folder, "splaypix-max.wasm"), max);

// Where the code section's contents start.
function codeOffset() {
  const CODE = 10;
  for (let at = HEADER_BYTES; ; ) {
    const id = core.readUInt8(at++);
    let length = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      length |= (core[at] & 127) << shift;
      more = core[at++] >= 128;
    }
    if (id === CODE) return at;
    at += length;
  }
}

// splaypix-relaxed.wasm has i16x8.relaxed_q15mulr_s, which Emscripten 3.1 cannot emit, in place of
// i16x8.q15mulr_sat_s. On x86 that is one instruction for five. The two differ only for
// -32768 × -32768, which Scale() in codec/photo/lanes/lane_math-inl.h is never given.
const [SATURATING, RELAXED] = [Buffer.of(0xfd, 0x82, 0x01), Buffer.of(0xfd, 0x91, 0x02)];
const listing = execFileSync(objdump, ["-d", corePath], { encoding: "latin1", maxBuffer: 2 ** 28 });
const lines = listing.matchAll(/^ *([0-9a-f]+):.*i16x8\.q15mulr_sat_s/gm);
const places = Array.from(lines, ([, address]) => parseInt(address, 16));
assert.ok(places.length > 0);
// Versions of LLVM differ in where they count from.
const standsAt = (at) => SATURATING.equals(core.subarray(at, at + SATURATING.length));
const base = [codeOffset(), 0].find((start) => places.every((place) => standsAt(start + place)));
assert.notEqual(base, undefined);
for (const place of places) RELAXED.copy(core, base + place);
writeFileSync(join(folder, "splaypix-relaxed.wasm"), core);
