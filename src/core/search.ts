// Looks for a text: in bytes, to rule lines out, and in a string, to be sure. Both take time linear in the input.
import { find, view } from "../../lib/bytes.js";
import { kernelFor } from "./kernel.js";

/** The usual searches may compare the whole needle at every position, so they get no more of it than this. */
const LONGEST_NEEDLE = 64;
/** The kernel gets this many bytes at a time, so that little has been copied in vain when a hit comes early. */
const PIECE = 16_384;

/** Bytes that the UTF-8 of every line with `text` holds. It is empty if no such bytes are known. */
export function needleOf(text: string): Buffer {
  // Half of a surrogate pair matches in a string, but has no UTF-8.
  const [whole] = text.split(/\p{Surrogate}/u, 1);
  return Buffer.from(whole).subarray(0, LONGEST_NEEDLE);
}

/** Where `needle` first stands in `bytes`, or -1. */
export function searchBytes(bytes: Buffer, needle: Buffer): number {
  const kernel = needle.length > 0 ? kernelFor(bytes.length) : undefined;
  if (kernel === undefined) return find(bytes, needle, 0, bytes.length);
  for (let from = 0; from < bytes.length; from += PIECE) {
    const piece = view(bytes, from, Math.min(bytes.length, from + PIECE + needle.length - 1));
    kernel.memory.set(piece);
    kernel.memory.set(needle, piece.length);
    const at = kernel.search(piece.length, needle.length);
    if (at >= 0) return from + at;
  }
  return -1;
}

/** A test that gives what `line.includes(text)` does. For a long text it is the search of Knuth, Morris and Pratt. */
export function includesTest(text: string): (line: string) => boolean {
  if (text.length <= LONGEST_NEEDLE) return (line) => line.includes(text);
  /** For each number of units matched, how many of them still match after a mismatch. */
  const fallback = new Int32Array(text.length + 1);
  function matchedAfter(before: number, unit: number): number {
    let matched = before;
    while (matched > 0 && text.charCodeAt(matched) !== unit) matched = fallback[matched];
    return text.charCodeAt(matched) === unit ? matched + 1 : 0;
  }
  for (let at = 1; at < text.length; at++) fallback[at + 1] = matchedAfter(fallback[at], text.charCodeAt(at));
  const start = text.slice(0, LONGEST_NEEDLE);
  return (line) => {
    let matched = 0;
    for (let at = line.indexOf(start); at >= 0 && at < line.length && matched < text.length; at++) {
      matched = matchedAfter(matched, line.charCodeAt(at));
    }
    return matched === text.length;
  };
}
