import { Block } from "./block.js";
import { UTF8 } from "./decoder.js";
import type { Format } from "./format.js";
import { END, Framer, NEEDS_BYTES } from "./framer.js";
import { looksLikeUtf16, NO_MARK } from "./marks.js";
import { Stash } from "./stash.js";

/** A value, `null` at the end of input, or `undefined` if the stash needs more bytes first. */
export type Attempt<T> = T | null | undefined;

/** One way of taking something from an input. Each reader is a loop of a step and a read. */
export type Step<T> = (input: Input, format: Format) => Attempt<T>;

export const TEXT: Step<string> = (input, format) => input.text(format, false);
export const BYTES: Step<Buffer> = (input, format) => input.bytes(format);
/** Where the next line begins, if there is one. */
export const PLACE: Step<number> = (input, format) =>
  input.framer.align(format) || input.stash.offset >= input.framer.end ? input.offset : undefined;

// Each block has a fixed cost, but a line that is kept pins its whole block. So only long lines get large blocks.
const LINES_PER_BLOCK = 64;
const SMALLEST_BLOCK = 64;
const USUAL_BLOCK = 8192;
const LARGEST_BLOCK = 65_536;

/** One input's state, and every way of taking lines from it. Does no I/O. */
export class Input {
  readonly stash = new Stash();
  readonly block = new Block();
  readonly framer: Framer;
  /** Falls when a block is wasted and then doubles at each try, so that mixing calls stays cheap. */
  private blockSize = USUAL_BLOCK;
  private warned = false;

  constructor(name: string, start = 0, end = Infinity) {
    this.framer = new Framer(this.stash, name, start, end);
  }

  get lineNumber(): number {
    return this.framer.lineNumber + this.block.taken;
  }

  get offset(): number {
    this.settle();
    return Math.max(this.stash.offset, this.framer.start);
  }

  text(format: Format, peeking: boolean): Attempt<string> {
    const { block, framer } = this;
    if (block.hasText(format) || this.loadText(format)) {
      return peeking ? block.peekText(format) : block.nextText(format);
    }
    const length = this.frameText(format, peeking);
    if (length <= END) return length === END ? null : undefined;
    const line = this.decodeAlone(format, length);
    const error = line === null ? framer.lineError("ERR_INVALID_TEXT", this.diagnose()) : null;
    if (!peeking) framer.consume(length, 1);
    if (error !== null) throw error;
    return line;
  }

  bytes(format: Format): Attempt<Buffer> {
    const { block, framer, stash } = this;
    const ready = block.nextBytes(format) ?? (this.loadBytes(format) ? block.nextBytes(format) : null);
    if (ready !== null) return ready;
    const length = framer.frame(format, false);
    if (length <= END) return length === END ? null : undefined;
    const line = stash.copy(format.keepEnds ? length : framer.textEnd);
    framer.consume(length, 1);
    return line;
  }

  /** Exactly `count` bytes, or as many as are left if that is more than none. */
  raw(format: Format, count: number): Attempt<Buffer> {
    const { framer, stash } = this;
    this.dropBlock();
    if (!framer.align(format) || (stash.length < count && !stash.ended)) return undefined;
    if (stash.length === 0) return null;
    const bytes = stash.copy(Math.min(count, stash.length));
    framer.consume(bytes.length, 0);
    return bytes;
  }

  /** Consumes one or more lines without decoding them, and returns how many. */
  count(format: Format): Attempt<number> {
    const { framer, stash } = this;
    this.dropBlock();
    const span = framer.dialect.refusal === null ? framer.plainLines(format, Infinity) : 0;
    const length = span > 0 ? span : this.frameText(format, false);
    if (length <= END) return length === END ? null : undefined;
    const lines = span > 0 ? framer.dialect.splitter.count(stash.store, stash.head, stash.head + span) : 1;
    framer.consume(length, lines);
    return lines;
  }

  /** Gives up every byte that has been read and not handed out. */
  drain(): Buffer {
    this.dropBlock();
    const rest = this.stash.copy(this.stash.length);
    this.framer.consume(rest.length, 0);
    this.stash.ended = false;
    return rest;
  }

  private frameText(format: Format, peeking: boolean): number {
    const { framer } = this;
    const length = framer.frame(format, peeking);
    if (length === NEEDS_BYTES) return length;
    if (framer.dialect.refusal !== null) throw framer.dialect.refusal;
    // A mark with nothing after it is empty text.
    if (length === END || length > framer.textStart) return length;
    framer.consume(length, 0);
    return END;
  }

