// Finds line ends in bytes. Does no I/O and keeps no state.
import { find, findLast, view } from "../lib/bytes.js";
import { byteCounter } from "../lib/count-byte.js";

/** Each method looks at `bytes[from, to)`, where `from` is on a code unit's boundary. */
export interface Splitter {
  /** The length in bytes of the shortest terminator. */
  readonly shortest: number;
  /** Whether a terminator can overlap itself, so that a line end is known only by reading from the start. */
  readonly overlaps: boolean;
  /** Where the first terminator begins, or -1. */
  find(bytes: Buffer, from: number, to: number): number;
  /** The length of the terminator that `find` gave, or 0 if that depends on bytes still to come. */
  lengthAt(bytes: Buffer, at: number, to: number, ended: boolean): number;
  /** Where the last terminator ends that later bytes cannot change, or `from`. Not for one that `overlaps`. */
  lastEnd(bytes: Buffer, from: number, to: number): number;
  /** After a `find` that failed: where the next search must begin. Exact up to `exactTo`, cautious past it. */
  resumeAt(bytes: Buffer, from: number, to: number, exactTo: number): number;
  /** The number of terminators. */
  count(bytes: Buffer, from: number, to: number): number;
}

/** Whether some proper prefix, of whole units, is also a suffix. Linear, by the Knuth-Morris-Pratt table. */
function overlapsItself(word: Buffer, unit: number): boolean {
  const borders = new Int32Array(word.length);
  for (let at = 1, border = 0; at < word.length; at++) {
    while (border > 0 && word[at] !== word[border]) border = borders[border - 1];
    if (word[at] === word[border]) border++;
    borders[at] = border;
  }
  let border = borders[word.length - 1];
  while (border % unit !== 0) border = borders[border - 1];
  return border > 0;
}

/** Lines end in one fixed sequence of bytes. */
export class WordSplitter implements Splitter {
  readonly shortest: number;
  readonly overlaps: boolean;
  private readonly word: Buffer;
  private readonly unit: number;
  /** A single byte as a number, for which the native search is several times as fast. */
  private readonly needle: number | Buffer;

  constructor(word: Buffer, unit: number) {
    this.shortest = word.length;
    this.overlaps = overlapsItself(word, unit);
    this.word = word;
    this.unit = unit;
    this.needle = word.length === 1 ? word[0] : word;
  }

  find(bytes: Buffer, from: number, to: number): number {
    let at = find(bytes, this.needle, from, to);
    while (this.unit > 1 && at >= 0 && (at - from) % this.unit !== 0) at = find(bytes, this.needle, at + 1, to);
    return at;
  }

  lengthAt(): number {
    return this.shortest;
  }

  lastEnd(bytes: Buffer, from: number, to: number): number {
    let at = findLast(bytes, this.needle, from, to);
    while (at >= 0 && (at - from) % this.unit !== 0) at = findLast(bytes, this.needle, from, at + this.shortest - 1);
    return at < 0 ? from : at + this.shortest;
  }

  resumeAt(bytes: Buffer, from: number, to: number, exactTo: number): number {
    if (this.shortest === 1) return to;
    let at = from + Math.ceil(Math.max(0, to - from - this.shortest + 1) / this.unit) * this.unit;
    while (at <= exactTo && at + this.unit <= to && !this.couldBeginAt(bytes, at, to)) at += this.unit;
    return at;
  }

  count(bytes: Buffer, from: number, to: number): number {
    const countByte = this.shortest === 1 ? byteCounter() : null;
    if (countByte !== null) return countByte(bytes, this.word[0], from, to);
    const part = view(bytes, from, to);
    const { length } = part;
    let count = 0;
    for (let at = this.find(part, 0, length); at >= 0; at = this.find(part, at + this.shortest, length)) count++;
    return count;
  }

  /** Whether the bytes from `at` agree with the word, as far as either goes. */
  couldBeginAt(bytes: Buffer, at: number, to: number): boolean {
    const length = Math.min(this.shortest, to - at);
    for (let index = 0; index < length; index++) if (bytes[at + index] !== this.word[index]) return false;
    return true;
  }
}

const FIRST_WINDOW = 256;

/** Lines end in LF, CRLF or a lone CR. */
export class NewlineSplitter implements Splitter {
  readonly shortest: number;
  readonly overlaps = false;
  private readonly lf: WordSplitter;
  private readonly cr: WordSplitter;

  constructor(lf: Buffer, cr: Buffer) {
    this.shortest = lf.length;
    this.lf = new WordSplitter(lf, lf.length);
    this.cr = new WordSplitter(cr, cr.length);
  }

  find(bytes: Buffer, from: number, to: number): number {
    // In windows that double, or each line of a file with only CRs would cost a search of the whole stash for LF.
    for (let start = from, size = FIRST_WINDOW; start < to; start += size, size *= 2) {
      const end = Math.min(to, start + size);
      const lf = this.lf.find(bytes, start, end);
      const cr = this.cr.find(bytes, start, lf < 0 ? end : lf);
      if (cr >= 0) return cr;
      if (lf >= 0) return lf;
    }
    return -1;
  }

  lengthAt(bytes: Buffer, at: number, to: number, ended: boolean): number {
    const unit = this.shortest;
    if (!this.cr.couldBeginAt(bytes, at, to) || !this.lf.couldBeginAt(bytes, at + unit, to)) return unit;
    if (at + 2 * unit <= to) return 2 * unit;
    return ended ? unit : 0;
  }

  lastEnd(bytes: Buffer, from: number, to: number): number {
    const end = this.lf.lastEnd(bytes, from, to);
    // A CR in the last unit may be half of a CRLF.
    return end > from ? end : this.cr.lastEnd(bytes, from, Math.max(from, to - this.shortest));
  }

  resumeAt(bytes: Buffer, from: number, to: number, exactTo: number): number {
    return Math.min(this.lf.resumeAt(bytes, from, to, exactTo), this.cr.resumeAt(bytes, from, to, exactTo));
  }

  count(bytes: Buffer, from: number, to: number): number {
    const part = view(bytes, from, to);
    const { length } = part;
    let count = this.lf.count(part, 0, length);
    for (let at = this.cr.find(part, 0, length); at >= 0; at = this.cr.find(part, at + this.shortest, length)) {
      if (this.lengthAt(part, at, length, true) === this.shortest) count++;
    }
    return count;
  }
}
