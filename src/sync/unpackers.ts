// gzip and zstd, a piece at a time: where their members end, what may follow them, and whether they are cut short.
import { codedError } from "../errors.js";
import { type Compression, type Engine, type Outcome, openEngine, zlibCalls } from "./zlib-handle.js";

export interface Unpacker {
  /** Decompresses some of `input` to `output[at, at + room)`. Using and making nothing means that it needs more input. */
  unpack(input: Buffer, isEnd: boolean, output: Buffer, at: number, room: number): Outcome;
  close(): void;
}

/** zlib's flush modes. The first returns after each deflate block, so a bad checksum is met with no output pending. */
const Z_BLOCK = 5;
const Z_FINISH = 4;
/** zlib copies 16 bytes at a time, and so may write a little past its true output. */
const OVERSHOOT = 32;

const NOTHING: Outcome = { used: 0, made: 0 };
const failure = (code: string, message: string): Outcome => ({ ...NOTHING, error: codedError(code, message) });

function gunzip(engine: Engine): Unpacker {
  return {
    unpack(input, isEnd, output, at, room) {
      // Node does not tell how much a failed call made, so the output is blanked first and then measured.
      output.fill(0, at, at + room);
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
      return isEnd ? engine.write(Z_FINISH, input, output, at, room) : NOTHING;
    },
    close: engine.close,
  };
}

/**
 * Walks the frames and blocks of zstd (RFC 8878), since some Nodes take a cut frame for the end and others ignore bytes
 * after the last. Handing over one block at a time also means that damage loses no output from before it.
 */
function unzstd(engine: Engine): Unpacker {
  let next: "frame" | "block" | "checksum" = "frame";
  let hasChecksum = false;
  /** What is left of the present part, and whether that is dropped rather than decompressed. */
  let left = 0;
  let isSkipped = false;
  let hasOutput = false;

  /** The length of the part that `input` begins with; 0 if more of it is needed to tell, and -1 if it is no part. */
  function nextPart(input: Buffer): number {
    isSkipped = false;
    if (next === "checksum") {
      next = "frame";
      return 4;
    }
    if (input.length < (next === "block" ? 3 : 8)) return 0;
    if (next === "block") {
      const header = input.readUIntLE(0, 3);
      if (header & 1) next = hasChecksum ? "checksum" : "frame";
      const repeatsOneByte = ((header >> 1) & 3) === 1;
      return 3 + (repeatsOneByte ? 1 : header >> 3);
    }
    const magic = input.readUInt32LE(0);
    isSkipped = magic >>> 4 === 0x184d2a5;
    if (isSkipped) return 8 + input.readUInt32LE(4);
    if (magic !== 0xfd2fb528) return -1;
    const flags = input[4];
    const isOneSegment = (flags >> 5) & 1;
    hasChecksum = (flags & 4) !== 0;
    next = "block";
    // The window size, the dictionary's id and the content's size.
    return 5 + (1 - isOneSegment) + [0, 1, 2, 4][flags & 3] + [isOneSegment, 2, 4, 8][flags >> 6];
  }

  return {
    unpack(input, isEnd, output, at, room) {
      if (left === 0 && !hasOutput) {
        if (next === "frame" && input[0] === 0) return { used: 1, made: 0 };
        left = nextPart(input);
        if (left < 0) return failure("ZSTD_error_prefix_unknown", "other bytes follow the last frame");
      }
      const part = input.subarray(0, left);
      const outcome = isSkipped ? { used: part.length, made: 0 } : engine.write(0, part, output, at, room);
      left -= outcome.used;
      const hadOutput = hasOutput;
      hasOutput = outcome.made === room;
      if (outcome.used > 0 || outcome.made > 0 || outcome.error !== undefined) return outcome;
      if (hadOutput) return this.unpack(input, isEnd, output, at, room);
      const isWhole = left === 0 && next === "frame" && input.length === 0;
      return isEnd && !isWhole ? failure("Z_BUF_ERROR", "unexpected end of file") : NOTHING;
    },
    close: engine.close,
  };
}

/** Without the handle, the input is left to pile up, and is decompressed at its end by the public call. */
function allAtOnce(compression: Compression): Unpacker {
  let rest: Buffer | undefined;
  return {
    unpack(input, isEnd, output, at, room) {
      if (rest === undefined && !isEnd) return NOTHING;
      rest ??= zlibCalls(compression).whole(input);
      const made = rest.copy(output, at, 0, Math.min(room, rest.length));
      rest = rest.subarray(made);
      return { used: input.length, made };
    },
    close() {},
  };
}

export function openUnpacker(compression: Compression): Unpacker {
  const engine = openEngine(compression);
  if (engine === undefined) return allAtOnce(compression);
  return compression === "gzip" ? gunzip(engine) : unzstd(engine);
}
