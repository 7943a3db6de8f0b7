// Recognises UTF-16 that has no byte-order mark. Much of it is also valid UTF-8, so only its NULs give it away.
import type { StoredLine } from "./types.js";

export type ByteOrder = "le" | "be";

const SAMPLE = 256;
/** A code unit, low byte first: Latin, Greek, Cyrillic, Hebrew or Arabic, or a dash, a curly quote or the euro sign. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are the high bytes of those alphabets
const FAMILIAR = /[\t\r -\xff]\0|[^\0][\x01-\x06]|[\x10-\x1e\x22\x26\xac]\x20/;

/** `bytes` has a character for each byte. Less than a quarter of its units may be others, such as those of an emoji. */
function isLittleEndianText(bytes: string): boolean {
  const units = bytes.match(/../gs) ?? [];
  const others = units.filter((unit) => !FAMILIAR.test(unit));
  return 4 * others.length < units.length && others.every((unit) => unit[0] !== "\0");
}

/** Whether every second byte, and no other, is NUL. */
function isLatin({ store, from, to }: StoredLine): boolean {
  const bigEndian = store[from] === 0;
  if (to - from < 2 || (!bigEndian && (to - from) % 2 === 1)) return false;
  for (let at = from, nul = bigEndian; at < to; at++, nul = !nul) if ((store[at] === 0) !== nul) return false;
  return true;
}

/** The byte order of an input that is UTF-16 from its start, judged by its first line. */
export function orderOfFirstLine(line: StoredLine): ByteOrder | undefined {
  const { store, from, to } = line;
  if (isLatin(line)) return store[from] === 0 ? "be" : "le";
  const sample = store.toString("latin1", from, Math.min(to, from + SAMPLE));
  if (sample.length < 4 || !sample.includes("\0")) return undefined;
  if (sample.length % 2 === 0 && isLittleEndianText(sample)) return "le";
  const isWhole = sample.length % 2 === 0 || sample.endsWith("\0");
  return isWhole && isLittleEndianText(sample.replace(/(.)(.)/gs, "$2$1")) ? "be" : undefined;
}

/** Whether a line goes on as UTF-16 from its first NUL, at `nul`. Read from there, both byte orders look alike. */
export function continuesAsUtf16({ store, from, to, end, isFirst }: StoredLine, nul: number): boolean {
  const start = Math.max(from, nul - 1);
  const sample = store.toString("latin1", start, Math.min(to, start + SAMPLE));
  const isTerminated = to < end;
  // One character and a NUL are too little to go by: every C string, and the output of `find -print0`, ends so.
  const isEnough = start === from ? isTerminated || sample.length >= 4 : isTerminated && sample.length >= 4;
  if (!isEnough || (isFirst && start === from)) return false;
  // A NUL at either end is the other half of a line end.
  const units = sample.replace(/^\0/, "");
  const isWhole = units.length % 2 === 0 || sample.length === SAMPLE || /[\r\0]$/.test(units);
  return isWhole && isLittleEndianText(units);
}
