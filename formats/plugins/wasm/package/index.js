// splaypix.h for JavaScript. index.d.ts describes the exports.

/** @typedef {import("./index").ErrorCode} ErrorCode */
/** @typedef {import("./index").Source} Source */
/** @typedef {import("./index").Options} Options */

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

  /** @param {WebAssembly.Exports} exports */
  constructor(exports) {
    this.#c = /** @type {Record<string, (...words: number[]) => number>} */ (exports);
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
    const status = this.#c[name](...words, this.#error);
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

/** @returns {Promise<BufferSource>} */
async function fetchModule() {
  const url = new URL("splaypix.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const files = "node:fs/promises"; // in a variable, so that bundlers for the web leave it alone
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

/** @type {import("./index").load} */
export async function load(wasm) {
  const source = wasm ?? (await fetchModule());
  const module = source instanceof WebAssembly.Module ? source : await WebAssembly.compile(source);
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

  /**
   * @template Result
   * @param {Source} file
   * @param {Options} options
   * @param {(opened: OpenFile) => Result} use
   */
  function withFile(file, options, use) {
    const opened = new OpenFile(exports);
    try {
      opened.open(file, options);
      return use(opened);
    } finally {
      opened.close();
    }
  }

  /** @type {Pick<import("./index").Decoder, "animation">} */
  const added = {
    animation: (file, options = {}) => {
      const opened = new OpenFile(exports);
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
