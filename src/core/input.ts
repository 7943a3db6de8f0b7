import { view } from "../../lib/bytes.js";
import { Block } from "./block.js";
import { ascii, UTF8 } from "./decoder.js";
import type { Format } from "./format.js";
import { type Debt, END, Framer, NEEDS_BYTES } from "./framer.js";
import { Inspector } from "./inspector.js";
import { LineIndex } from "./line-index.js";
import type { Mark } from "./marks.js";
import { BYTES, SPECIAL } from "./rows.js";
import { Run } from "./run.js";
import type { Stash } from "./stash.js";

/** One way of taking from an input: a value, `null` at the end, or `undefined` if the stash needs more bytes first. */
export type Step<T> = (input: Input, format: Format) => T | null | undefined;

// Each block has a fixed cost, but a line that is kept keeps its whole block in memory. So only long lines get large ones.
const LINES_PER_BLOCK = 64;
const USUAL_BLOCK = 8192;
const LARGEST_BLOCK = 65_536;
/** This many bytes of ASCII are worth a block of their own, which is quicker to decode and half the size. */
const LONG_ASCII = 512;

/** Every way of taking lines from a stash. Does no I/O. */
export class Input {
  readonly block = new Block();
  readonly #stash: Stash;
  readonly #index = new LineIndex();
  readonly #framer: Framer;
  readonly #inspector: Inspector;
  /** A block failed its check, so up to this offset the lines that are not plain ASCII go one by one. */
  #suspectTo = 0;

  constructor(stash: Stash, name: string) {
    this.#stash = stash;
    this.#framer = new Framer(stash, this.#index, name);
    this.#inspector = new Inspector(stash, this.#framer);
  }

  get lineNumber(): number {
    this.#settle();
    return this.#framer.lineNumber;
  }

