import type { Zlib } from "node:zlib";
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { codedError } from "../system/errors.js";
import type { Compression } from "./extensions.js";
import { openZlibEngine, type ZlibEngine } from "./zlib-handle.js";

/**
 * FlushMode says how much output a `compress` call must produce. With "more" the compressor may hold some back, "flush"
 * produces all of it, and "end" also writes the trailer.
 */
export type FlushMode = "more" | "flush" | "end";

const FORMATS = {
  gzip: { magic: [0x1f, 0x8b], modes: { more: 0, flush: 2, end: 4 } },
  zstd: { magic: [0x28, 0xb5, 0x2f, 0xfd], modes: { more: 0, flush: 1, end: 2 } },
};

/**
 * The compressor's output buffer is larger than zstd's largest block, so that ending a frame takes one call. A second
 * call would start a new frame.
 */
const OUTPUT_CAPACITY = 2 ** 18;
/** Input is passed to zlib in chunks of at most this size, because its native handle stores lengths in 32 bits. */
const MAX_INPUT_SIZE = 2 ** 30;

/** All compressors share one output buffer. That is safe because each chunk is consumed before the next is produced. */
let output: Buffer | undefined;

/**
 * Creates a gzip or zstd compression stream. The zstd API is looked up with `Reflect.get`, because the type definitions
 * for Node 20 do not include it.
 */
function createStream(compression: Compression): Zlib {
  const zlib = builtin("node:zlib");
  // The zlib stream gets the smallest chunk size, because its own output buffer is never used.
  const chunkSize = zlib.constants.Z_MIN_CHUNK;
  if (compression === "gzip") return zlib.createGzip({ chunkSize });
  const create = Reflect.get(zlib, "createZstdCompress");
  if (create) return create({ chunkSize, params: { [Reflect.get(zlib.constants, "ZSTD_c_checksumFlag")]: 1 } });
  const message = `Writing zstd needs Node 22.15 or later; this is Node ${process.versions.node}`;
  throw codedError("ERR_UNSUPPORTED_COMPRESSION", message);
}

/** Compressor compresses data synchronously, a chunk at a time, into one gzip member or one zstd frame. */
export class Compressor {
  readonly compression: Compression;
  readonly #engine: ZlibEngine;
  #hasBegun = false;
  /**
   * The compressor writes the format's magic number early, so zlib's own copy of it must be dropped from the output.
   * This field counts the bytes of that copy that are still to be dropped.
   */
  #magicToSkip = 0;

  constructor(compression: Compression) {
    const engine = openZlibEngine(createStream(compression));
    if (!engine) throw codedError("ERR_UNSUPPORTED_COMPRESSION", `This runtime cannot write ${compression} in pieces`);
    this.compression = compression;
    this.#engine = engine;
  }

  /**
   * Compresses `input` and passes each chunk of the result to `onOutput`. The callback must not keep a chunk, because
   * its memory is reused.
   */
  compress(input: Uint8Array, mode: FlushMode, onOutput: (bytes: Buffer) => void): void {
    const { magic, modes } = FORMATS[this.compression];
    if (!this.#hasBegun) {
      // The magic number is written immediately, although zstd would hold it back until its first block. Otherwise a
      // crash could leave an empty file, which would look like a valid file with no lines.
      this.#hasBegun = true;
      this.#magicToSkip = magic.length;
      onOutput(Buffer.from(magic));
    }
    output ??= Buffer.allocUnsafeSlow(OUTPUT_CAPACITY);
    for (let at = 0, isDone = false; !isDone; ) {
      const chunk = view(input, at, Math.min(input.length, at + MAX_INPUT_SIZE));
      const { consumed, produced, error } = this.#engine.write(modes[mode], chunk, output, 0, OUTPUT_CAPACITY);
      if (error !== undefined) throw error;
      const skipped = Math.min(this.#magicToSkip, produced);
      this.#magicToSkip -= skipped;
      if (produced > skipped) onOutput(view(output, skipped, produced));
      at += consumed;
      isDone = at === input.length && produced < OUTPUT_CAPACITY;
    }
  }

  close(): void {
    this.#engine.close();
  }
}