  /** Drops the present block, and returns the stored length of the next one: 0 if the next line must go alone. */
  private nextBlockSpan(format: Format): number {
    const { framer } = this;
    this.dropBlock();
    if (!framer.hasManyNewBytes || framer.dialect.terminator === null) return 0;
    const usualSize = LINES_PER_BLOCK * ((this.stash.offset - framer.start) / (framer.lineNumber + 1));
    const span = framer.plainLines(format, this.blockSize);
    this.blockSize = Math.min(2 * this.blockSize, Math.max(USUAL_BLOCK, usualSize), LARGEST_BLOCK) | 0;
    return span;
  }

  private loadBytes(format: Format): boolean {
    const span = this.nextBlockSpan(format);
    const { terminator, unit } = this.framer.dialect;
    if (span === 0 || unit !== 1) return false;
    const bytes = this.stash.copy(span);
    this.block.load(format, terminator as string, bytes.toString("latin1"), span, bytes);
    return true;
  }

  private loadText(format: Format): boolean {
    const span = this.nextBlockSpan(format);
    if (span === 0) return false;
    const { decoder, terminator } = this.framer.dialect;
    const { store, head } = this.stash;
    // UTF-8 never replaces an ASCII byte, so its line ends survive; other decoders might swallow one.
    const mayReplace = decoder === UTF8 && format.onInvalid !== "throw" && !this.mayWarn(format);
    const text = decoder.strict(store, head, head + span) ?? (mayReplace ? UTF8.lossy(store, head, head + span) : null);
    if (text === null) this.blockSize = SMALLEST_BLOCK;
    else this.block.load(format, terminator as string, text, span);
    return text !== null;
  }

  /** Decodes the framed line, warning if need be. `null` if it is invalid and that is an error. */
  private decodeAlone(format: Format, length: number): string | null {
    const { store, head, offset } = this.stash;
    const { dialect, textStart, textEnd, mark } = this.framer;
    const from = head + textStart;
    const to = head + (format.keepEnds ? length : textEnd);
    const line = dialect.decoder.strict(store, from, to);
    if (line === null && format.onInvalid === "throw") return null;
    const isUnlabelledStart = offset === 0 && mark === NO_MARK && format.decoder === undefined;
    if (this.mayWarn(format) && (line === null || (isUnlabelledStart && looksLikeUtf16(store, from, head + textEnd)))) {
      this.warned = format.warn(this.framer.describe(this.diagnose()));
    }
    return line ?? dialect.decoder.lossy(store, from, to);
  }

  private mayWarn(format: Format): boolean {
    return !this.warned && format.onInvalid !== "replace";
  }

  /** What is wrong with the framed line's text, and the remedy. */
  private diagnose(): string {
    const { store, head, offset } = this.stash;
    const { dialect, textEnd } = this.framer;
    if (offset === 0 && textEnd >= 2 && store.readUInt16BE(head) === 0x1f8b) {
      return "looks like gzip data; decompress it first, as with zcat or zlib.createGunzip()";
    }
    if (offset === 0 && dialect.unit === 1 && looksLikeUtf16(store, head, head + textEnd)) {
      return `looks like UTF-16 with no byte-order mark; set the encoding option to "utf-16${store[head] ? "le" : "be"}"`;
    }
    const example = dialect.decoder === UTF8 ? ', such as "windows-1252"' : "";
    return `is not valid ${dialect.decoder.name}; set the encoding option to the one that the input uses${example}`;
  }

  /** Consumes from the stash the lines that the block has handed out. */
  private settle(): void {
    const { block } = this;
    if (block.taken === 0) return;
    const isBytePerCharacter = block.byteLength === block.text.length - block.settled;
    let bytes = block.byteLength;
    if (block.position < block.text.length) {
      bytes = isBytePerCharacter ? block.position - block.settled : this.measure();
    }
    this.framer.consume(bytes, block.taken);
    block.byteLength -= bytes;
    block.settled = block.position;
    block.taken = 0;
  }

  /** The stored length of the lines taken, by splitting them again. */
  private measure(): number {
    const { store, head } = this.stash;
    const { splitter } = this.framer.dialect;
    const to = head + this.block.byteLength;
    let at = head;
    for (let line = 0; line < this.block.taken; line++) {
      at = splitter.find(store, at, to);
      at += splitter.lengthAt(store, at, to, true);
    }
    return at - head;
  }

  private dropBlock(): void {
    const { block } = this;
    if (block.text === "") return;
    this.settle();
    if (block.byteLength > 0) this.blockSize = SMALLEST_BLOCK;
    block.clear();
  }
}
