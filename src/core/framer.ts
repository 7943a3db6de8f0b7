import { type CodedError, codedError } from "../errors.js";
import { DEFAULT_FORMAT, type Dialect, dialectOf, type Format } from "./format.js";
import { LineIndex } from "./line-index.js";
import { findMark, type Mark, NO_MARK } from "./marks.js";
import { BYTES, CR_ENDS } from "./rows.js";
import { firstPossibleStart } from "./scan-word.js";
import { Stash } from "./stash.js";

/** What `frame` returns in place of a line's length. */
export const END = 0;
export const NEEDS_BYTES = -1;

/** What must be dropped before the next line: the rest of a line, or an LF after a CR that was given at once. */
export type Debt = "none" | "line" | "lf";

/** Marks out the next line at the front of a stash. Every boundary case is here: marks, limits, ranges, cut reads. */
export class Framer {
  /** Lines consumed. */
  lines = 0;
  mark: Mark | undefined;
  dialect: Dialect = dialectOf(DEFAULT_FORMAT);
  debt: Debt = "none";
  /** The framed line's text is `[textStart, textEnd)` from the stash's head: after a mark, before the terminator. */
  textStart = 0;
  textEnd = 0;
  /** Only lines whose first byte lies in `[start, end)` are framed. */
  start = 0;
  end = Infinity;
  readonly stash = new Stash();
  readonly index = new LineIndex();
  readonly #name: string;
  /** The format that `dialect` and the index are for. */
  #format: Format | undefined;
  /** Whether the framed line ends in a CR whose next byte has not come. */
  #endsInCr = false;
  /** Set until the mark has been read, which comes before the jump to `start`. */
  #mustJump = false;

  constructor(name: string) {
    this.#name = name;
  }

  /** Goes to the lines that begin in `[start, end)`. With a `debt`, `start` is exactly where a reader stopped. */
  seek(start: number, end: number, debt?: Debt): void {
    this.stash.jumpTo(debt === undefined ? 0 : start);
    this.#mustJump = debt === undefined && start > 0;
    this.#format = undefined;
    this.debt = debt ?? "none";
    this.lines = 0;
    this.start = start;
    this.end = end;
  }