  get offset(): number {
    this.#settle();
    return Math.max(this.#stash.offset, this.#framer.start);
  }

  get debt(): Debt {
    return this.#framer.debt;
  }

  set debt(debt: Debt) {
    this.#framer.debt = debt;
  }

  get mark(): Mark | undefined {
    return this.#framer.mark;
  }

  /** For a source that knows the encoding without the stash's first bytes. */
  set mark(mark: Mark | undefined) {
    this.#framer.mark = mark;
  }

  /** As the framer's. */
  seek(start: number, end: number, debt?: Debt): void {
    this.#dropBlock();
    this.#suspectTo = 0;
    this.#framer.seek(start, end, debt);
  }

  /** The warning that the latest line raised. There is no later one, unless `again` is set. */
  takeWarning(again = false): string | undefined {
    return this.#inspector.takeWarning(again);
  }

  /** The next line, which is consumed if `takes`. So is a line that throws, if `dropsBadLine`. */
  text(format: Format, takes = true, dropsBadLine = takes): string | null | undefined {
    const { block } = this;
    const ready = block.nextText(format) ?? (this.#loadText(format) ? block.nextText(format) : null);
    if (ready !== null) {
      if (!takes) block.back();
      return ready;
    }
    const length = this.#frameText(format, dropsBadLine);
    if (length <= END) return length === END ? null : undefined;
    const line = this.#inspector.decode(format, length);
    if (typeof line === "string" ? takes : dropsBadLine) this.#framer.consumeLine(length);
    if (typeof line !== "string") throw line;
    return line;
  }

  bytes(format: Format): Buffer | null | undefined {
    const { block } = this;
    const framer = this.#framer;
    const ready = block.nextBytes(format) ?? (this.#loadBytes(format) ? block.nextBytes(format) : null);
    if (ready !== null) return ready;
    const length = framer.frame(format, true);
    if (length <= END) return length === END ? null : undefined;
    const line = this.#stash.copy(format.keepEnds ? length : framer.textEnd);
    framer.consumeLine(length);
    return line;
  }

  /** Exactly `count` bytes, or as many as are left if that is more than none. */
  raw(format: Format, count: number): Buffer | null | undefined {
    const stash = this.#stash;
    this.#dropBlock();
    if (!this.#framer.align(format) || (stash.length < count && !stash.ended)) return undefined;
    if (stash.length === 0) return null;
    const bytes = stash.copy(Math.min(count, stash.length));
    this.#framer.consumeBytes(bytes.length);
    stash.trim(count);
    return bytes;
  }

  /** Where the next line begins, if there is one. */
  place(format: Format): number | undefined {
    const framer = this.#framer;
    return framer.align(format) || this.#stash.offset >= framer.end ? this.offset : undefined;
  }

  /** Consumes one or more lines without decoding them, and returns how many. */
  count(format: Format): number | null | undefined {
    const framer = this.#framer;
    this.#dropBlock();
    const last = framer.plainRows(format, Infinity);
    const lines = last - this.#index.next;
    if (lines > 0 && framer.dialect.refusal === null) {
      framer.consumeRows(last);
      return lines;
    }
    const length = this.#frameText(format, true);
    if (length <= END) return length === END ? null : undefined;
    framer.consumeLine(length);
    return 1;
  }

  /** Consumes up to `most` lines in hand whose text, as UTF-8, is their bytes. `undefined` if the next is not one. */
  run(format: Format, most: number): Run | undefined {
    const framer = this.#framer;
    const index = this.#index;
    this.#dropBlock();
    let last = framer.plainRows(format, Infinity);
    const { decoder, isInBlocks } = framer.dialect;
    const { store, head, offset } = this.#stash;
    const first = index.next;
    last = Math.min(last, first + most);
    const plain = index.reach(SPECIAL, first, last, 0);
    const to = head + index.span(first, last);
    if (plain < last && (decoder !== UTF8 || offset < this.#suspectTo)) last = plain;
    else if (plain < last && !this.#inspector.isCleanUtf8(format, view(store, head, to))) {
      this.#suspectTo = offset + to - head;
      last = plain;
    }
    if (last === first || !isInBlocks) return undefined;
    framer.consumeRows(last);
    return new Run(view(store, head, head + index.span(first, last)), index.rows, first, last);
  }

  /** Gives up every byte that has been read and not handed out. Unless `isConsumed`, they may be added again. */
  drain(isConsumed = true): Buffer {
    const stash = this.#stash;
    this.#dropBlock();
    if (this.debt === "lf") this.#framer.pay();
    const rest = stash.copy(stash.length);
    if (isConsumed) stash.consume(rest.length);
    this.discard();
    return rest;
  }

  /** Forgets the unread bytes, and lets go of all memory. */
  discard(): void {
    this.#dropBlock();
    this.#index.clear();
    this.#stash.jumpTo(this.#stash.offset);
    this.#stash.trim();
  }

  #frameText(format: Format, dropsBadLine: boolean): number {
    const framer = this.#framer;
    const length = framer.frame(format, dropsBadLine);
    if (length === NEEDS_BYTES) return length;
    if (framer.dialect.refusal !== null) throw framer.dialect.refusal;
    // A mark with nothing after it is empty text.
    if (length === END || length > framer.textStart) return length;
    framer.consumeBytes(length);
    return END;
  }

  /** Drops the present block, and returns the row at which the next may end. */
  #nextBlockEnd(format: Format): number {
    const framer = this.#framer;
    this.#dropBlock();
    const usual = LINES_PER_BLOCK * ((this.#stash.offset - framer.start) / (framer.lineNumber + 1));
    return framer.plainRows(format, Math.min(Math.max(USUAL_BLOCK, usual), LARGEST_BLOCK) | 0);
  }

  #loadBytes(format: Format): boolean {
    const last = this.#nextBlockEnd(format);
    const index = this.#index;
    if (last <= index.next + 1 || this.#framer.dialect.unit !== 1) return false;
    this.block.load(format, index.rows, index.next, last, this.#stash.copy(index.span(index.next, last)));
    return true;
  }

  #loadText(format: Format): boolean {
    let last = this.#nextBlockEnd(format);
    const index = this.#index;
    const first = index.next;
    const { decoder, isInBlocks, column } = this.#framer.dialect;
    if (last === first || !isInBlocks) return false;
    const { store, head, offset } = this.#stash;
    const plain = index.reach(SPECIAL, first, last, 0);
    if (plain < last && column !== undefined && offset >= this.#suspectTo && index.span(first, plain) < LONG_ASCII) {
      // A stray line is cut out, so that it does not slow the ASCII after it.
      if (index.span(plain + 1, index.reach(SPECIAL, plain + 1, last, 0)) >= LONG_ASCII) last = plain + 1;
      const to = head + index.span(first, last);
      const text = decoder.strict(store, head, to);
      if (text !== null && !this.#inspector.suspects(format, text, head, to)) {
        this.block.load(format, index.rows, first, last, text, column);
        return true;
      }
      this.#suspectTo = offset + to - head;
    }
    if (plain === first) return false;
    this.block.load(format, index.rows, first, plain, ascii(store, head, head + index.span(first, plain)), BYTES);
    return true;
  }

  /** Consumes from the stash the lines that the block has handed out. */
  #settle(): void {
    if (this.block.isLoaded) this.#framer.consumeRows(this.block.row);
  }

  #dropBlock(): void {
    if (!this.block.isLoaded) return;
    this.#framer.consumeRows(this.block.row);
    // Starting again from a narrow scan makes the next block small too.
    if (this.block.clear()) this.#index.reset();
  }
}
