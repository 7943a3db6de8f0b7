// Passes over lines that nobody wants as strings. It counts them and looks for words, and stores nothing about a line.

import { find, view } from "../../lib/bytes.js";
import { kernelFor } from "./kernel.js";
import { CR_ENDS, HAS_HIT, IS_PLAIN, LINES, WORDS } from "./rows.js";
import type { LineTerminator } from "./scan-delimiter.js";

/** In bytes. Fewer than the shortest are not worth the call. */
export const SHORTEST_PASS = 256;
export const LONGEST_PASS = 65_536;
const NO_WORDS: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** The whole lines that a pass went over. */
export interface SkipResult {
  readonly length: number;
  readonly lines: number;
  /**
   * Whether they are known to need no decoding and no warning. The pass itself knows that only of ASCII with no NUL.
   */
  isClean: boolean;
  /** Whether it stopped because the next line may have one of the words. */
  readonly hasHit: boolean;
}

function passPlain(bytes: Buffer, { terminator: [delimiter], crRule }: LineTerminator, words: Uint8Array): SkipResult {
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
 * Passes over `bytes`, which begin with a line, and leaves them as they are. `ending` is one byte. In `words`, each word
 * comes after a byte with its length.
 */
export function passOver(bytes: Buffer, ending: LineTerminator, words: Uint8Array = NO_WORDS): SkipResult {
  const kernel = kernelFor(bytes.length);
  if (kernel === undefined) return passPlain(bytes, ending, words);
  const { memory, rows } = kernel;
  memory.set(bytes);
  if (words.length > 0) memory.set(words, WORDS);
  const length = kernel.pass(bytes.length, ending.terminator[0], ending.crRule, words.length);
  return { length, lines: rows[LINES], isClean: rows[IS_PLAIN] === 1, hasHit: rows[HAS_HIT] === 1 };
}
