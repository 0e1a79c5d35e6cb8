// Without this line, TypeScript would export the unmarked declarations too.
export {};

type Format8 = "grey8" | "rgb8" | "bgr8" | "rgba8" | "bgra8";
type Format16 = "grey16" | "rgb16" | "bgr16" | "rgba16" | "bgra16";
/** "stored" is the file's own samples, or indices; the others are scaled to their full range. */
export type Format = "stored" | Format8 | Format16;

/** Later versions may add codes. */
export type ErrorCode =
  | "invalid-argument"
  | "wrong-format"
  | "damaged"
  | "unsupported"
  | "limit"
  | "out-of-memory"
  | "internal";

export class SplaypixError extends Error {
  private constructor();
  readonly code: ErrorCode;
}

export interface Options {
  /** Which of the file's images, from 0. */
  image?: number;
  /** Over all the images in the file. By default 2^30. */
  maxPixels?: number;
}

export interface Region {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface DecodeOptions<F extends Format = Format> extends Options {
  /** By default "rgba8", which is what ImageData takes. */
  format?: F;
  region?: Region;
}

export interface Info {
  width: number;
  height: number;
  /** As stored: 1 grey or index, 2 grey and alpha, 3 RGB, 4 RGBA. */
  channels: number;
  maxval: number;
  hasAlpha: boolean;
  /** Exif's, 1 to 8. Decoding does not apply it. */
  orientation: number;
  /** By how much a colour sample may differ from the source; 0 is lossless. */
  maxError: number;
  imageCount: number;
  /** R, G, B and A of each colour. This and the next two are empty where the image has none. */
  palette: Uint8Array;
  iccProfile: Uint8Array;
  exif: Uint8Array;
}

export interface Decoded<Samples = Uint8ClampedArray | Uint16Array> {
  width: number;
  height: number;
  /** Rows without padding. */
  data: Samples;
}

export type Source = ArrayBuffer | ArrayBufferView;

/** The frames of an image, as a viewer shows them. A still has one. */
interface Animation {
  width: number;
  height: number;
  /** For each frame, in milliseconds. Browsers show a frame of up to 10 ms for 100 ms. */
  delays: number[];
  /** How often it plays. 0 is for ever. */
  loops: number;
  /** As "rgba8". Frames come in any order, but the next one in turn costs least. */
  frame(index: number): Decoded<Uint8ClampedArray>;
  /** Gives back the decoder's memory, which garbage collection does not. */
  close(): void;
}

/** The methods throw SplaypixError. */
export interface Decoder {
  info(file: Source, options?: Options): Info;
  decode(file: Source, options?: DecodeOptions<Format8>): Decoded<Uint8ClampedArray>;
  decode(file: Source, options: DecodeOptions<Format16> & { format: Format16 }): Decoded<Uint16Array>;
  decode(file: Source, options?: DecodeOptions): Decoded;
  animation(file: Source, options?: Options): Animation;
  /**
   * Loads what the file needs beyond the module, which is the data of level max. Without this, the
   * first call that needs that data blocks its thread until it has come.
   */
  prepare(file: Source, options?: Options): Promise<void>;
}

/**
 * Makes a decoder, by default from the .wasm files beside this module. `wasm` is splaypix.wasm,
 * which needs no other. A decoder keeps the memory that its largest image needed while it lives.
 */
export function load(wasm?: BufferSource | WebAssembly.Module): Promise<Decoder>;
