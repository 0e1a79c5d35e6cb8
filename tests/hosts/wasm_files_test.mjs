// The npm package where a program has only some of its files.
import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

const packaged = (name) => join(process.env.BUILD, "wasm/package", name);
const golden = (name) => readFileSync(join(process.env.SOURCE, "tests/golden/files", name));
const [usual, max] = [golden("default-photo-yuv.spz"), golden("max-photo-yuv.spz")];
const WITHOUT_MAX = ["splaypix-core.wasm", "splaypix-relaxed.wasm"];

async function copyWith(...names) {
  const folder = mkdtempSync(join(tmpdir(), "splaypix-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  for (const name of ["package.json", "index.js", ...names]) copyFileSync(packaged(name), join(folder, name));
  return { folder, ...(await import(pathToFileURL(join(folder, "index.js")))) };
}

test("splaypix.wasm alone reads level max, beside index.js or handed to load()", async () => {
  const wasm = readFileSync(packaged("splaypix.wasm"));
  const [beside, bare] = [await copyWith("splaypix.wasm"), await copyWith()];
  for (const loading of [beside.load(), bare.load(wasm), bare.load(new WebAssembly.Module(wasm))]) {
    const decoder = await loading;
    await decoder.prepare(max);
    assert.deepEqual(decoder.decode(max), decoder.decode(usual));
  }
});

test("data of level max that is missing or cut is an error, until it is there", async () => {
  const { folder, load, SplaypixError } = await copyWith(...WITHOUT_MAX);
  const decoder = await load();
  const lacks = (cause) => (error) =>
    error instanceof SplaypixError && error.code === "unsupported" && cause.test(error.message);
  await decoder.prepare(usual);
  const pixels = decoder.decode(usual);
  assert.throws(() => decoder.decode(max), lacks(/needs level max.*ENOENT.*splaypix-max\.wasm/));
  await assert.rejects(decoder.prepare(max), lacks(/ENOENT/));

  const data = readFileSync(packaged("splaypix-max.wasm"));
  writeFileSync(join(folder, "splaypix-max.wasm"), data.subarray(0, -1));
  await assert.rejects(decoder.prepare(max), lacks(/wrong size/));

  writeFileSync(join(folder, "splaypix-max.wasm"), data);
  await decoder.prepare(max);
  rmSync(join(folder, "splaypix-max.wasm"));
  assert.deepEqual(decoder.decode(max), pixels);
});

test("a player fetches the data of level max by itself", async () => {
  const decoder = await (await copyWith(...WITHOUT_MAX, "splaypix-max.wasm")).load();
  const animation = decoder.animation(max);
  assert.deepEqual(animation.frame(0), decoder.decode(usual));
  animation.close();
});

test("a stack of ordinary pages decodes, and a band image is an error that says what it holds", async () => {
  const { load, SplaypixError } = await copyWith(...WITHOUT_MAX);
  const decoder = await load();
  const stack = golden("../bands/stack-grey.spz");
  const { imageCount, width } = decoder.info(stack);
  assert.ok(imageCount > 1);
  assert.equal(decoder.decode(stack, { image: imageCount - 1 }).width, width);
  assert.throws(
    () => decoder.decode(golden("../bands/half.spz")),
    (error) => error instanceof SplaypixError && error.code === "unsupported" && /float/.test(error.message),
  );
});
