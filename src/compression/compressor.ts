// Compression a piece at a time, into one gzip member or one zstd frame.
import type { Zlib } from "node:zlib";
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { codedError } from "../system/errors.js";
import type { Compression } from "./extensions.js";
import { type Engine, openEngine } from "./zlib-handle.js";

/** After its input, a call may keep output back, give all of it, or give all of it and the ending. */
export type FlushMode = "more" | "flush" | "end";

const FORMATS = {
  gzip: { magic: [0x1f, 0x8b], modes: { more: 0, flush: 2, end: 4 } },
  zstd: { magic: [0x28, 0xb5, 0x2f, 0xfd], modes: { more: 0, flush: 1, end: 2 } },
};

/** More than zstd's largest block, so that ending a frame takes one call. A second call would begin another frame. */
const ROOM = 2 ** 18;
/** The handle counts in 32 bits. */
const LARGEST_INPUT = 2 ** 30;

/** Shared, since each piece is handed over before the next is made. */
let output: Buffer | undefined;

/** The types for Node 20 lack zstd. */
function createStream(compression: Compression): Zlib {
  const zlib = builtin("node:zlib");
  // The stream's own buffer is never used.
  const chunkSize = zlib.constants.Z_MIN_CHUNK;
  if (compression === "gzip") return zlib.createGzip({ chunkSize });
  const create = Reflect.get(zlib, "createZstdCompress");
  if (create) return create({ chunkSize, params: { [Reflect.get(zlib.constants, "ZSTD_c_checksumFlag")]: 1 } });
  const message = `Writing zstd needs Node 22.15 or later; this is Node ${process.versions.node}`;
  throw codedError("ERR_UNSUPPORTED_COMPRESSION", message);
}

export class Compressor {
  readonly compression: Compression;
  readonly #engine: Engine;
  #hasBegun = false;
  /** The magic number is written early. This many bytes of the engine's own copy of it are still to be dropped. */
  #ahead = 0;

  constructor(compression: Compression) {
    const engine = openEngine(createStream(compression));
    if (!engine) throw codedError("ERR_UNSUPPORTED_COMPRESSION", `This runtime cannot write ${compression} in pieces`);
    this.compression = compression;
    this.#engine = engine;
  }

  /** Gives the compressed bytes to `take`, which must not keep them. */
  compress(input: Uint8Array, mode: FlushMode, take: (bytes: Buffer) => void): void {
    const { magic, modes } = FORMATS[this.compression];
    if (!this.#hasBegun) {
      // The magic number goes out at once, though zstd would keep it until its first block. Else a crash could leave
      // an empty file, which passes for one with no lines.
      this.#hasBegun = true;
      this.#ahead = magic.length;
      take(Buffer.from(magic));
    }
    output ??= Buffer.allocUnsafeSlow(ROOM);
    for (let at = 0, isDone = false; !isDone; ) {
      const piece = view(input, at, Math.min(input.length, at + LARGEST_INPUT));
      const { used, made, error } = this.#engine.write(modes[mode], piece, output, 0, ROOM);
      if (error !== undefined) throw error;
      const given = Math.min(this.#ahead, made);
      this.#ahead -= given;
      if (made > given) take(view(output, given, made));
      at += used;
      isDone = at === input.length && made < ROOM;
    }
  }

  close(): void {
    this.#engine.close();
  }
}
