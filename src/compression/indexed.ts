// This file detects variants of gzip and zstd that carry an index of their blocks, such as BGZF and seekable zstd. The
// package can read them, but rewriting such a file would lose the index.
import type { Compression } from "./extensions.js";

const GZIP_HAS_EXTRA_FIELD = 4;
const SEEK_TABLE_MAGIC = 0x8f92eab1;

/**
 * Returns the name of the indexed variant that a compressed file uses, or `undefined` for standard gzip or zstd.
 * `first` and `last` are the file's first and last four bytes.
 */
export function indexedVariant(compression: Compression | undefined, first: Buffer, last: Buffer): string | undefined {
  if (compression === "gzip" && first[3] & GZIP_HAS_EXTRA_FIELD) return "BGZF, or other gzip with an extra field";
  return compression === "zstd" && last.readUInt32LE() === SEEK_TABLE_MAGIC ? "seekable zstd" : undefined;
}
