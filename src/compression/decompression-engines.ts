// Decompression a piece at a time: where the members end, what may follow them, and whether they are cut short.
import type { Gunzip, ZlibReset } from "node:zlib";
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { codedError } from "../system/errors.js";
import type { Compression } from "./extensions.js";
import { unzstd } from "./unzstd.js";
import { type DecompressionEngine, type Engine, failure, NOTHING, openEngine } from "./zlib-handle.js";

/** With this flush mode zlib returns after each block, so the call that meets a bad checksum has no output to lose. */
const Z_BLOCK = 5;
const Z_FINISH = 4;
/** zlib copies 16 bytes at a time, and so may write a little past its true output. */
const OVERSHOOT = 32;
/** The stream's own output buffer is never used, so it gets the smallest size. */
const UNUSED_BUFFER = { chunkSize: 64 };

/** node:zlib's two ways to decompress. The types for Node 20 lack zstd. */
function zlibCalls(compression: Compression): { create(): Gunzip & ZlibReset; whole(input: Buffer): Buffer } {
  const zlib = builtin("node:zlib");
  if (compression === "gzip")
    return { create: () => zlib.createGunzip(UNUSED_BUFFER) as Gunzip & ZlibReset, whole: zlib.gunzipSync };
  const create = Reflect.get(zlib, "createZstdDecompress");
  if (create === undefined) {
    const message = `is zstd data, which needs Node 22.15 or later; this is Node ${process.versions.node}`;
    throw codedError("ERR_UNSUPPORTED_COMPRESSION", message);
  }
  // By default zstd refuses files from `--long=28` and above. These are the largest windows that it can be given.
  const windowLog = process.arch === "arm" || process.arch === "ia32" ? 30 : 31;
  const options = { params: { [Reflect.get(zlib.constants, "ZSTD_d_windowLogMax")]: windowLog } };
  return {
    create: () => create({ ...options, ...UNUSED_BUFFER }),
    whole: (input) => Reflect.get(zlib, "zstdDecompressSync")(input, options),
  };
}

/**
 * Goes from block to block until the output is full, or as much input is used. A writer that flushes after each line
 * makes a block of each, and one step for each would be slow.
 */
function manyBlocks(oneBlock: DecompressionEngine["decompress"]): DecompressionEngine["decompress"] {
  return (input, atEof, output, at, room) => {
    let used = 0;
    let made = 0;
    while (made < room && used < room) {
      const next = oneBlock(view(input, used, input.length), atEof, output, at + made, room - made);
      used += next.used;
      made += next.made;
      if (next.error !== undefined) return { used, made, error: next.error };
      if (next.used === 0 && next.made === 0) break;
    }
    return { used, made };
  };
}

function gunzip(engine: Engine): DecompressionEngine["decompress"] {
  const decompress = manyBlocks((input, atEof, output, at, room) => {
    const outcome = engine.write(Z_BLOCK, input, output, at, room);
    if (outcome.error !== undefined) {
      const written = output.subarray(at, at + room).findLastIndex((byte) => byte !== 0) + 1;
      return { ...outcome, made: Math.max(0, written - OVERSHOOT) };
    }
    if (outcome.used > 0 || outcome.made > 0) return outcome;
    // Between members, Node stops at zero padding. Anything after it must be another member.
    if (input[0] === 0) {
      const next = input.findIndex((byte) => byte !== 0);
      return { used: next < 0 ? input.length : next, made: 0 };
    }
    if (input.length > 0) return failure("Z_DATA_ERROR", "other bytes follow the last member");
    return atEof ? engine.write(Z_FINISH, input, output, at, room) : NOTHING;
  });
  // Node does not tell how much a failed call made, so the output is blanked first, and measured after a failure.
  return (input, atEof, output, at, room) => decompress(input, atEof, output.fill(0, at, at + room), at, room);
}

/** Without the handle, the input is left to pile up, and is decompressed at its end by the public call. */
function allAtOnce(compression: Compression): DecompressionEngine {
  let rest: Buffer | undefined;
  return {
    decompress(input, atEof, output, at, room) {
      if (rest === undefined && !atEof) return NOTHING;
      rest ??= zlibCalls(compression).whole(input);
      const made = rest.copy(output, at, 0, Math.min(room, rest.length));
      rest = rest.subarray(made);
      return { used: input.length, made };
    },
    close() {},
  };
}

export function openDecompressionEngine(compression: Compression): DecompressionEngine {
  const stream = zlibCalls(compression).create();
  const engine = openEngine(stream);
  if (engine === undefined) return allAtOnce(compression);
  if (compression === "gzip") return { decompress: gunzip(engine), close: engine.close };
  return {
    decompress: manyBlocks(unzstd(engine)),
    close() {
      // On Node 22, closing leaves zstd's window of up to 2 GiB to the garbage collector. A reset frees it at once.
      stream.reset();
      engine.close();
    },
  };
}
