import { type CodedError, codedError } from "./errors.js";
import { DEFAULT_FORMAT, type Dialect, dialectOf, type Format } from "./format.js";
import { findMark, type Mark, NO_MARK } from "./marks.js";
import type { Splitter } from "./splitter.js";
import type { Stash } from "./stash.js";

/** What `frame` returns in place of a line's length. */
export const END = 0;
export const NEEDS_BYTES = -1;

/** Fewer new bytes than this are not worth treating as a run of lines. */
const FEW_BYTES = 64;

/** Marks out the next line at the front of a stash. Every boundary case is here: marks, limits, ranges, cut reads. */
export class Framer {
  /** Lines consumed. */
  lineNumber = 0;
  mark: Mark | undefined;
  dialect: Dialect = dialectOf(DEFAULT_FORMAT);
  /** The framed line's text is `[textStart, textEnd)` from the stash's head: after a mark, before the terminator. */
  textStart = 0;
  textEnd = 0;
  /** Only lines whose first byte lies in `[start, end)` are framed. */
  readonly start: number;
  readonly end: number;
  private readonly stash: Stash;
  private readonly name: string;
  /** The format that `dialect` and `searched` are for. */
  private format: Format | undefined;
  /** No terminator begins within this many bytes of the head. It keeps a long line's cost linear. */
  private searched = 0;
  private mustJumpToStart: boolean;
  /** Set in the middle of a line that is to be dropped: one too long, or one that belongs to the previous range. */
  private skipping: Splitter | undefined;

  constructor(stash: Stash, name: string, start: number, end: number) {
    this.stash = stash;
    this.name = name;
    this.start = start;
    this.end = end;
    this.mustJumpToStart = start > 0;
  }

  /** The stored length of the next line, `END` or `NEEDS_BYTES`. A line too long throws, and goes unless `peeking`. */
  frame(format: Format, peeking: boolean): number {
    if (format !== this.format && !this.adopt(format)) return this.stash.ended ? END : NEEDS_BYTES;
    const isAligned = this.skipping === undefined || this.skip(this.skipping);
    const { store, head, tail, ended, offset } = this.stash;
    if (offset >= this.end) return END;
    if (!isAligned) return NEEDS_BYTES;
    if (head === tail) return ended ? END : NEEDS_BYTES;

    const { splitter } = this.dialect;
    this.textStart = offset === 0 ? (this.mark ?? NO_MARK).bytes.length : 0;
    const limit = this.textStart + format.maxLineBytes;
    const from = head + Math.max(this.searched, this.textStart);
    const at = splitter.find(store, from, tail);
    const terminatorLength = at < 0 ? 0 : splitter.lengthAt(store, at, tail, ended);
    const isWhole = terminatorLength > 0 || ended;
    if (at >= 0) this.textEnd = at - head;
    else this.textEnd = (ended ? tail : splitter.resumeAt(store, from, tail, head + limit)) - head;

    if (this.textEnd > limit) throw this.tooLong(format, peeking, isWhole, terminatorLength);
    if (isWhole) return this.textEnd + terminatorLength;
    this.searched = this.textEnd;
    return NEEDS_BYTES;
  }

  get hasManyNewBytes(): boolean {
    return this.stash.length - this.searched >= FEW_BYTES;
  }

  /** The stored length of the whole lines within `most` bytes that have no boundary case, and so need no framing. */
  plainLines(format: Format, most: number): number {
    const { store, head, tail, offset, ended } = this.stash;
    const { splitter } = this.dialect;
    if (!this.hasManyNewBytes || format !== this.format) return 0;
    if (offset === 0 || this.skipping !== undefined || ended || splitter.overlaps) return 0;
    const from = head + this.searched;
    const to = head + Math.min(most, tail - head, format.maxLineBytes + 1, this.end - offset);
    const end = to > from ? splitter.lastEnd(store, from, to) : from;
    return end > from ? end - head : 0;
  }

  /** Gets past what no call may see: the bytes before a range, or the rest of a dropped line. `false` needs bytes. */
  align(format: Format): boolean {
    if (this.mustJumpToStart && !this.adopt(format)) return this.stash.ended;
    return this.skipping === undefined || this.skip(this.skipping);
  }

  consume(bytes: number, lines: number): void {
    this.stash.consume(bytes);
    this.lineNumber += lines;
    this.searched = 0;
  }

  /** Names the framed line. In a range that begins midway, line numbers are unknown. */
  describe(problem: string): string {
    const line = this.start === 0 ? `line ${this.lineNumber + 1}` : `the line at byte ${this.stash.offset}`;
    return `${this.name}: ${line} ${problem}`;
  }

  lineError(code: string, problem: string): CodedError {
    const place = { lineNumber: this.start === 0 ? this.lineNumber + 1 : undefined, offset: this.stash.offset };
    return Object.assign(codedError(code, this.describe(problem)), place);
  }

  private adopt(format: Format): boolean {
    const { store, head, tail, ended, offset } = this.stash;
    if (this.mark === undefined && format.findsMark) {
      this.mark = offset === 0 ? findMark(store, head, tail, ended) : NO_MARK;
      if (this.mark === undefined) return false;
    }
    const mark = this.mark ?? NO_MARK;
    // Bytes calls never fail on an encoding.
    this.dialect = dialectOf(format, format.findsMark || mark.bytes.length === 2 ? mark : NO_MARK);
    this.format = format;
    this.searched = 0;
    if (this.mustJumpToStart) this.jumpToStart(mark);
    return true;
  }

  /** Backs up by one terminator and drops through the first one, so that a line beginning just at `start` is kept. */
  private jumpToStart(mark: Mark): void {
    const { splitter, unit } = this.dialect;
    const aligned = this.start + (this.start % unit);
    this.stash.jumpTo(Math.max(mark.bytes.length, aligned - splitter.shortest));
    this.skipping = splitter;
    this.mustJumpToStart = false;
  }

  private skip(splitter: Splitter): boolean {
    const { stash } = this;
    const { store, head, tail, ended } = stash;
    const at = splitter.find(store, head, tail);
    const terminatorLength = at < 0 ? 0 : splitter.lengthAt(store, at, tail, ended);
    if (terminatorLength > 0 || ended) {
      this.consume(at < 0 ? tail - head : at - head + terminatorLength, 0);
      this.skipping = undefined;
      // The end that stopped this search must stop the caller's too.
      stash.ended = ended;
      return true;
    }
    this.consume((at < 0 ? splitter.resumeAt(store, head, tail, -1) : at) - head, 0);
    return false;
  }

  private tooLong(format: Format, peeking: boolean, isWhole: boolean, terminatorLength: number): CodedError {
    const limit = format.maxLineBytes;
    const error = this.lineError("ERR_LINE_TOO_LONG", `is longer than the limit of ${limit} bytes (maxLineBytes)`);
    if (!peeking) {
      this.consume(this.textEnd + terminatorLength, 1);
      if (!isWhole) this.skipping = this.dialect.splitter;
    }
    return Object.assign(error, { limit });
  }
}
