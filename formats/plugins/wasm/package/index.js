// splaypix.h for JavaScript. index.d.ts describes the exports.

/** @typedef {import("./index").ErrorCode} ErrorCode */
/** @typedef {import("./index").Source} Source */
/** @typedef {import("./index").Options} Options */
/** @typedef {Record<string, (...words: number[]) => number>} Functions */

// In the order of splaypix_format, and by splaypix_status.
const FORMATS = [
  "stored",
  ...[8, 16].flatMap((bits) => ["grey", "rgb", "bgr", "rgba", "bgra"].map((name) => name + bits)),
];
/** @type {Record<number, ErrorCode>} */
const CODES = {
  1: "invalid-argument",
  2: "wrong-format",
  3: "damaged",
  4: "unsupported",
  5: "limit",
  8: "out-of-memory",
};
const [ICC_PROFILE, EXIF, PALETTE] = [0, 1, 2];
const ERROR_WORDS = 64;
const INFO_WORDS = 10;
const LARGEST_ALLOCATION = 2 ** 31 - 1;
const BYTES_BEFORE_MAX_MODEL = 13;
// A module with one function, which applies i16x8.relaxed_q15mulr_s to its argument.
const RELAXED_SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 6, 1, 96, 1, 123, 1, 123, 3, 2, 1, 0, 10, 11, 1, 9, 0, 32, 0, 32, 0,
  253, 145, 2, 11,
];

export class SplaypixError extends Error {
  /**
   * @param {ErrorCode} code
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.name = "SplaypixError";
    this.code = code;
  }
}

/**
 * WebAssembly would wrap or truncate the number without a word.
 * @param {string} name
 * @param {number} value
 */
function unsigned(name, value, limit = 2 ** 32) {
  if (Number.isInteger(value) && value >= 0 && value < limit) return value;
  throw new SplaypixError("invalid-argument", `${name} is not a whole number in range: ${value}`);
}

/** The model of level max, for a module that was linked without it. */
class MaxModel {
  #url = new URL("splaypix-max.wasm", import.meta.url);
  /** @type {Promise<void> | undefined} */
  #loading;
  #c;
  #memory;
  #readNow;

  /**
   * @param {WebAssembly.Exports} exports
   * @param {(url: URL) => Uint8Array} readNow
   */
  constructor(exports, readNow) {
    this.#c = /** @type {Functions} */ (exports);
    this.#memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.#readNow = readNow;
  }

