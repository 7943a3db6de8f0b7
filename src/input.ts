import { Block } from "./block.js";
import { looksLikeUtf16, NO_MARK, UTF8 } from "./decoder.js";
import type { Format } from "./format.js";
import { END, Framer, NEEDS_BYTES } from "./framer.js";
import { Stash } from "./stash.js";

/** A value, `null` at the end of input, or `undefined` if the stash needs more bytes first. */
export type Attempt<T> = T | null | undefined;

/** One way of taking something from an input. Each reader is a loop of a step and a read. */
export type Step<T> = (input: Input, format: Format) => Attempt<T>;

export const TEXT: Step<string> = (input, format) => input.text(format, false);
export const BYTES: Step<Buffer> = (input, format) => input.bytes(format);
/** Where the next line begins. */
export const PLACE: Step<number> = (input, format) => (input.framer.align(format) ? input.offset : undefined);

/** Larger blocks are no faster, and a line that is kept pins its whole block in memory. */
const LARGEST_BLOCK = 8192;
const SMALLEST_BLOCK = 128;

/** One input's state, and every way of taking lines from it. Does no I/O. */
export class Input {
  readonly stash = new Stash();
  readonly block = new Block();
  readonly framer: Framer;
  /** Falls when a block is wasted and doubles when one is used up, so that mixing calls stays cheap. */
  private blockSize = LARGEST_BLOCK;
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
    const ready = peeking ? block.peekText(format) : block.nextText(format);
    if (ready !== null) return ready;
    const length = this.frameText(format, peeking);
    if (length <= END) return length === END ? null : undefined;
    if (this.loadText(format, length)) return this.text(format, peeking);

    const line = this.decodeAlone(format, length);
    const error = line === null ? framer.lineError("ERR_INVALID_TEXT", this.diagnose()) : null;
    if (!peeking) framer.consume(length, 1);
    if (error !== null) throw error;
    return line;
  }

  bytes(format: Format): Attempt<Buffer> {
    const { block, framer, stash } = this;
    const ready = block.nextBytes(format);
    if (ready !== null) return ready;
    this.dropBlock();
    const length = framer.frame(format, false);
    if (length <= END) return length === END ? null : undefined;

    const { terminator, unit } = framer.dialect;
    const span = this.blockSpan(format, length);
    if (span > length && terminator !== null && unit === 1) {
      const bytes = stash.copy(span);
      block.load(format, terminator, bytes.toString("latin1"), span, bytes);
      return block.nextBytes(format);
    }
    const line = stash.copy(format.keepEnds ? length : framer.textEnd);
    framer.consume(length, 1);
    return line;
  }

  /** Exactly `count` bytes, or as many as are left if that is more than none. */
  raw(format: Format, count: number): Attempt<Buffer> {
    const { framer, stash } = this;
    this.dropBlock();
    if (!framer.align(format) || (stash.length < count && !stash.ended && !framer.isStranded)) return undefined;
    if (stash.length === 0 || framer.isStranded) return null;
    const bytes = stash.copy(Math.min(count, stash.length));
    framer.consume(bytes.length, 0);
    return bytes;
  }

  /** Consumes one or more lines without decoding them, and returns how many. */
  count(format: Format): Attempt<number> {
    const length = this.frameText(format, false);
    if (length <= END) return length === END ? null : undefined;
    const { store, head } = this.stash;
    const span = this.span(format, length, Infinity);
    const lines = 1 + this.framer.dialect.splitter.count(store, head + length, head + span);
    this.framer.consume(span, lines);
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
    this.dropBlock();
    const length = framer.frame(format, peeking);
    if (length === NEEDS_BYTES) return length;
    if (framer.dialect.refusal !== null) throw framer.dialect.refusal;
    // A mark with nothing after it is empty text.
    if (length === END || length > framer.textStart) return length;
    framer.consume(length, 0);
    return END;
  }

  /** How far whole lines reach past the framed one, within `most` bytes and every limit that `frame` would enforce. */
  private span(format: Format, length: number, most: number): number {
    const { store, head, offset, ended } = this.stash;
    const { splitter } = this.framer.dialect;
    const reach = Math.min(most, this.stash.length, length + format.maxLineBytes, this.framer.end - offset);
    if (reach <= length || ended || splitter.overlaps) return length;
    return splitter.lastEnd(store, head + length, head + reach) - head;
  }

  private blockSpan(format: Format, length: number): number {
    const size = this.blockSize;
    this.blockSize = Math.min(2 * size, LARGEST_BLOCK);
    // The first line has checks of its own, and a few bytes more are unlikely to hold another line.
    if (this.stash.offset === 0 || this.stash.length - length < length >>> 1) return length;
    return this.span(format, length, size);
  }

  private loadText(format: Format, length: number): boolean {
    const { decoder, terminator } = this.framer.dialect;
    if (terminator === null) return false;
    const span = this.blockSpan(format, length);
    if (span === length) return false;
    const { store, head } = this.stash;
    // UTF-8 never replaces an ASCII byte, so its line ends survive; other decoders might swallow one.
    const mayReplace = decoder === UTF8 && format.onInvalid !== "throw" && !this.mayWarn(format);
    const text = decoder.strict(store, head, head + span) ?? (mayReplace ? UTF8.lossy(store, head, head + span) : null);
    if (text === null) this.blockSize = SMALLEST_BLOCK;
    else this.block.load(format, terminator, text, span);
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
    if (block.position < block.text.length)
      bytes = isBytePerCharacter ? block.position - block.settled : this.measure();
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
