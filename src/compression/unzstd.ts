import { type DecompressionEngine, failure, NO_PROGRESS, type ZlibEngine, type ZlibResult } from "./zlib-handle.js";

/**
 * Returns a zstd decompression function that parses the frame and block headers (RFC 8878) itself, because some Node
 * versions accept a truncated frame as complete, and others ignore bytes after the last frame. Passing zstd one block
 * at a time also means that a damaged block does not lose the output before it.
 */
export function unzstd(engine: ZlibEngine): DecompressionEngine["decompress"] {
  let next: "frame" | "block" | "checksum" = "frame";
  let hasChecksum = false;
  /**
   * `remaining` counts the unread bytes of the current zstd header, block or checksum. `isSkipped` is true for a
   * skippable frame, whose bytes are dropped instead of decompressed.
   */
  let remaining = 0;
  let isSkipped = false;
  /** Whether the latest call filled the output buffer, in which case zstd may have more output waiting. */
  let hasOutput = false;

  /**
   * Returns the length of the zstd frame header, block, checksum or skippable frame at the start of `input`. Returns 0
   * if more input is needed to tell, and -1 if the bytes do not start a frame.
   */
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
    // A zstd frame header has five fixed bytes, and then three optional fields: the window size, the dictionary id and
    // the content size.
    return 5 + (1 - isOneSegment) + [0, 1, 2, 4][flags & 3] + [isOneSegment, 2, 4, 8][flags >> 6];
  }

  return function decompress(input, atEof, output, at, capacity): ZlibResult {
    if (remaining === 0 && !hasOutput) {
      if (next === "frame" && input[0] === 0) return { consumed: 1, produced: 0 };
      remaining = nextPart(input);
      if (remaining < 0) return failure("ZSTD_error_prefix_unknown", "other bytes follow the last frame");
    }
    const part = input.subarray(0, remaining);
    // zstd is not called when it has nothing to do, because it fails after 16 such calls in a row, which reads from an
    // idle stream would cause.
    const skipsEngine = isSkipped || (part.length === 0 && !hasOutput);
    const result = skipsEngine ? { consumed: part.length, produced: 0 } : engine.write(0, part, output, at, capacity);
    remaining -= result.consumed;
    const hadOutput = hasOutput;
    hasOutput = result.produced === capacity;
    if (result.consumed > 0 || result.produced > 0 || result.error !== undefined) return result;
    if (hadOutput) return decompress(input, atEof, output, at, capacity);
    const isComplete = remaining === 0 && next === "frame" && input.length === 0;
    return atEof && !isComplete ? failure("Z_BUF_ERROR", "unexpected end of file") : NO_PROGRESS;
  };
}
