// This module recognises UTF-16 text that has no BOM. Much of that text is also valid UTF-8, so only its NUL bytes
// reveal the real encoding.
import type { StoredLine } from "./types.js";

export type ByteOrder = "le" | "be";

const SAMPLE_BYTES = 256;
/**
 * `COMMON_UNIT` matches a UTF-16LE code unit that is common in text: a Latin, Greek, Cyrillic, Hebrew or Arabic
 * character, or a dash, a curly quote or the euro sign.
 */
// biome-ignore lint/suspicious/noControlCharactersInRegex: The control characters are high bytes of UTF-16 units.
const COMMON_UNIT = /[\t\r -\xff]\0|[^\0][\x01-\x06]|[\x10-\x1e\x22\x26\xac]\x20/;

/**
 * Returns whether `bytes`, a string with one character for each byte, looks like UTF-16LE text. Fewer than a quarter of
 * the code units may be uncommon ones, such as those of an emoji.
 */
function isLittleEndianText(bytes: string): boolean {
  const units = bytes.match(/../gs) ?? [];
  const others = units.filter((unit) => !COMMON_UNIT.test(unit));
  return 4 * others.length < units.length && others.every((unit) => unit[0] !== "\0");
}

/** Returns whether every second byte of a line, and no other byte, is NUL, as in Latin text encoded as UTF-16. */
function isLatin({ store, from, to }: StoredLine): boolean {
  const bigEndian = store[from] === 0;
  if (to - from < 2 || (!bigEndian && (to - from) % 2 === 1)) return false;
  for (let at = from, nul = bigEndian; at < to; at++, nul = !nul) if ((store[at] === 0) !== nul) return false;
  return true;
}

/** Returns the byte order of an input whose first line looks like UTF-16, or `undefined` if the line does not. */
export function orderOfFirstLine(line: StoredLine): ByteOrder | undefined {
  const { store, from, to } = line;
  if (isLatin(line)) return store[from] === 0 ? "be" : "le";
  const sample = store.toString("latin1", from, Math.min(to, from + SAMPLE_BYTES));
  if (sample.length < 4 || !sample.includes("\0")) return undefined;
  if (sample.length % 2 === 0 && isLittleEndianText(sample)) return "le";
  const isWhole = sample.length % 2 === 0 || sample.endsWith("\0");
  return isWhole && isLittleEndianText(sample.replace(/(.)(.)/gs, "$2$1")) ? "be" : undefined;
}

/**
 * Returns whether a line continues as UTF-16 from its first NUL byte, which is at index `nul`. One test covers both
 * byte orders, because they look alike when read from that point.
 */
export function continuesAsUtf16({ store, from, to, end, isFirst }: StoredLine, nul: number): boolean {
  const start = Math.max(from, nul - 1);
  const sample = store.toString("latin1", start, Math.min(to, start + SAMPLE_BYTES));
  const isTerminated = to < end;
  // One character followed by a NUL is too little evidence of UTF-16, because every C string, and the output of `find
  // -print0`, ends that way.
  const isEnough = start === from ? isTerminated || sample.length >= 4 : isTerminated && sample.length >= 4;
  if (!isEnough || (isFirst && start === from)) return false;
  // A NUL at either end of the sampled bytes is the other half of a two-byte UTF-16 line end, so it is ignored.
  const units = sample.replace(/^\0/, "");
  const isWhole = units.length % 2 === 0 || sample.length === SAMPLE_BYTES || /[\r\0]$/.test(units);
  return isWhole && isLittleEndianText(units);
}
