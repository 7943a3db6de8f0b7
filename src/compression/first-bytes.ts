// Input that lacks a whole signature is read as text, unless its first bytes show that it is a ruined compressed file.
import { couldStartSignatureOf } from "../core/text/signatures.js";
import type { Compression } from "./extensions.js";
import { beginsWithZeros, cutShort } from "./failures.js";

/** The longest signature. No text begins with this many zeros, not even in UTF-32. */
export const FIRST_BYTES = 4;

export const areZeros = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0);

/** Throws if the input is ruined. `first` is its first bytes, and `promised` is what its name says that it holds. */
export function checkFirstBytes(name: string, promised: Compression | undefined, first: Buffer): void {
  if (first.length === 0) return;
  if (promised !== undefined && areZeros(first)) throw beginsWithZeros(name, promised);
  if (first.length === FIRST_BYTES) return;
  if (promised !== undefined && couldStartSignatureOf(promised, first)) throw cutShort(name, promised);
  // With no name to go by, ASCII is taken for text: zstd's signature begins with "(".
  if (couldStartSignatureOf("zstd", first) && first.some((byte) => byte >= 0x80)) throw cutShort(name, "zstd");
}
