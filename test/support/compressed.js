import { execFileSync } from "node:child_process";
import fs from "node:fs";
import zlib from "node:zlib";
import { IS_WINDOWS, newPath } from "./files.js";

export const HAS_ZSTD = "createZstdDecompress" in zlib;

/** `describe` or `it`, skipped on a Node that has no zstd. On Windows, windows/skips.js decides. */
export const withZstd = (define) => (HAS_ZSTD || IS_WINDOWS ? define : define.skip);

export const numbered = (count) => Array.from({ length: count }, (_, index) => `line ${index} é`);
export const textOf = (lines) => lines.map((line) => `${line}\n`).join("");

/** What a shell command makes of `input`. */
export const through = (command, input) => execFileSync("sh", ["-c", command], { input, maxBuffer: 2 ** 28 });

export function named(extension, content) {
  const path = newPath() + extension;
  fs.writeFileSync(path, content);
  return path;
}

/** A frame that zstd passes over. */
export function skippable(content) {
  const header = Buffer.from("5a2a4d1800000000", "hex");
  header.writeUInt32LE(content.length, 4);
  return Buffer.concat([header, Buffer.from(content)]);
}
