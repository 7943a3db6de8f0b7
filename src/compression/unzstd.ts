import { type DecompressionEngine, type Engine, failure, NOTHING, type Outcome } from "./zlib-handle.js";

/**
 * Walks the frames and blocks of zstd (RFC 8878), since some Nodes take a cut frame for the end and others ignore bytes
 * after the last. Handing over one block at a time also means that damage loses no output from before it.
 */
export function unzstd(engine: Engine): DecompressionEngine["decompress"] {
  let next: "frame" | "block" | "checksum" = "frame";
  let hasChecksum = false;
  /** What is left of the present part, and whether that is dropped rather than decompressed. */
  let left = 0;
  let isSkipped = false;
  /** Whether the latest call filled the output, so that zstd may hold more. */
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

  return function decompress(input, atEof, output, at, room): Outcome {
    if (left === 0 && !hasOutput) {
      if (next === "frame" && input[0] === 0) return { used: 1, made: 0 };
      left = nextPart(input);
      if (left < 0) return failure("ZSTD_error_prefix_unknown", "other bytes follow the last frame");
    }
    const part = input.subarray(0, left);
    // zstd fails after 16 calls in a row that give it nothing to do, as reads of an idle stream would.
    const skipsEngine = isSkipped || (part.length === 0 && !hasOutput);
    const outcome = skipsEngine ? { used: part.length, made: 0 } : engine.write(0, part, output, at, room);
    left -= outcome.used;
    const hadOutput = hasOutput;
    hasOutput = outcome.made === room;
    if (outcome.used > 0 || outcome.made > 0 || outcome.error !== undefined) return outcome;
    if (hadOutput) return decompress(input, atEof, output, at, room);
    const isWhole = left === 0 && next === "frame" && input.length === 0;
    return atEof && !isWhole ? failure("Z_BUF_ERROR", "unexpected end of file") : NOTHING;
  };
}