  /** The stored length of the next line, `END` or `NEEDS_BYTES`. A line too long throws, and goes if `dropsBadLine`. */
  frame(format: Format, dropsBadLine: boolean): number {
    const { stash } = this;
    for (;;) {
      const isAligned = this.align(format) && (format === this.#format || this.#adopt(format));
      if (stash.offset >= this.end && this.#format !== undefined) return END;
      // A mark that is known from an earlier look may not all be in hand.
      if (!isAligned || stash.length < Math.max(1, this.index.unended)) return stash.ended ? END : NEEDS_BYTES;
      const length = this.#measure(format);
      if (this.textEnd - this.textStart <= format.maxLineBytes) return length;

      const limit = format.maxLineBytes;
      const problem = `is longer than the limit of ${limit} bytes (maxLineBytes)`;
      const error = format.skipsTooLong ? null : Object.assign(this.lineError("ERR_LINE_TOO_LONG", problem), { limit });
      if (dropsBadLine || error === null) this.consumeLine(length === NEEDS_BYTES ? this.textEnd : length);
      if (length === NEEDS_BYTES && (dropsBadLine || error === null)) this.debt = "line";
      if (error !== null) throw error;
    }
  }

  /** A short cut for the usual reason to read: all that is in hand has been scanned, and is part of an ordinary line. */
  isStarved(format: Format): boolean {
    const { index, stash } = this;
    const { length } = stash;
    const isOrdinary = format === this.#format && this.debt === "none" && length <= format.maxLineBytes;
    return isOrdinary && !index.hasLine && index.unended === length && !stash.ended && stash.offset < this.end;
  }

  /** The row up to which the index's lines have no boundary case and so need no framing. */
  plainRows(format: Format): number {
    const { stash, index } = this;
    const isInside = format === this.#format && this.debt === "none" && stash.offset > 0 && !stash.ended;
    if (!isInside || !index.fill(stash, this.dialect)) return index.next;
    const { next } = index;
    const last = index.reach(BYTES, next, index.count, this.end - stash.offset);
    if (index.span(next, last) <= format.maxLineBytes) return last;
    let row = next;
    // Only so far, since this is asked again after each line that goes alone.
    while (row < Math.min(last, next + 256) && index.span(row, row + 1) <= format.maxLineBytes) row++;
    return row;
  }

  /** Gets past what no call may see: the bytes before a range, and any debt. `false` if that needs more bytes. */
  align(format: Format): boolean {
    if (this.#format === undefined && this.start > 0 && !this.#adopt(format)) return this.stash.ended;
    return this.debt === "none" || this.pay();
  }

  /** Drops what is owed, as far as the bytes in hand go, and says whether that was all. */
  pay(): boolean {
    const { stash, index } = this;
    const { store, head, length, ended } = stash;
    const { word } = this.dialect;
    let isPaid = true;
    if (this.debt === "lf") {
      // A file that has ended may yet grow by the LF.
      if (length < word.length && !(ended && length > 0)) return ended;
      if (length >= word.length && store.compare(word, 0, word.length, head, head + word.length) === 0)
        this.consumeBytes(word.length);
    } else if (this.debt === "line") {
      while (!index.fill(stash, this.dialect) && index.unended > 0) this.consumeBytes(index.unended);
      isPaid = index.hasLine;
      if (isPaid) this.consumeRows(index.next + 1, 0);
      else if (ended) this.consumeBytes(stash.length);
    }
    if (isPaid || ended) this.debt = "none";
    // The end that stopped this search must stop the caller's too.
    stash.ended = ended;
    return isPaid || ended;
  }

  /** Consumes the index's lines up to `row`. */
  consumeRows(row: number, lines = row - this.index.next): void {
    const { index } = this;
    this.stash.consume(index.span(index.next, row));
    this.lines += lines;
    index.next = row;
  }

  /** Consumes the framed line. */
  consumeLine(length: number): void {
    const { index } = this;
    if (index.hasLine) this.consumeRows(index.next + 1, 0);
    else this.consumeBytes(length);
    this.lines++;
    if (this.#endsInCr) this.debt = "lf";
    this.stash.trim(length);
  }

  consumeBytes(count: number): void {
    this.stash.consume(count);
    this.index.reset();
  }

  /** Names the framed line. In a range that begins midway, line numbers are unknown. */
  describe(problem: string): string {
    const line = this.start === 0 ? `line ${this.lines + 1}` : `the line at byte ${this.stash.offset}`;
    return `${this.#name}: ${line} ${problem}`;
  }

  lineError(code: string, problem: string): CodedError {
    const place = { lineNumber: this.start === 0 ? this.lines + 1 : undefined, offset: this.stash.offset };
    return Object.assign(codedError(code, this.describe(problem)), place);
  }

  /** Sets `textStart` and `textEnd`, the latter as far as is sure, and returns the line's length or `NEEDS_BYTES`. */
  #measure(format: Format): number {
    const { index, dialect } = this;
    const { store, head, tail, length, ended, offset, isLive } = this.stash;
    const hasLine = index.fill(this.stash, dialect);
    const scanned = index.span(index.next, index.next + 1);
    this.textStart = offset === 0 ? (this.mark ?? NO_MARK).bytes.length : 0;
    // A scan leaves a whole code unit unread only if it is a CR.
    const hasLastCr = !hasLine && dialect.crRule === CR_ENDS && length - scanned === dialect.unit;
    this.#endsInCr = hasLastCr && isLive && !format.keepEnds;
    if (hasLine) this.textEnd = scanned - index.terminatorAt(index.next + 1) * dialect.unit;
    else if (ended) this.textEnd = length;
    else if (length <= format.maxLineBytes) this.textEnd = scanned;
    else
      this.textEnd =
        firstPossibleStart(store, head + scanned, tail, head + this.textStart + format.maxLineBytes, dialect) - head;
    return hasLine ? scanned : ended || this.#endsInCr ? length : NEEDS_BYTES;
  }

  #adopt(format: Format): boolean {
    const { store, head, tail, ended, offset } = this.stash;
    if (this.mark === undefined && format.findsMark) {
      this.mark = offset === 0 ? findMark(store, head, tail, ended) : NO_MARK;
      if (this.mark === undefined) return false;
    }
    const mark = this.mark ?? NO_MARK;
    // Bytes calls never fail on an encoding.
    this.dialect = dialectOf(format, format.findsMark || mark.bytes.length === 2 ? mark : NO_MARK);
    this.#format = format;
    if (this.#mustJump) {
      // Back by one terminator, and drop through the first, so that a line beginning just at `start` is kept.
      const { word, unit } = this.dialect;
      this.stash.jumpTo(Math.max(mark.bytes.length, this.start + (this.start % unit) - word.length));
      this.debt = "line";
      this.#mustJump = false;
    }
    this.index.reset(this.stash.offset === 0 && this.debt === "none" ? mark.bytes.length : 0);
    return true;
  }
}
