// Kinds of gzip and zstd that have an index of their blocks. We read them, but would write them back without it.
import type { Compression } from "./extensions.js";

const GZIP_HAS_EXTRA_FIELD = 4;
const SEEK_TABLE_MAGIC = 0x8f92eab1;

/** The name of the kind, or `undefined` for the plain format. `first` and `last` are four bytes from each end. */
export function indexedKind(compression: Compression | undefined, first: Buffer, last: Buffer): string | undefined {
  if (compression === "gzip" && first[3] & GZIP_HAS_EXTRA_FIELD) return "BGZF, or other gzip with an extra field";
  return compression === "zstd" && last.readUInt32LE() === SEEK_TABLE_MAGIC ? "seekable zstd" : undefined;
}
