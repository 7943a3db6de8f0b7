import { view, viewMemory } from "../../lib/bytes.js";
import { badDelimiter, type CodedError, notSeekable } from "../system/errors.js";
import { Block } from "./block.js";
import { InputStash, type StashWriter } from "./input-stash.js";
import { describeLine, type LineLocation, lineError, tooLong } from "./line-errors.js";
import { LineIndex } from "./line-index.js";
import { measure, mustWait, surelyShortTo } from "./measure.js";
import { LONGEST_PASS, passOver, SHORTEST_PASS, type SkipResult } from "./pass.js";
import { RawLines } from "./raw-lines.js";
import { resolveFormat } from "./resolve-format.js";
import { BYTES, ROW, TERMINATOR } from "./rows.js";
import { HUGE_LINE_BYTES } from "./stash.js";
import { canDecompress, NO_SIGNATURE } from "./text/signatures.js";
import { TextValidator } from "./text/text-validator.js";
import type { StoredLine } from "./text/types.js";
import type { Line, LineFormat, PendingSkip, ResolvedFormat } from "./types.js";

/** The answer when the stash must be filled first. The call can then be made again. */
export const NEEDS_BYTES: unique symbol = Symbol("needs bytes");

/** A value, `null` at the end of input, or `NEEDS_BYTES`. */
export type StepResult<T> = T | null | typeof NEEDS_BYTES;

/** One way of taking from a splitter. A read loop runs it until it no longer needs bytes. */
export type ReadStep<T> = (splitter: Splitter, format: LineFormat) => StepResult<T>;

export const nextText: ReadStep<string> = (splitter, format) => splitter.nextText(format);
export const peekText: ReadStep<string> = (splitter, format) => splitter.peekText(format);
export const nextBytes: ReadStep<Buffer> = (splitter, format) => splitter.nextBytes(format);

/** Takes lines from a stash: out of a block where they are ordinary, else measured one by one. */
export class Splitter {
  readonly #stash: InputStash;
  readonly stash: StashWriter;
  readonly #index = new LineIndex();
  readonly #check = new TextValidator();
  readonly #block: Block;
  /** The one cursor: the next line begins at this row. The lines before it leave the stash when the index runs out. */
  #row = 0;
  /** Lines consumed before row 0. */
  #earlierLines = 0;
  /** The format that the index was made for, and what that means on this input. */
  #format: LineFormat | undefined;
  #resolved!: ResolvedFormat;
  #pendingSkip: PendingSkip = "none";
  /** Only lines whose first byte lies in `[start, end)` come out. */
  #start = 0;
  #end = Infinity;
  /** The jump to `start` waits until the mark at the start of the file has been read. */
  #mustJump = false;
  /** After a pass has taken every whole line, the stash's position then. Until more bytes come, a scan would be in vain. */
  #passedAllAt = -1;

  constructor(name: string) {
    this.#stash = new InputStash(name);
    this.stash = this.#stash;
    this.#block = new Block(this.#stash, this.#index, this.#check);
  }

  get lineNumber(): number {
    return this.#earlierLines + this.#row;
  }