  load() {
    this.#loading ??= read(this.#url)
      .then((file) => this.#handOver(file))
      .catch((error) => this.#fail(error));
    return this.#loading;
  }

  /** Returns whether the last call failed for want of the model, which it then has. */
  loadNowIfMissed() {
    if (!this.#c.splaypix_missed_max_model()) return false;
    try {
      this.#handOver(this.#readNow(this.#url));
    } catch (error) {
      this.#fail(error);
    }
    return true;
  }

  /** @param {Uint8Array} file */
  #handOver(file) {
    const model = file.subarray(BYTES_BEFORE_MAX_MODEL);
    const address = this.#c.malloc(model.length);
    if (address === 0) throw new SplaypixError("out-of-memory", "cannot allocate the data of level max");
    new Uint8Array(this.#memory.buffer, address, model.length).set(model);
    if (this.#c.splaypix_set_max_model(address, model.length)) return;
    this.#c.free(address);
    throw new Error(`${this.#url} has the wrong size`);
  }

  /** @param {unknown} error */
  #fail(error) {
    this.#loading = undefined;
    if (error instanceof SplaypixError) throw error;
    const cause = error instanceof Error ? error.message : error;
    throw new SplaypixError("unsupported", `the file needs level max, whose data did not load: ${cause}`);
  }
}

/** One open file, and all that is allocated for it in the module's memory. */
class OpenFile {
  /** @type {number[]} */
  #allocations = [];
  #reader = 0;
  #player = 0;
  #image = 0;
  #options = 0;
  #error = 0;
  #c;
  #memory;
  #maxModel;

  /**
   * @param {WebAssembly.Exports} exports
   * @param {MaxModel | undefined} maxModel
   */
  constructor(exports, maxModel) {
    this.#maxModel = maxModel;
    this.#c = /** @type {Functions} */ (exports);
    this.#memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  }

  /**
   * @param {Source} file
   * @param {Options} options
   */
  open(file, { image = 0, maxPixels = 0 }) {
    if (!ArrayBuffer.isView(file) && !(file instanceof ArrayBuffer)) {
      throw new SplaypixError("invalid-argument", "the file must be an ArrayBuffer or a view");
    }
    const bytes = ArrayBuffer.isView(file)
      ? new Uint8Array(file.buffer, file.byteOffset, file.byteLength)
      : new Uint8Array(file);
    const limit = unsigned("maxPixels", maxPixels, Infinity);
    this.#image = unsigned("image", image);
    this.#error = this.#allocate(4 * ERROR_WORDS);
    // The start of splaypix_options: size, threads, level, padding and the 64-bit max_pixels.
    this.#options = this.#struct([24, 1, 0, 0, limit % 2 ** 32, Math.floor(limit / 2 ** 32)]);
    const data = this.#allocate(bytes.length);
    this.#bytes(data, bytes.length).set(bytes);
    const reader = this.#struct([0]);
    this.#call("splaypix_open", data, bytes.length, this.#options, reader);
    [this.#reader] = this.#words(reader, 1);
  }

  close() {
    this.#c.splaypix_close_player(this.#player);
    this.#c.splaypix_close(this.#reader);
    for (const address of this.#allocations.splice(0)) this.#c.free(address);
    this.#player = this.#reader = 0;
  }

  prepare() {
    if (this.#maxModel && this.#c.splaypix_may_miss_max_model(this.#reader)) return this.#maxModel.load();
  }

  /** @returns {ReturnType<import("./index").Decoder["animation"]>} */
  animation() {
    const found = this.#struct([0]);
    this.#call("splaypix_open_player", this.#reader, this.#image, found);
    [this.#player] = this.#words(found, 1);
    const delays = Array.from({ length: this.#c.splaypix_frame_count(this.#player) }, (_, frame) => {
      this.#call("splaypix_get_delay", this.#player, frame, found);
      const [fraction] = this.#words(found, 1);
      return (1000 * (fraction & 0xffff)) / (fraction >>> 16);
    });
    const [, width, height] = this.#words(this.#header(), INFO_WORDS);
    const size = 4 * width * height;
    let pixels = 0;
    return {
      ...{ width, height, delays, loops: this.#c.splaypix_play_count(this.#player) >>> 0 },
      frame: (frame) => {
        if (this.#player === 0) throw new SplaypixError("invalid-argument", "the animation is closed");
        pixels ||= this.#allocate(size);
        const output = [FORMATS.indexOf("rgba8"), pixels, size, 0, this.#options];
        this.#call("splaypix_decode_frame", this.#player, unsigned("frame", frame), ...output);
        return { width, height, data: new Uint8ClampedArray(this.#bytes(pixels, size).slice().buffer) };
      },
      close: () => this.close(),
    };
  }

  /** @returns {import("./index").Info} */
  info() {
    const [, width, height, channels, maxval, , alpha, orientation, maxError] = this.#words(
      this.#header(),
      INFO_WORDS,
    );
    return {
      ...{ width, height, channels, maxval, hasAlpha: alpha !== 0, orientation, maxError },
      imageCount: this.#c.splaypix_image_count(this.#reader),
      palette: this.#metadata(PALETTE),
      iccProfile: this.#metadata(ICC_PROFILE),
      exif: this.#metadata(EXIF),
    };
  }

  /**
   * @param {import("./index").DecodeOptions} options
   * @returns {import("./index").Decoded}
   */
  decode({ format = "rgba8", region }) {
    const number = FORMATS.indexOf(format);
    if (number < 0) throw new SplaypixError("invalid-argument", `unknown format ${format}`);
    const header = this.#header();
    const [, fullWidth, fullHeight, , maxval] = this.#words(header, INFO_WORDS);
    const { x, y, width, height } = region ?? { x: 0, y: 0, width: fullWidth, height: fullHeight };
    const rect = this.#struct([x, y, width, height].map((n) => unsigned("the region", n)));
    const count = Math.min(width, fullWidth) * Math.min(height, fullHeight);
    const size = count * this.#c.splaypix_pixel_size(number, header);
    const pixels = this.#allocate(size);
    const output = [number, pixels, size, 0];
    this.#call("splaypix_decode", this.#reader, this.#image, rect, ...output, this.#options);
    const { buffer } = this.#bytes(pixels, size).slice();
    const deep = format === "stored" ? maxval > 255 : format.endsWith("16");
    return { width, height, data: deep ? new Uint16Array(buffer) : new Uint8ClampedArray(buffer) };
  }

  #header() {
    const header = this.#struct([4 * INFO_WORDS, ...new Array(INFO_WORDS - 1).fill(0)]);
    this.#call("splaypix_get_info", this.#reader, this.#image, header);
    return header;
  }

  /** @param {number} which */
  #metadata(which) {
    const found = this.#struct([0, 0]);
    this.#call("splaypix_get_metadata", this.#reader, this.#image, which, found);
    const [data, size] = this.#words(found, 2);
    return this.#bytes(data, size).slice();
  }

  /**
   * @param {string} name
   * @param {number[]} words
   */
  #call(name, ...words) {
    const call = () => this.#c[name](...words, this.#error);
    let status = call();
    if (status !== 0 && this.#maxModel?.loadNowIfMissed()) status = call();
    if (status === 0) return;
    const text = this.#bytes(this.#error + 4, 4 * ERROR_WORDS - 4);
    const message = new TextDecoder().decode(text.subarray(0, text.indexOf(0)));
    throw new SplaypixError(CODES[status] ?? "internal", message);
  }

  /** @param {number} size */
  #allocate(size) {
    const address = size <= LARGEST_ALLOCATION ? this.#c.malloc(Math.max(size, 1)) : 0;
    if (address === 0) throw new SplaypixError("out-of-memory", `cannot allocate ${size} bytes`);
    this.#allocations.push(address);
    return address;
  }

  /** @param {number[]} words */
  #struct(words) {
    const address = this.#allocate(4 * words.length);
    this.#words(address, words.length).set(words);
    return address;
  }

  // Any call into the module may move its memory, so views are made afresh.

  /**
   * @param {number} address
   * @param {number} count
   */
  #words(address, count) {
    return new Uint32Array(this.#memory.buffer, address, count);
  }

  /**
   * @param {number} address
   * @param {number} size
   */
  #bytes(address, size) {
    return new Uint8Array(this.#memory.buffer, address, size);
  }
}

function nodeFiles() {
  const files = "node:fs"; // in a variable, so that bundlers for the web leave it alone
  return import(/* webpackIgnore: true */ /* @vite-ignore */ files);
}

/**
 * @param {URL} url
 * @returns {Promise<Uint8Array>}
 */
async function read(url) {
  if (url.protocol === "file:") return (await nodeFiles()).promises.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${response.statusText}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** @param {URL} url */
function requestNow(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  // A page may wait only for text. In this encoding each byte is the low byte of one character.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`${url}: ${request.status} ${request.statusText}`);
  const text = request.responseText;
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
}

/**
 * How to read a file without giving way, which a service worker, for one, cannot.
 * @param {URL} url
 * @returns {Promise<((url: URL) => Uint8Array) | undefined>}
 */
async function blockingReader(url) {
  if (url.protocol === "file:") return (await nodeFiles()).readFileSync;
  const policy = /** @type {any} */ (globalThis).document?.featurePolicy;
  if (typeof XMLHttpRequest !== "undefined" && policy?.allowsFeature("sync-xhr") !== false) return requestNow;
}

/**
 * decode() gives its result at once, also for a file of level max. So the model is left out only
 * where it can be read at once. Bundlers look for each URL in just this form.
 * @returns {Promise<{ module: WebAssembly.Module, readNow?: (url: URL) => Uint8Array }>}
 */
async function findModule() {
  const url = WebAssembly.validate(Uint8Array.from(RELAXED_SIMD_PROBE))
    ? new URL("splaypix-relaxed.wasm", import.meta.url)
    : new URL("splaypix-core.wasm", import.meta.url);
  const readNow = await blockingReader(url);
  try {
    if (readNow) return { module: await WebAssembly.compile(await read(url)), readNow };
  } catch {
    // A site may have copied, or cached, only the module that holds everything.
  }
  return { module: await WebAssembly.compile(await read(new URL("splaypix.wasm", import.meta.url))) };
}

/** @type {import("./index").load} */
export async function load(wasm) {
  const { module, readNow } = wasm
    ? { module: wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm), readNow: undefined }
    : await findModule();
  // The C library asks for system calls, but makes one only on its way to aborting.
  /** @type {Record<string, Record<string, () => void>>} */
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = () => {
      if (name === "emscripten_notify_memory_growth") return;
      throw new SplaypixError("internal", `the decoder stopped in ${name}`);
    };
  }
  const { exports } = await WebAssembly.instantiate(module, imports);
  /** @type {() => void} */ (exports._initialize)();
  const maxModel = readNow && new MaxModel(exports, readNow);

  /**
   * @template Result
   * @param {Source} file
   * @param {Options} options
   * @param {(opened: OpenFile) => Result} use
   */
  function withFile(file, options, use) {
    const opened = new OpenFile(exports, maxModel);
    try {
      opened.open(file, options);
      return use(opened);
    } finally {
      opened.close();
    }
  }

  /** @type {Pick<import("./index").Decoder, "animation" | "prepare">} */
  const added = {
    prepare: async (file, options = {}) => withFile(file, options, (opened) => opened.prepare()),
    animation: (file, options = {}) => {
      const opened = new OpenFile(exports, maxModel);
      try {
        opened.open(file, options);
        return opened.animation();
      } catch (error) {
        opened.close();
        throw error;
      }
    },
  };
  /** @type {Pick<import("./index").Decoder, "info" | "decode">} */
  const released = {
    info: (file, options = {}) => withFile(file, options, (opened) => opened.info()),
    /** @type {(file: Source, options?: import("./index").DecodeOptions) => any} */
    decode: (file, options = {}) => withFile(file, options, (opened) => opened.decode(options)),
  };
  // A decoder's own keys are as released, so later methods are inherited.
  return Object.assign(Object.create(added), released);
}
