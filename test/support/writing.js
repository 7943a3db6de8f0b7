import fs from "node:fs";
import zlib from "node:zlib";
import { HAS_ZSTD } from "./compressed.js";

export const contentOf = (path) => fs.readFileSync(path, "utf8");

/** A path as it is written in a script's source. */
export const quoted = JSON.stringify;

/** `command`, followed by its status on stderr. */
export const withStatus = (command) => `{ ${command}; echo "status $?" >&2; }`;

/** `command` with a stdout whose reader has gone before it starts. */
export const afterReaderLeft = (command) =>
  `{ trap '' PIPE; while echo 2>&-; do :; done; ${withStatus(command)}; } | true`;

/** The bytes of each call to `fs.writeSync` on `fd` from now on, as Latin-1 text. */
export function spyOnWrites(fd) {
  const { writeSync } = fs;
  const writes = [];
  fs.writeSync = (target, bytes, at, length) => {
    if (target === fd) writes.push(Buffer.from(bytes.subarray(at, at + length)).toString("latin1"));
    return writeSync(target, bytes, at, length);
  };
  return writes;
}

/** For each format: a file's ending, the program that reads it, and what the first member alone holds. */
export const FORMATS = {
  gzip: {
    ending: ".gz",
    program: "zcat",
    command: "zcat",
    // A raw inflate stops at the end of the first member. zlib writes a header of ten bytes.
    firstMember: (bytes) => zlib.inflateRawSync(bytes.subarray(10)),
    readable: (bytes) => zlib.gunzipSync(bytes, { finishFlush: zlib.constants.Z_SYNC_FLUSH }),
  },
  ...(HAS_ZSTD && {
    zstd: {
      ending: ".zst",
      program: "zstd",
      command: "zstd -dc",
      firstMember: (bytes) => zlib.zstdDecompressSync(bytes.subarray(0, firstFrameLength(bytes))),
      readable: (bytes) => zlib.zstdDecompressSync(bytes, { finishFlush: zlib.constants.ZSTD_e_flush }),
    },
  }),
};

/** No test's text compresses to zstd's magic number, so the next one begins the second frame. */
function firstFrameLength(bytes) {
  const next = bytes.indexOf(bytes.subarray(0, 4), 4);
  return next < 0 ? bytes.length : next;
}