  get offset(): number {
    return Math.max(this.#cursor(), this.#start);
  }

  get pendingSkip(): PendingSkip {
    return this.#pendingSkip;
  }

  /** Goes to the lines that begin in `[start, end)`. With `pendingSkip`, `start` is exactly where a reader stopped. */
  seek(start: number, end: number, pendingSkip?: PendingSkip): void {
    this.skipBytes(0);
    this.#stash.jumpTo(pendingSkip === undefined ? 0 : start);
    this.#mustJump = pendingSkip === undefined && start > 0;
    this.#pendingSkip = pendingSkip ?? "none";
    this.#format = undefined;
    this.#earlierLines = 0;
    this.#start = start;
    this.#end = end;
  }

  /** The fast way: the next line if the block has it, and else `null`. It never scans or throws. */
  fastText(format: LineFormat): string | null {
    const block = this.#block;
    const row = this.#row;
    if (format !== block.textFormat || (row >= block.end && !block.loadText(row))) return null;
    this.#row = row + 1;
    const { rows } = this.#index;
    const { origin } = block;
    const at = row * ROW + block.column;
    const end = rows[at + ROW] - (format.keepEnds ? 0 : rows[(at | TERMINATOR) + ROW]);
    return block.text.substring(rows[at] - origin, end - origin);
  }

  fastBytes(format: LineFormat): Buffer | null {
    const block = this.#block;
    const row = this.#row;
    if (format !== block.bytesFormat || (row >= block.end && !block.loadBytes(row))) return null;
    this.#row = row + 1;
    const { rows } = this.#index;
    const at = row * ROW;
    const end = rows[at + ROW] - (format.keepEnds ? 0 : rows[at + ROW + TERMINATOR]);
    return viewMemory(block.memory as ArrayBufferLike, rows[at] - block.origin, end - rows[at]);
  }

  /** As `fastText`, but it scans and opens a block if it must. That block holds at most `blockLines` lines. */
  fastTextOrScan(format: LineFormat, blockLines = Infinity): string | null {
    return this.fastText(format) ?? (this.#openBlock("text", format, blockLines) ? this.fastText(format) : null);
  }

  /**
   * The next line, the slow way if the fast one fails. A line that is invalid or too long is consumed too, and then
   * throws.
   */
  nextText(format: LineFormat): StepResult<string> {
    if (this.#mustRead(format)) return NEEDS_BYTES;
    const line = this.fastTextOrScan(format) ?? this.#textLine(format);
    return typeof line !== "object" || line === null ? line : this.#take(line, this.#decode(format, line));
  }

  /** What `nextText` would give or throw, with nothing consumed. */
  peekText(format: LineFormat, blockLines = Infinity): StepResult<string> {
    const line = this.fastTextOrScan(format, blockLines) ?? this.#textLine(format);
    if (typeof line === "string") this.#row--;
    const text = typeof line !== "object" || line === null ? line : this.#decode(format, line);
    if (text instanceof Error) throw text;
    return text;
  }

  /** The next line as stored, in a Buffer that is the caller's to keep. */
  nextBytes(format: LineFormat): StepResult<Buffer> {
    const ready = this.fastBytes(format) ?? (this.#openBlock("bytes", format) ? this.fastBytes(format) : null);
    if (ready !== null) return ready;
    const line = this.#line(format);
    if (line === null || line === NEEDS_BYTES) return line;
    const stored = view(this.#stash.store, line.start, format.keepEnds ? line.end : line.to);
    return this.#take(line, line.isTooLong ? tooLong(this.#location(), format) : Buffer.from(stored));
  }

  /** Consumes from one to `most` lines without decoding them, and gives how many. */
  skipLines(format: LineFormat, most: number): StepResult<number> {
    const isForPass = this.#row === this.#index.count && format.maxLineBytes >= LONGEST_PASS;
    // No line is shorter than a byte, so a pass over `most` bytes cannot go too far.
    const passed = isForPass && this.passLines(format, Math.min(most, LONGEST_PASS))?.lines;
    if (passed) return passed;
    if (this.#mustRead(format)) return NEEDS_BYTES;
    const isFirst = this.#cursor() === 0;
    const count = isFirst ? 0 : Math.min(this.#ordinaryRows(format) - this.#row, most);
    if (count > 0) {
      this.#checkIsText(format);
      this.#row += count;
      return count;
    }
    const line = this.#textLine(format);
    if (line === null || line === NEEDS_BYTES) return line;
    if (isFirst) this.#check.noteSkippedFirstLine(format, this.#resolved, this.#stored(line));
    return this.#take(line, line.isTooLong ? tooLong(this.#location(), format) : 1);
  }

  /**
   * Consumes the whole lines in the next `most` bytes with no index, or gives `undefined` where it cannot. With
   * `words`, it stops before a line that may have one, and consumes nothing if a line would need decoding or a warning.
   */
  passLines(format: LineFormat, most: number, words?: Uint8Array): SkipResult | undefined {
    const length = this.#prepare(format) ? Math.min(most, this.#passableLength(format)) : 0;
    // A long line that comes in small reads must not be gone over again after each.
    const scannedInVain = this.#row < this.#index.count ? 0 : this.#index.span(this.#row, this.#row + 1);
    if (length < Math.max(SHORTEST_PASS, 2 * scannedInVain)) return undefined;
    this.#checkIsText(format);
    const bytes = this.#stash.slice(this.#cursor(), this.#cursor() + length);
    const pass = passOver(bytes, this.#resolved, words);
    if (words !== undefined && !pass.isClean) {
      pass.isClean = this.#check.isCleanUtf8(format, this.#resolved, view(bytes, 0, pass.length));
      if (!pass.isClean) return pass;
    }
    if (pass.lines === 0) return pass;
    const tookAll = !pass.hasHit && this.#cursor() + length === this.#stash.position;
    this.#dropTaken(pass.length);
    this.#index.reset(0, true);
    this.#earlierLines += pass.lines;
    if (tookAll) this.#passedAllAt = this.#stash.position;
    return pass;
  }

  /** Up to `most` lines as stored, where they are UTF-8 that needs no warning; else one line as text. */
  nextRawLines(format: LineFormat, most: number): StepResult<RawLines | string> {
    if (this.#row < this.#block.end) return this.nextText(format);
    const count = Math.min(this.#ordinaryRows(format) - this.#row, most);
    if (count === 0 || !this.#resolved.allowsBlocks) return this.nextText(format);
    this.#checkIsText(format);
    const first = this.#row;
    this.#row = this.#block.cleanTo(format, this.#resolved, first, first + count);
    return this.#row > first ? this.#runOf(first, this.#row) : this.nextText(format);
  }

  /** The next `count` bytes, whatever they hold; fewer only at the end. */
  nextFixedBytes(format: LineFormat, count: number): StepResult<Buffer> {
    if (!this.#skipUnwanted(format) || (this.unread().length < count && !this.#stash.atEof)) return NEEDS_BYTES;
    const bytes = Buffer.from(this.unread().subarray(0, count));
    if (bytes.length === 0) return null;
    this.skipBytes(bytes.length);
    this.#stash.clearTemporaryEof(this.#cursor());
    this.#freeIfHuge(bytes.length);
    return bytes;
  }

  /** Where the next line begins, if there is one. */
  nextOffset(format: LineFormat): number | typeof NEEDS_BYTES {
    return this.#prepare(format) || this.#stash.atEof || this.#isPastRange() ? this.offset : NEEDS_BYTES;
  }

  /** The bytes that have been read and not consumed. Not a copy: good until the next read. */
  unread(): Buffer {
    return this.#stash.slice(this.#cursor());
  }

  /** Consumes `count` of the unread bytes, whatever lines they hold. */
  skipBytes(count: number): void {
    const isWasted = this.#row < this.#index.count;
    this.#dropTaken(count);
    this.#index.reset(this.#bomLength(), isWasted);
  }

  /**
   * Gives the line that `take` finds in hand. If it finds none, the lines that it passed over or dropped on the way are
   * unread again. Their bytes are still in place: `take` cannot read, and the stash is trimmed only when a line is given.
   */
  attempt(take: (splitter: Splitter) => string | null): string | null {
    const [cursor, lineNumber, pendingSkip] = [this.#cursor(), this.lineNumber, this.#pendingSkip];
    const line = take(this);
    if (line !== null || cursor === this.#cursor()) return line;
    this.#dropTaken(cursor - this.#cursor());
    this.#index.reset(0, false);
    this.#earlierLines = lineNumber;
    this.#pendingSkip = pendingSkip;
    return null;
  }

  /** Drops the LF of a CRLF, or the rest of a line, that is still to be skipped. `false` if that needs more bytes. */
  finishSkip(): boolean {
    const index = this.#index;
    const { atEof } = this.#stash;
    if (this.#pendingSkip === "lf") {
      const { terminator } = this.#resolved;
      const next = this.unread().subarray(0, terminator.length);
      // It stays pending at the end of a file, which may yet grow by the LF.
      if (next.length < terminator.length && !(atEof && next.length > 0)) return atEof;
      if (next.equals(terminator)) this.skipBytes(terminator.length);
    } else if (this.#pendingSkip === "line") {
      while (!this.#hasLine() && index.span(0, 1) > 0) this.skipBytes(index.span(0, 1));
      if (index.count === 0 && !atEof) return false;
      this.#stepOverLine(this.unread().length);
      // That was the end of a line which has been counted, or which lies before the range.
      this.#earlierLines--;
    }
    this.#pendingSkip = "none";
    return true;
  }

  /** Removes and returns the unread bytes. With `consume: false`, `offset` stays, since they may be added again. */
  drain({ consume = true } = {}): Buffer {
    if (this.#format !== undefined) this.finishSkip();
    const rest = Buffer.from(this.unread());
    if (consume) this.skipBytes(rest.length);
    this.discard();
    return rest;
  }

  /** Forgets the unread bytes, and lets go of all memory. */
  discard(): void {
    this.skipBytes(0);
    this.#stash.jumpTo(this.#stash.offset);
    this.#stash.trim();
    this.#index.trim();
  }

  /** The cursor's position in the input. */
  #cursor(): number {
    return this.#stash.offset + this.#index.span(0, this.#row);
  }

  #isPastRange(): boolean {
    return this.#format !== undefined && this.#cursor() >= this.#end;
  }

  /** Takes the lines before the cursor, and `more` bytes, out of the stash. The index must be told next. */
  #dropTaken(more: number): void {
    this.#stash.consume(this.#index.span(0, this.#row) + more);
    this.#earlierLines += this.#row;
    this.#row = 0;
    this.#passedAllAt = -1;
    this.#block.clear();
  }

  /** Whether the index has a line at the cursor, once it has scanned what it can. */
  #hasLine(): boolean {
    const index = this.#index;
    if (this.#row < index.count) return true;
    if (this.#row > 0) {
      this.#dropTaken(0);
      index.dropLines();
    }
    return index.fill(this.#stash, this.#resolved);
  }

  /** As `hasLine`, for the fast paths. The slow one needs the scan even if that finds no line. */
  #hasLineQuickly(): boolean {
    return this.#passedAllAt !== this.#stash.position && this.#hasLine();
  }

  /** The usual reason for a read: no whole line is left. Answering that here spares V8 compiling the slow path. */
  #mustRead(format: LineFormat): boolean {
    const isOpenEnded = !this.#stash.isLive && this.#end === Infinity;
    return isOpenEnded && this.#prepare(format) && !this.#hasLineQuickly() && mustWait(this.#stash, format);
  }

  /** Gets to the start of a line, with an index for `format`. `false` if that needs more bytes. */
  #prepare(format: LineFormat): boolean {
    if (format === this.#format && this.#pendingSkip === "none") return true;
    return this.#skipUnwanted(format) && (format === this.#format || this.#adopt(format));
  }

  /** Gets past the bytes that no call may return: those before a range, and a pending skip. */
  #skipUnwanted(format: LineFormat): boolean {
    const needsSyntax = this.#format === undefined && (this.#start > 0 || this.#pendingSkip !== "none");
    if (needsSyntax && !this.#adopt(format)) return this.#stash.atEof;
    return this.finishSkip();
  }

  /** Reads the mark, and starts the index afresh for `format`. */
  #adopt(format: LineFormat): boolean {
    if (this.#stash.signature === undefined && format.detectsBom) {
      this.#stash.detectSignature(this.#cursor() === 0 ? this.unread() : undefined, this.#stash.atEof);
      if (this.#stash.signature === undefined) return false;
    }
    const signature = this.#stash.signature ?? NO_SIGNATURE;
    if (format.byPosition && format.decompresses && canDecompress(signature))
      throw notSeekable(this.#stash.name, "compressed");
    // The classic bytes calls split UTF-16 by its own newline, but never fail on UTF-32.
    this.#resolved = resolveFormat(format, format.detectsBom || signature.bomLength === 2 ? signature : NO_SIGNATURE);
    this.#format = format;
    if (this.#mustJump) {
      // Land one terminator early and skip to the end of that line, so that a line which begins at `start` is kept.
      const { terminator, unit } = this.#resolved;
      this.#stash.jumpTo(Math.max(signature.bomLength, this.#start + (this.#start % unit) - terminator.length));
      this.#pendingSkip = "line";
      this.#mustJump = false;
    }
    this.skipBytes(0);
    return true;
  }

  #bomLength(): number {
    return this.#cursor() === 0 ? (this.#stash.signature?.bomLength ?? 0) : 0;
  }

  /**
   * Lines are ordinary if they have no mark, are well within the limit, and end neither the input nor the range. This
   * gives the row where the ordinary lines at the cursor end.
   */
  #ordinaryRows(format: LineFormat): number {
    if (!this.#prepare(format) || !this.#hasLineQuickly() || this.#stash.atEof || this.#bomLength() > 0)
      return this.#row;
    const index = this.#index;
    const last = index.reach(BYTES, this.#row, index.count, this.#end - this.#cursor());
    return surelyShortTo(index, this.#row, last, format);
  }

  /**
   * How many bytes a pass may cover. It never takes the first line, since the warnings about a whole input go by that.
   */
  #passableLength(format: LineFormat): number {
    const cursor = this.#cursor();
    if (!this.#resolved.allowsPass || this.#stash.atEof || cursor === 0) return 0;
    return Math.min(this.#stash.position - cursor, this.#end - cursor, format.maxLineBytes);
  }

  /** Gives the block the ordinary lines in hand, and says whether there are any. */
  #openBlock(kind: "text" | "bytes", format: LineFormat, most = Infinity): boolean {
    // Lines of the last block went unused, as when text and bytes are read in turn. Scanning afresh keeps this block
    // small.
    if (this.#row < this.#block.end) this.skipBytes(0);
    const last = this.#ordinaryRows(format);
    if (last === this.#row || (kind === "text" ? !this.#resolved.allowsBlocks : this.#resolved.unit !== 1))
      return false;
    if (kind === "text") this.#checkIsText(format);
    this.#block.open(kind, format, this.#resolved, Math.min(last, this.#row + most));
    return true;
  }

  #runOf(first: number, last: number): RawLines {
    const { store, head } = this.#stash;
    const index = this.#index;
    return new RawLines(view(store, head + index.span(0, first), head + index.span(0, last)), index.rows, first, last);
  }

  /** Measures the next line that is not to be skipped. */
  #line(format: LineFormat): StepResult<Line> {
    for (;;) {
      const isPrepared = this.#prepare(format);
      if (this.#isPastRange()) return null;
      if (isPrepared) this.#hasLine();
      const cursor = { row: this.#row, bomLength: this.#bomLength() };
      const line = isPrepared ? measure(this.#stash, this.#index, cursor, format, this.#resolved) : undefined;
      if (line === undefined) return this.#stash.atEof ? null : NEEDS_BYTES;
      if (!line.isTooLong || !format.skipsTooLong) return line;
      this.#consume(line);
    }
  }

  /** As `line`, where it is to be text. */
  #textLine(format: LineFormat): StepResult<Line> {
    const line = this.#line(format);
    if (this.#format === undefined) return line;
    // Even with no whole line in hand: a follower of a small gzip file would wait for one in silence.
    this.#checkIsText(format);
    if (line === NEEDS_BYTES || line === null || line.end > line.from) return line;
    // A mark with nothing after it is empty text.
    this.skipBytes(line.end - line.start);
    return null;
  }

  #checkIsText(format: LineFormat): void {
    if (this.#resolved.refusal !== null) throw badDelimiter(format.delimiter, this.#resolved.refusal);
    if (this.#cursor() === 0) this.#stash.detectTar(this.unread());
    this.#check.warnIfCompressed(format, this.#stash.signature ?? NO_SIGNATURE, this.#stash.facts, this.#stash.name);
  }

  #stored(line: Line): StoredLine {
    const { store, signature = NO_SIGNATURE, facts } = this.#stash;
    return Object.assign({ store, isFirst: this.#cursor() === 0, signature, facts }, line);
  }

  #decode(format: LineFormat, line: Line): string | CodedError {
    if (line.isTooLong) return tooLong(this.#location(), format);
    const { text, problem } = this.#check.decode(format, this.#resolved, this.#stored(line));
    if (problem === undefined) return text as string;
    if (text === null) return lineError(this.#location(), "ERR_INVALID_TEXT", problem.description);
    this.#check.warn(format, describeLine(this.#location(), problem.description), problem.kind);
    return text;
  }

  /** Consumes a measured line, and then returns what was made of it, or throws that if it is an error. */
  #take<T>(line: Line, result: T | CodedError): T {
    this.#consume(line);
    this.#freeIfHuge(line.end - line.start);
    if (result instanceof Error) throw result;
    return result;
  }

  #consume({ start, end, rest }: Line): void {
    this.#stepOverLine(end - start);
    this.#pendingSkip = rest;
    this.#stash.clearTemporaryEof(this.#cursor());
  }

  /** Moves the cursor past a line: the index's next, or else one of `length` bytes that has no terminator in hand. */
  #stepOverLine(length: number): void {
    if (this.#row < this.#index.count) {
      this.#row++;
    } else {
      this.skipBytes(length);
      this.#earlierLines++;
    }
  }

  /** Gives back the room of the `length` bytes that have just been handed out, if that is most of a huge store. */
  #freeIfHuge(length: number): void {
    if (length < HUGE_LINE_BYTES || this.#stash.position - this.#cursor() >= length) return;
    this.skipBytes(0);
    this.#stash.trim();
  }

  /** In a range that begins midway, line numbers are unknown. */
  #location(): LineLocation {
    return {
      name: this.#stash.name,
      lineNumber: this.#start === 0 ? this.lineNumber + 1 : undefined,
      offset: this.#cursor(),
    };
  }
}
