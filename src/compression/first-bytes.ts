// Input that does not start with a complete gzip or zstd magic number is read as plain text. This file detects the
// exception: a compressed file that was truncated inside its magic number, or that starts with zeros after a crash.
import { couldStartSignatureOf } from "../core/text/signatures.js";
import type { Compression } from "./extensions.js";
import { leadingZerosError, truncatedError } from "./failures.js";

/**
 * The number of leading bytes to inspect, which is the length of zstd's magic number (gzip's is shorter). No text
 * begins with this many zero bytes, even in UTF-32.
 */
export const FIRST_BYTES = 4;

export const areZeros = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0);

/**
 * Throws if the input's first bytes show that it is a truncated or zero-filled compressed file. `expected` is the
 * compression that the file's extension implies.
 */
export function checkFirstBytes(name: string, expected: Compression | undefined, first: Buffer): void {
  if (first.length === 0) return;
  if (expected !== undefined && areZeros(first)) throw leadingZerosError(name, expected);
  if (first.length === FIRST_BYTES) return;
  if (expected !== undefined && couldStartSignatureOf(expected, first)) throw truncatedError(name, expected);
  // Without a file extension as a hint, a partial zstd magic number counts only if it includes a non-ASCII byte,
  // because it begins with "(", as plain text may.
  if (couldStartSignatureOf("zstd", first) && first.some((byte) => byte >= 0x80)) throw truncatedError(name, "zstd");
}
