import { TextWarnings } from "../text-warnings.js";
import { Block } from "./block.js";
import { ascii } from "./decoder.js";
import type { Format } from "./format.js";
import { END, Framer, NEEDS_BYTES } from "./framer.js";

/** One way of taking from an input: a value, `null` at the end, or `undefined` if the stash needs more bytes first. */
export type Step<T> = (input: Input, format: Format) => T | null | undefined;

/** Lines as text or as bytes: from a block where that will do, else framed one by one. Does no I/O. */
export class Input extends Framer {
  readonly warnings = new TextWarnings();
  readonly block: Block = new Block(this.stash, this.index, this.warnings);

  get lineNumber(): number {
    return this.lines + Math.max(0, this.block.row - this.index.next);
  }

  get offset(): number {
    const { index, stash, block } = this;
    return Math.max(stash.offset + index.span(index.next, Math.max(block.row, index.next)), this.start);
  }

  /** The next line, which is consumed if `takes`. So is a line that throws, if `dropsBadLine`. */
  text(format: Format, takes = true, dropsBadLine = takes): string | null | undefined {
    const { block } = this;
    let ready = block.nextText(format);
    if (ready === null) {
      if (!this.#reopen(format, true)) return undefined;
      ready = block.nextText(format);
    }
    if (ready !== null && !takes) block.back();
    if (ready !== null) return ready;
    const length = this.frameText(format, dropsBadLine);
    if (length <= END) return length === END ? null : undefined;
    const line = this.#decode(format, length);
    if (typeof line === "string" ? takes : dropsBadLine) this.consumeLine(length);
    if (typeof line !== "string") throw line;
    return line;
  }

  bytes(format: Format): Buffer | null | undefined {
    const { block } = this;
    let ready = block.nextBytes(format);
    if (ready === null) {
      if (!this.#reopen(format, false)) return undefined;
      ready = block.nextBytes(format);
    }
    if (ready !== null) return ready;
    this.settle();
    const length = this.frame(format, true);
    if (length <= END) return length === END ? null : undefined;
    const line = this.stash.copy(format.keepEnds ? length : this.textEnd);
    this.consumeLine(length);
    return line;
  }

  /** As `frame`, where the line is to be text. */
  frameText(format: Format, dropsBadLine: boolean): number {
    this.settle();
    const length = this.frame(format, dropsBadLine);
    if (length !== NEEDS_BYTES && this.dialect.refusal !== null) throw this.dialect.refusal;
    if (length <= END || length > this.textStart) return length;
    // A mark with nothing after it is empty text.
    this.consumeBytes(length);
    return END;
  }

  /** Consumes the lines that the block has handed out, and closes it. This comes before any use of the framer. */
  settle(): void {
    const { row } = this.block;
    if (row < 0) return;
    this.consumeRows(row);
    // Starting again from a narrow scan makes the next block small too.
    if (this.block.close()) this.index.reset();
  }

  /** Gives up every byte that has been read and not handed out. Unless `isConsumed`, they may be added again. */
  drain(isConsumed = true): Buffer {
    this.settle();
    if (this.debt === "lf") this.pay();
    const rest = this.stash.copy(this.stash.length);
    this.discard(isConsumed ? rest.length : 0);
    return rest;
  }

  /** Forgets the unread bytes, `consumed` of which count as read, and lets go of all memory. */
  discard(consumed = 0): void {
    this.settle();
    this.index.reset(0, true);
    this.stash.jumpTo(this.stash.offset + consumed);
    this.stash.trim();
  }

  /** `false` if that must wait for more bytes. */
  #reopen(format: Format, isText: boolean): boolean {
    this.settle();
    if (this.isStarved(format)) return false;
    const last = this.plainRows(format);
    if (isText ? this.dialect.isInBlocks : this.dialect.unit === 1) this.block.open(format, this.dialect, last, isText);
    return true;
  }

  /** The framed line's text, or the error if it is invalid and must not be. */
  #decode(format: Format, length: number): string | Error {
    const { dialect, warnings, mark } = this;
    const { store, head, offset } = this.stash;
    const { decoder } = dialect;
    const from = head + this.textStart;
    const to = head + this.textEnd;
    // A multi-byte decoder would swallow the terminator after a cut character, so there it goes apart.
    const end = format.keepEnds && decoder.column !== undefined ? head + length : to;
    const terminator = format.keepEnds && end < head + length ? ascii(store, end, head + length) : "";
    const isWatching = warnings.isWatching(format);
    if (!isWatching && format.onInvalid !== "throw") return decoder.lossy(store, from, end) + terminator;
    const text = decoder.strict(store, from, end);
    const line = { bytes: store, from, to, isFirst: offset === 0, isTerminated: to < head + length, mark };
    const problem = text === null || isWatching ? warnings.diagnose(format, dialect, line, text) : undefined;
    if (text === null && format.onInvalid === "throw") return this.lineError("ERR_INVALID_TEXT", problem as string);
    if (problem !== undefined) warnings.raise(this.describe(problem));
    return (text ?? decoder.lossy(store, from, end)) + terminator;
  }
}
