// The npm package, packed and installed as a user gets it.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

function install(folder) {
  if (spawnSync("npm", ["--version"]).error) {
    test.skip("the package is packed and installed (needs npm)");
    return join(folder, "index.js");
  }
  const project = mkdtempSync(join(tmpdir(), "splaypix-"));
  process.on("exit", () => rmSync(project, { recursive: true }));
  const quietly = ["--offline", "--silent", "--no-update-notifier", "--cache", join(project, "cache")];
  const npm = (...words) =>
    execFileSync("npm", [...words, ...quietly], { cwd: project, encoding: "utf8" }).trim();
  mkdirSync(join(project, "node_modules"));
  npm("install", "--no-audit", `./${npm("pack", folder)}`);
  return createRequire(join(project, "main.js")).resolve("splaypix");
}

const entry = install(join(process.env.BUILD, "wasm/package"));
const { load, SplaypixError } = await import(pathToFileURL(entry));

const fixture = (name) => readFileSync(join(process.env.FIXTURES, name));
const rgba16 = (name) => new Uint16Array(new Uint8Array(fixture(`${name}.rgba16`)).buffer);
const decoder = await load();

// Programs rely on all of this. It may grow, but nothing may go or change.
test("an animation gives the source's frames, delays and loops", () => {
  for (const name of ["sprite", "fade"]) {
    const animation = decoder.animation(fixture(`${name}.spz`));
    assert.deepEqual([animation.delays, animation.loops], [[100, 200, 300, 400], 2]);
    const size = 4 * animation.width * animation.height;
    for (const frame of [0, 1, 3, 2]) {
      const wanted = fixture(`${name}.frames`).subarray(frame * size, (frame + 1) * size);
      assert.ok(wanted.equals(new Uint8Array(animation.frame(frame).data)), `${name} ${frame}`);
    }
    assert.throws(() => animation.frame(4), { code: "invalid-argument" });
    animation.close();
    animation.close();
    assert.throws(() => animation.frame(0), /closed/);
  }
});

test("the golden animations of 8 bits show their pictures", () => {
  const golden = (name) => readFileSync(join(process.env.SOURCE, "tests/golden/frames", name));
  const lines = golden("hashes.txt").toString().trim().split("\n").map((line) => line.split(" "));
  const chosen = lines.filter(([name]) => decoder.info(golden(name)).maxval === 255);
  assert.ok(chosen.length >= 8);
  for (const [name, , , pictures] of chosen) {
    const animation = decoder.animation(golden(name));
    let hash = 0xcbf29ce484222325n;
    for (const frame of animation.delays.keys()) {
      for (const byte of animation.frame(frame).data) {
        hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
      }
    }
    animation.close();
    assert.equal(hash, BigInt(`0x${pictures}`), name);
  }
});

test("the exports are those that were released", async () => {
  const text = (name) => readFileSync(join(dirname(entry), name), "utf8");
  const keys = (object) => Object.keys(object).sort().join(" ");
  assert.equal(keys(JSON.parse(text("package.json")).exports), ". ./splaypix.wasm");
  assert.equal(keys(await import(pathToFileURL(entry))), "SplaypixError load");
  assert.equal(keys(decoder), "decode info");
  assert.equal(keys(decoder.decode(fixture("rgb.spz"))), "data height width");
  assert.equal(
    keys(decoder.info(fixture("rgb.spz"))),
    "channels exif hasAlpha height iccProfile imageCount maxError maxval orientation palette width",
  );
  assert.equal(
    text("index.d.ts").match(/(?<=^export \w+ )\w+/gm).sort().join(" "),
    "DecodeOptions Decoded Decoder ErrorCode Format Info Options Region Source SplaypixError load",
  );
});

test("every kind gives the source's pixels", () => {
  for (const name of fixture("kinds.txt").toString().split(" ")) {
    const file = fixture(`${name}.spz`);
    assert.deepEqual(decoder.decode(file, { format: "rgba16" }).data, rgba16(name), name);
    const data = Uint8ClampedArray.from(rgba16(name), (sample) => sample / 257);
    assert.deepEqual(decoder.decode(file), { width: 133, height: 70, data }, name);
  }
});

test("every level decodes, over several blocks and as memory grows", () => {
  const [width, height] = [2100, 400];
  const texture = fixture("rgb.rgba16");
  const grey = Uint8ClampedArray.from({ length: width * height }, (_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    return texture[8 * ((y % 70) * 133 + (x % 64)) + 1] + ((x * x * y) % 7);
  });
  const input = Buffer.concat([Buffer.from(`P5 ${width} ${height} 255\n`), Buffer.from(grey)]);
  for (const level of ["fast", "default", "tuned", "max"]) {
    const words = ["encode", "--quiet", "--level", level, "-", "-o", "-"];
    const file = execFileSync(join(process.env.BUILD, "bin/spz"), words, { input });
    assert.deepEqual(decoder.decode(file, { format: "stored" }).data, grey, level);
    assert.equal(decoder.decode(file, { format: "rgba16" }).data.at(-2), 257 * grey.at(-1));
  }
});

test("the golden files decode to their hashes", () => {
  const folder = join(process.env.SOURCE, "tests/golden/files");
  const lines = readFileSync(join(folder, "hashes.txt"), "utf8").trim().split("\n");
  const images = lines.map((line) => line.split(/ +/)).filter(([name]) => name.endsWith(".spz"));
  assert.ok(images.length > 80);
  for (const [name, , wanted] of images) {
    const file = readFileSync(join(folder, name));
    let hash = 0xcbf29ce484222325n;
    for (let image = 0; image < decoder.info(file).imageCount; ++image) {
      const { data } = decoder.decode(file, { image, format: "stored" });
      for (const byte of new Uint8Array(data.buffer, data.byteOffset, data.byteLength)) {
        hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
      }
    }
    assert.equal(hash, BigInt(`0x${wanted}`), name);
  }
});

test("a region, a second image and the metadata are reached", () => {
  const region = { x: 1, y: 0, width: 1, height: 1 };
  const { data } = decoder.decode(fixture("two.spz"), { image: 1, region, format: "bgr8" });
  assert.deepEqual([...data], [9, 8, 7]);
  assert.equal(decoder.info(fixture("two.spz")).imageCount, 2);
  assert.equal(decoder.info(fixture("turned6.spz")).orientation, 6);
  const { iccProfile } = decoder.info(fixture("profiled.spz"));
  assert.deepEqual(Buffer.from(iccProfile), fixture("profile.icc"));
});

test("failures are errors with a code, and the decoder lives on", () => {
  const fails = (code, name, options) =>
    assert.throws(
      () => decoder.decode(fixture(name), options),
      (error) => error instanceof SplaypixError && error.code === code && error.message !== "",
    );
  for (let round = 0; round < 500; ++round) fails("damaged", "damaged.spz");
  fails("damaged", "cut.spz");
  fails("wrong-format", "rgb.png");
  fails("limit", "rgb.spz", { maxPixels: 100 });
  fails("invalid-argument", "rgb.spz", { region: { x: 2 ** 32, y: 0, width: 1, height: 1 } });
  assert.equal(decoder.decode(fixture("rgb.spz")).width, 133);
});
