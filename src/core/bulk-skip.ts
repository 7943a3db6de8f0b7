// This module implements the bulk skip for lines that no caller needs as strings. A bulk skip counts lines and searches
// for the `includes` strings, without decoding or indexing any line.

import { find, view } from "../../lib/bytes.js";
import { kernelFor } from "./kernel.js";
import { CR_ENDS, HAS_HIT, IS_PLAIN, LINES, WORDS_ADDRESS } from "./rows.js";
import type { LineTerminator } from "./scan-delimiter.js";

/**
 * A bulk skip covers from `MIN_BULK_SKIP_BYTES` to `MAX_BULK_SKIP_BYTES` bytes. A shorter skip is not worth the call's
 * overhead.
 */
export const MIN_BULK_SKIP_BYTES = 256;
export const MAX_BULK_SKIP_BYTES = 65_536;
const NO_WORDS: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** A `SkipResult` describes the complete lines that a bulk skip covered: their length in bytes, and their number. */
export interface SkipResult {
  readonly length: number;
  readonly lines: number;
  /**
   * `isClean` is true if the skipped lines are known to need no decoding and no warning. The bulk skip itself can
   * establish that only for ASCII with no NUL.
   */
  isClean: boolean;
  /** `hasHit` is true if the bulk skip stopped because the next line may contain one of the search strings. */
  readonly hasHit: boolean;
}

function bulkSkipInJs(
  bytes: Buffer,
  { terminator: [delimiter], crRule }: LineTerminator,
  words: Uint8Array,
): SkipResult {
  let hit = bytes.length;
  for (let at = 0; at < words.length; at += 1 + words[at]) {
    const found = find(bytes, view(words, at + 1, at + 1 + words[at]), 0, bytes.length);
    if (found >= 0) hit = Math.min(hit, found);
  }
  let [length, lines, firstSpecial] = [0, 0, Infinity];
  for (let at = 0; at < hit; at++) {
    const byte = bytes[at];
    const isLoneCr = byte === 0x0d && crRule === CR_ENDS && (bytes[at + 1] ?? delimiter) !== delimiter;
    if (byte > 0x7f || (byte === 0 && delimiter !== 0)) firstSpecial = Math.min(firstSpecial, at);
    if (byte !== delimiter && !isLoneCr) continue;
    length = at + 1;
    lines++;
  }
  return { length, lines, isClean: firstSpecial >= length, hasHit: hit < bytes.length };
}

/**
 * Counts the complete lines in `bytes` that come before the first match of a search string. `bytes` must begin at the
 * start of a line and is not modified, and the terminator must be a single byte. In `words`, each search string is
 * preceded by a byte that holds its length.
 */
export function bulkSkip(bytes: Buffer, lineEnd: LineTerminator, words: Uint8Array = NO_WORDS): SkipResult {
  const kernel = kernelFor(bytes.length);
  if (kernel === undefined) return bulkSkipInJs(bytes, lineEnd, words);
  const { memory, rows } = kernel;
  memory.set(bytes);
  if (words.length > 0) memory.set(words, WORDS_ADDRESS);
  const length = kernel.bulkSkip(bytes.length, lineEnd.terminator[0], lineEnd.crRule, words.length);
  return { length, lines: rows[LINES], isClean: rows[IS_PLAIN] === 1, hasHit: rows[HAS_HIT] === 1 };
}
