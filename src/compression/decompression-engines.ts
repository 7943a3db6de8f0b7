// This file decompresses gzip and zstd synchronously, a chunk at a time. It also checks what follows each gzip member
// or zstd frame, and detects truncated data.
import type { Gunzip, ZlibReset } from "node:zlib";
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { codedError } from "../system/errors.js";
import type { Compression } from "./extensions.js";
import { unzstd } from "./unzstd.js";
import { type DecompressionEngine, failure, NO_PROGRESS, openZlibEngine, type ZlibEngine } from "./zlib-handle.js";

/**
 * The Z_BLOCK flush mode makes zlib return after each deflate block. Node does not report the output of a failed call,
 * and this way the call that finds a bad checksum has no output to lose.
 */
const Z_BLOCK = 5;
const Z_FINISH = 4;
/**
 * zlib copies 16 bytes at a time, so it may write a little past the end of its real output. After an error, this many
 * bytes at the end of the output are therefore discarded.
 */
const OVERSHOOT = 32;
/** A zlib stream's own output buffer is never used here, so these options give it the smallest allowed size. */
const UNUSED_BUFFER = { chunkSize: 64 };

/**
 * Returns node:zlib's two APIs for decompressing a format: one creates a stream, and one takes a whole buffer. The zstd
 * API is looked up with `Reflect.get`, because the type definitions for Node 20 do not include it.
 */
function zlibApi(compression: Compression): { create(): Gunzip & ZlibReset; whole(input: Buffer): Buffer } {
  const zlib = builtin("node:zlib");
  if (compression === "gzip")
    return { create: () => zlib.createGunzip(UNUSED_BUFFER) as Gunzip & ZlibReset, whole: zlib.gunzipSync };
  const create = Reflect.get(zlib, "createZstdDecompress");
  if (create === undefined) {
    const message = `is zstd data, which needs Node 22.15 or later; this is Node ${process.versions.node}`;
    throw codedError("ERR_UNSUPPORTED_COMPRESSION", message);
  }
  // By default, zstd rejects files that were compressed with `--long=28` or above. The window limit is raised to the
  // largest that zstd allows on this architecture.
  const windowLog = process.arch === "arm" || process.arch === "ia32" ? 30 : 31;
  const options = { params: { [Reflect.get(zlib.constants, "ZSTD_d_windowLogMax")]: windowLog } };
  return {
    create: () => create({ ...options, ...UNUSED_BUFFER }),
    whole: (input) => Reflect.get(zlib, "zstdDecompressSync")(input, options),
  };
}

/**
 * Wraps a function that decompresses one block in a loop, which runs until the output is full or `capacity` bytes of
 * input are consumed. A writer that flushes after each line makes every line a block, and returning to the caller after
 * each of them would be slow.
 */
function repeatBlocks(oneBlock: DecompressionEngine["decompress"]): DecompressionEngine["decompress"] {
  return (input, atEof, output, at, capacity) => {
    let consumed = 0;
    let produced = 0;
    while (produced < capacity && consumed < capacity) {
      const next = oneBlock(view(input, consumed, input.length), atEof, output, at + produced, capacity - produced);
      consumed += next.consumed;
      produced += next.produced;
      if (next.error !== undefined) return { consumed, produced, error: next.error };
      if (next.consumed === 0 && next.produced === 0) break;
    }
    return { consumed, produced };
  };
}

function gunzip(engine: ZlibEngine): DecompressionEngine["decompress"] {
  const decompress = repeatBlocks((input, atEof, output, at, capacity) => {
    const result = engine.write(Z_BLOCK, input, output, at, capacity);
    if (result.error !== undefined) {
      const written = output.subarray(at, at + capacity).findLastIndex((byte) => byte !== 0) + 1;
      return { ...result, produced: Math.max(0, written - OVERSHOOT) };
    }
    if (result.consumed > 0 || result.produced > 0) return result;
    // Node stops decompressing at zero padding after a gzip member, so the padding is skipped here. Whatever follows it
    // must be another member.
    if (input[0] === 0) {
      const next = input.findIndex((byte) => byte !== 0);
      return { consumed: next < 0 ? input.length : next, produced: 0 };
    }
    if (input.length > 0) return failure("Z_DATA_ERROR", "other bytes follow the last member");
    return atEof ? engine.write(Z_FINISH, input, output, at, capacity) : NO_PROGRESS;
  });
  // Node does not report how much output a failed zlib call produced. The output buffer is therefore zeroed first, so
  // that after a failure the last non-zero byte shows how far the output got.
  return (input, atEof, output, at, capacity) =>
    decompress(input, atEof, output.fill(0, at, at + capacity), at, capacity);
}

/**
 * Creates the fallback decompressor for runtimes that lack zlib's private handle. It lets the input accumulate until
 * EOF, and then decompresses all of it with one call to the public API.
 */
function wholeInputEngine(compression: Compression): DecompressionEngine {
  let rest: Buffer | undefined;
  return {
    decompress(input, atEof, output, at, capacity) {
      if (rest === undefined && !atEof) return NO_PROGRESS;
      rest ??= zlibApi(compression).whole(input);
      const produced = rest.copy(output, at, 0, Math.min(capacity, rest.length));
      rest = rest.subarray(produced);
      return { consumed: input.length, produced };
    },
    close() {},
  };
}

export function openDecompressionEngine(compression: Compression): DecompressionEngine {
  const stream = zlibApi(compression).create();
  const engine = openZlibEngine(stream);
  if (engine === undefined) return wholeInputEngine(compression);
  if (compression === "gzip") return { decompress: gunzip(engine), close: engine.close };
  return {
    decompress: repeatBlocks(unzstd(engine)),
    close() {
      // On Node 22, closing a zstd stream leaves its window of up to 2 GiB for the garbage collector. Resetting the
      // stream first frees that memory immediately.
      stream.reset();
      engine.close();
    },
  };
}
