import { view, viewMemory } from "../../lib/bytes.js";
import { badDelimiter, type CodedError, notSeekable } from "../system/errors.js";
import { bulkSkip, MAX_BULK_SKIP_BYTES, MIN_BULK_SKIP_BYTES, type SkipResult } from "./bulk-skip.js";
import { InputStash, type StashWriter } from "./input-stash.js";
import { LineBlock } from "./line-block.js";
import { describeLine, type LineLocation, lineError, tooLong } from "./line-errors.js";
import { LineIndex } from "./line-index.js";
import { measure, mustWait, shortLinesEnd } from "./measure.js";
import { RawLineBatch } from "./raw-line-batch.js";
import { resolveFormat } from "./resolve-format.js";
import { BYTES, ROW_SIZE, TERMINATOR } from "./rows.js";
import { HUGE_LINE_BYTES } from "./stash.js";
import { canDecompress, NO_SIGNATURE } from "./text/signatures.js";
import { TextValidator } from "./text/text-validator.js";
import type { StoredLine } from "./text/types.js";
import type { LineFormat, MeasuredLine, PendingSkip, ResolvedFormat } from "./types.js";

/**
 * A splitter returns `NEEDS_BYTES` when it has too few bytes to answer. The caller reads more input and calls again.
 */
export const NEEDS_BYTES: unique symbol = Symbol("needs bytes");

/** The result of a call to a splitter: a value, `null` at EOF, or `NEEDS_BYTES` if more input must be read first. */
export type StepResult<T> = T | null | typeof NEEDS_BYTES;

/**
 * A `ReadStep` is a callback that takes one result, such as a line, from a splitter. A read loop calls the step again
 * after each read, until the step no longer returns `NEEDS_BYTES`.
 */
export type ReadStep<T> = (splitter: LineSplitter, format: LineFormat) => StepResult<T>;

export const nextText: ReadStep<string> = (splitter, format) => splitter.nextText(format);
export const peekText: ReadStep<string> = (splitter, format) => splitter.peekText(format);
export const nextBytes: ReadStep<Buffer> = (splitter, format) => splitter.nextBytes(format);

/**
 * A `LineSplitter` cuts the buffered bytes of one input into lines, and does no I/O itself. On the fast path, lines
 * come from a `LineBlock`, which decodes many at once. On the slow path, which handles the BOM, EOF and the length
 * limit, each line is measured and decoded alone.
 */
export class LineSplitter {
  readonly #stash: InputStash;
  readonly stash: StashWriter;
  readonly #index = new LineIndex();
  readonly #validator = new TextValidator();
  readonly #block: LineBlock;
  /**
   * `#row` is the splitter's only cursor: the row of the line index at which the next line begins. The lines before the
   * cursor are removed from the stash only when all indexed lines have been consumed.
   */
  #row = 0;
  /** `#earlierLines` counts the lines that were consumed before the first row of the current line index. */
  #earlierLines = 0;
  /**
   * `#format` is the format that the line index was built for. `#resolved` has its terminator and decoder for this
   * input.
   */
  #format: LineFormat | undefined;
  #resolved!: ResolvedFormat;
  #pendingSkip: PendingSkip = "none";
  /** The splitter returns only the lines whose first byte lies in the byte range `[#start, #end)`. */
  #start = 0;
  #end = Infinity;
  /**
   * `#mustJump` is true while a seek to the start of a range is postponed, because the file's BOM must be read first.
   */
  #mustJump = false;
  /**
   * `#passedAllAt` is the stash's position at the time when a bulk skip consumed every complete buffered line, or else
   * -1. Until more bytes arrive and that position changes, a scan for line ends would find nothing.
   */
  #skippedAllAt = -1;

  constructor(name: string) {
    this.#stash = new InputStash(name);
    this.stash = this.#stash;
    this.#block = new LineBlock(this.#stash, this.#index, this.#validator);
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

  /**
   * Moves the splitter to the lines that begin in the byte range `[start, end)`. If `pendingSkip` is passed, `start` is
   * exactly where an earlier reader stopped, so reading resumes there with no search for the start of a line.
   */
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

  /**
   * `fastText` is the fast path for reading text. It returns the next line if the open block of lines has it, and
   * otherwise `null`. It never scans for line ends and never throws.
   */
  fastText(format: LineFormat): string | null {
    const block = this.#block;
    const row = this.#row;
    if (format !== block.textFormat || (row >= block.end && !block.loadText(row))) return null;
    this.#row = row + 1;
    const { rows } = this.#index;
    const { origin } = block;
    const at = row * ROW_SIZE + block.column;
    const end = rows[at + ROW_SIZE] - (format.keepEnds ? 0 : rows[(at | TERMINATOR) + ROW_SIZE]);
    return block.text.substring(rows[at] - origin, end - origin);
  }

  /**
   * `fastBytes` is the fast path for reading a line as a Buffer. It returns `null` if the open block lacks the line.
   */
  fastBytes(format: LineFormat): Buffer | null {
    const block = this.#block;
    const row = this.#row;
    if (format !== block.bytesFormat || (row >= block.end && !block.loadBytes(row))) return null;
    this.#row = row + 1;
    const { rows } = this.#index;
    const at = row * ROW_SIZE;
    const end = rows[at + ROW_SIZE] - (format.keepEnds ? 0 : rows[at + ROW_SIZE + TERMINATOR]);
    return viewMemory(block.memory as ArrayBufferLike, rows[at] - block.origin, end - rows[at]);
  }

  /**
   * Returns the next line by the fast path, or `null` if that path cannot supply it. Unlike `fastText`, this method
   * scans the buffered bytes if necessary, and opens a new block of at most `blockLines` lines.
   */
  fastTextOrScan(format: LineFormat, blockLines = Infinity): string | null {
    return this.fastText(format) ?? (this.#openBlock("text", format, blockLines) ? this.fastText(format) : null);
  }

  /**
   * Returns the next line as a string, by the slow path if the fast path fails. A line that is invalid or too long is
   * consumed before its error is thrown, so that reading can continue after it.
   */
  nextText(format: LineFormat): StepResult<string> {
    if (this.#mustRead(format)) return NEEDS_BYTES;
    const line = this.fastTextOrScan(format) ?? this.#textLine(format);
    return typeof line !== "object" || line === null ? line : this.#take(line, this.#decode(format, line));
  }

  /** `peekText` returns the line, or throws the error, that `nextText` would, but leaves the line unread. */
  peekText(format: LineFormat, blockLines = Infinity): StepResult<string> {
    const line = this.fastTextOrScan(format, blockLines) ?? this.#textLine(format);
    if (typeof line === "string") this.#row--;
    const text = typeof line !== "object" || line === null ? line : this.#decode(format, line);
    if (text instanceof Error) throw text;
    return text;
  }

  /** Returns the next line's undecoded bytes. The Buffer is a copy, so the caller may keep it. */
  nextBytes(format: LineFormat): StepResult<Buffer> {
    const ready = this.fastBytes(format) ?? (this.#openBlock("bytes", format) ? this.fastBytes(format) : null);
    if (ready !== null) return ready;
    const line = this.#line(format);
    if (line === null || line === NEEDS_BYTES) return line;
    const stored = view(this.#stash.store, line.start, format.keepEnds ? line.end : line.to);
    return this.#take(line, line.isTooLong ? tooLong(this.#location(), format) : Buffer.from(stored));
  }

  /** Skips at least one line and at most `most` lines without decoding them, and returns how many it skipped. */
  skipLines(format: LineFormat, most: number): StepResult<number> {
    const shouldBulkSkip = this.#row === this.#index.count && format.maxLineBytes >= MAX_BULK_SKIP_BYTES;
    // Every line has at least one byte, so a bulk skip over `most` bytes cannot skip more than `most` lines.
    const skipped = shouldBulkSkip && this.bulkSkipLines(format, Math.min(most, MAX_BULK_SKIP_BYTES))?.lines;
    if (skipped) return skipped;
    if (this.#mustRead(format)) return NEEDS_BYTES;
    const isFirst = this.#cursor() === 0;
    const count = isFirst ? 0 : Math.min(this.#fastPathEnd(format) - this.#row, most);
    if (count > 0) {
      this.#checkIsText(format);
      this.#row += count;
      return count;
    }
    const line = this.#textLine(format);
    if (line === null || line === NEEDS_BYTES) return line;
    if (isFirst) this.#validator.noteSkippedFirstLine(format, this.#resolved, this.#stored(line));
    return this.#take(line, line.isTooLong ? tooLong(this.#location(), format) : 1);
  }

  /**
   * `bulkSkipLines` does a bulk skip: it consumes the complete lines in the next `most` bytes without indexing them, or
   * returns `undefined` if a bulk skip is not possible here. If `words` is passed, the skip stops before the first line
   * that may contain one of the words, and consumes nothing if any line would need decoding or a warning.
   */
  bulkSkipLines(format: LineFormat, most: number, words?: Uint8Array): SkipResult | undefined {
    const length = this.#prepare(format) ? Math.min(most, this.#skippableLength(format)) : 0;
    // A long line may arrive in many small reads. To avoid searching that line again after each read, a bulk skip must
    // cover at least twice the bytes that have already been scanned without finding a line end.
    const alreadyScanned = this.#row < this.#index.count ? 0 : this.#index.span(this.#row, this.#row + 1);
    if (length < Math.max(MIN_BULK_SKIP_BYTES, 2 * alreadyScanned)) return undefined;
    this.#checkIsText(format);
    const bytes = this.#stash.slice(this.#cursor(), this.#cursor() + length);
    const skipped = bulkSkip(bytes, this.#resolved, words);
    if (words !== undefined && !skipped.isClean) {
      skipped.isClean = this.#validator.isCleanUtf8(format, this.#resolved, view(bytes, 0, skipped.length));
      if (!skipped.isClean) return skipped;
    }
    if (skipped.lines === 0) return skipped;
    const tookAll = !skipped.hasHit && this.#cursor() + length === this.#stash.position;
    this.#dropConsumed(skipped.length);
    this.#index.reset(0, true);
    this.#earlierLines += skipped.lines;
    if (tookAll) this.#skippedAllAt = this.#stash.position;
    return skipped;
  }

  /**
   * Returns up to `most` lines as undecoded bytes, provided that they are valid UTF-8 and need no warning. Otherwise
   * the method returns a single line as a string.
   */
  nextRawLines(format: LineFormat, most: number): StepResult<RawLineBatch | string> {
    if (this.#row < this.#block.end) return this.nextText(format);
    const count = Math.min(this.#fastPathEnd(format) - this.#row, most);
    if (count === 0 || !this.#resolved.allowsBlocks) return this.nextText(format);
    this.#checkIsText(format);
    const first = this.#row;
    this.#row = this.#block.cleanUtf8End(format, this.#resolved, first, first + count);
    return this.#row > first ? this.#rawLines(first, this.#row) : this.nextText(format);
  }

  /** Returns the next `count` bytes of the input, regardless of line ends. The result is shorter only at EOF. */
  nextFixedBytes(format: LineFormat, count: number): StepResult<Buffer> {
    if (!this.#skipUnwanted(format) || (this.unread().length < count && !this.#stash.atEof)) return NEEDS_BYTES;
    const bytes = Buffer.from(this.unread().subarray(0, count));
    if (bytes.length === 0) return null;
    this.skipBytes(bytes.length);
    this.#stash.clearTemporaryEof(this.#cursor());
    this.#freeIfHuge(bytes.length);
    return bytes;
  }

  /** Returns the byte offset at which the next line begins, if there is a next line. */
  nextOffset(format: LineFormat): number | typeof NEEDS_BYTES {
    return this.#prepare(format) || this.#stash.atEof || this.#isPastRange() ? this.offset : NEEDS_BYTES;
  }

  /** Returns the bytes that have been read but not consumed. The result is a view, valid only until the next read. */
  unread(): Buffer {
    return this.#stash.slice(this.#cursor());
  }

  /** Consumes `count` of the unread bytes, regardless of line ends, and resets the line index. */
  skipBytes(count: number): void {
    const isWasted = this.#row < this.#index.count;
    this.#dropConsumed(count);
    this.#index.reset(this.#bomLength(), isWasted);
  }

  /**
   * `takeOrRewind` returns the line that the callback `take` finds in the buffered bytes. If the callback finds none,
   * any lines that it skipped or dropped become unread again. Their bytes are still in the stash, because the callback
   * cannot read input, and the stash is trimmed only when a line is returned.
   */
  takeOrRewind(take: (splitter: LineSplitter) => string | null): string | null {
    const [cursor, lineNumber, pendingSkip] = [this.#cursor(), this.lineNumber, this.#pendingSkip];
    const line = take(this);
    if (line !== null || cursor === this.#cursor()) return line;
    this.#dropConsumed(cursor - this.#cursor());
    this.#index.reset(0, false);
    this.#earlierLines = lineNumber;
    this.#pendingSkip = pendingSkip;
    return null;
  }

  /**
   * Completes a pending skip, by dropping the LF of a CRLF or the rest of a partly consumed line. Returns `false` if
   * more input must be read first.
   */
  finishSkip(): boolean {
    const index = this.#index;
    const { atEof } = this.#stash;
    if (this.#pendingSkip === "lf") {
      const { terminator } = this.#resolved;
      const next = this.unread().subarray(0, terminator.length);
      // At EOF, the skip of the LF after a CR stays pending, because the LF may still be appended to the file.
      if (next.length < terminator.length && !(atEof && next.length > 0)) return atEof;
      if (next.equals(terminator)) this.skipBytes(terminator.length);
    } else if (this.#pendingSkip === "line") {
      while (!this.#hasLine() && index.span(0, 1) > 0) this.skipBytes(index.span(0, 1));
      if (index.count === 0 && !atEof) return false;
      this.#stepOverLine(this.unread().length);
      // The skipped remainder must not raise the line number: its line was already counted, or lies before the range.
      this.#earlierLines--;
    }
    this.#pendingSkip = "none";
    return true;
  }

  /**
   * Removes the unread bytes from the splitter and returns them. With `consume: false`, the splitter's `offset` does
   * not advance, because the caller may add the same bytes again.
   */
  drain({ consume = true } = {}): Buffer {
    if (this.#format !== undefined) this.finishSkip();
    const rest = Buffer.from(this.unread());
    if (consume) this.skipBytes(rest.length);
    this.discard();
    return rest;
  }

  /** Discards the unread bytes, and releases the memory of the stash and of the line index. */
  discard(): void {
    this.skipBytes(0);
    this.#stash.jumpTo(this.#stash.offset);
    this.#stash.trim();
    this.#index.trim();
  }

  /** Returns the byte position in the input up to which the splitter has consumed. */
  #cursor(): number {
    return this.#stash.offset + this.#index.span(0, this.#row);
  }

  #isPastRange(): boolean {
    return this.#format !== undefined && this.#cursor() >= this.#end;
  }

  /**
   * Removes the consumed lines, and `more` bytes after them, from the stash. The caller must then update the line
   * index, whose rows still describe the removed lines.
   */
  #dropConsumed(more: number): void {
    this.#stash.consume(this.#index.span(0, this.#row) + more);
    this.#earlierLines += this.#row;
    this.#row = 0;
    this.#skippedAllAt = -1;
    this.#block.clear();
  }

  /** Returns whether a complete line is buffered at the cursor, scanning more bytes if the line index has run out. */
  #hasLine(): boolean {
    const index = this.#index;
    if (this.#row < index.count) return true;
    if (this.#row > 0) {
      this.#dropConsumed(0);
      index.dropLines();
    }
    return index.fill(this.#stash, this.#resolved);
  }

  /**
   * Returns whether a complete line is buffered, but omits the scan if a bulk skip has just consumed every complete
   * line. Only the fast paths may use this shortcut: the slow path needs the scan even when it finds no line.
   */
  #hasLineQuickly(): boolean {
    return this.#skippedAllAt !== this.#stash.position && this.#hasLine();
  }

  /**
   * `#mustRead` detects the usual reason for reading more input, which is that no complete line is buffered. Handling
   * that case early saves V8 from compiling the slow path.
   */
  #mustRead(format: LineFormat): boolean {
    const isOpenEnded = !this.#stash.isLive && this.#end === Infinity;
    return isOpenEnded && this.#prepare(format) && !this.#hasLineQuickly() && mustWait(this.#stash, format);
  }

  /**
   * Moves the cursor to the start of a line, and sets up the line index for `format`. Returns `false` if more input
   * must be read first.
   */
  #prepare(format: LineFormat): boolean {
    if (format === this.#format && this.#pendingSkip === "none") return true;
    return this.#skipUnwanted(format) && (format === this.#format || this.#setFormat(format));
  }

  /**
   * Skips the bytes that no call may return: those before the requested range, and any remainder of the previous line
   * or its CRLF. Returns `false` if more input must be read first.
   */
  #skipUnwanted(format: LineFormat): boolean {
    const needsFormat = this.#format === undefined && (this.#start > 0 || this.#pendingSkip !== "none");
    if (needsFormat && !this.#setFormat(format)) return this.#stash.atEof;
    return this.finishSkip();
  }

  /**
   * Switches the splitter to `format`: detects the BOM, chooses the terminator and the decoder, and resets the line
   * index. Returns `false` if more input is needed to detect the BOM.
   */
  #setFormat(format: LineFormat): boolean {
    if (this.#stash.signature === undefined && format.detectsBom) {
      this.#stash.detectSignature(this.#cursor() === 0 ? this.unread() : undefined, this.#stash.atEof);
      if (this.#stash.signature === undefined) return false;
    }
    const signature = this.#stash.signature ?? NO_SIGNATURE;
    if (format.byPosition && format.decompresses && canDecompress(signature))
      throw notSeekable(this.#stash.name, "compressed");
    // The variants of `getNextLine` that return bytes split UTF-16 at its two-byte newline if a BOM has been seen. They
    // ignore other BOMs, so they never throw on UTF-32.
    this.#resolved = resolveFormat(format, format.detectsBom || signature.bomLength === 2 ? signature : NO_SIGNATURE);
    this.#format = format;
    if (this.#mustJump) {
      // Seek to one terminator before the start of the range, and then skip to the next line end. Starting early keeps
      // a line that begins exactly at the start of the range.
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
   * Returns the row of the line index up to which the next lines can take the fast path. Such lines have no BOM, are
   * well within the length limit, and are not at EOF or at the end of the requested range.
   */
  #fastPathEnd(format: LineFormat): number {
    if (!this.#prepare(format) || !this.#hasLineQuickly() || this.#stash.atEof || this.#bomLength() > 0)
      return this.#row;
    const index = this.#index;
    const last = index.lastRowWithin(BYTES, this.#row, index.count, this.#end - this.#cursor());
    return shortLinesEnd(index, this.#row, last, format);
  }

  /**
   * Returns how many bytes a bulk skip may cover. A bulk skip never includes the input's first line, because the
   * warnings about the input as a whole are based on that line.
   */
  #skippableLength(format: LineFormat): number {
    const cursor = this.#cursor();
    if (!this.#resolved.allowsBulkSkip || this.#stash.atEof || cursor === 0) return 0;
    return Math.min(this.#stash.position - cursor, this.#end - cursor, format.maxLineBytes);
  }

  /** Opens a block over the buffered lines that can take the fast path, and returns whether there are any. */
  #openBlock(kind: "text" | "bytes", format: LineFormat, most = Infinity): boolean {
    // Some lines of the previous block went unused, as happens when a caller alternates between text and bytes.
    // Resetting the line index makes the next scan short, which keeps the new block small.
    if (this.#row < this.#block.end) this.skipBytes(0);
    const last = this.#fastPathEnd(format);
    if (last === this.#row || (kind === "text" ? !this.#resolved.allowsBlocks : this.#resolved.unit !== 1))
      return false;
    if (kind === "text") this.#checkIsText(format);
    this.#block.open(kind, format, this.#resolved, Math.min(last, this.#row + most));
    return true;
  }

  #rawLines(first: number, last: number): RawLineBatch {
    const { store, head } = this.#stash;
    const index = this.#index;
    return new RawLineBatch(
      view(store, head + index.span(0, first), head + index.span(0, last)),
      index.rows,
      first,
      last,
    );
  }

  /** Finds the bounds of the next line on the slow path. Lines that are too long are dropped if the format says so. */
  #line(format: LineFormat): StepResult<MeasuredLine> {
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

  /**
   * Finds the bounds of the next line for a call that returns text, and also checks that the input can be read as text.
   */
  #textLine(format: LineFormat): StepResult<MeasuredLine> {
    const line = this.#line(format);
    if (this.#format === undefined) return line;
    // Check for compressed input even if no complete line is buffered. Otherwise a reader that follows a small gzip
    // file would wait for a line end without any warning.
    this.#checkIsText(format);
    if (line === NEEDS_BYTES || line === null || line.end > line.from) return line;
    // An input that consists of only a BOM is empty text, and has no lines.
    this.skipBytes(line.end - line.start);
    return null;
  }

  #checkIsText(format: LineFormat): void {
    if (this.#resolved.delimiterProblem !== null) throw badDelimiter(format.delimiter, this.#resolved.delimiterProblem);
    if (this.#cursor() === 0) this.#stash.detectTar(this.unread());
    this.#validator.warnIfCompressed(
      format,
      this.#stash.signature ?? NO_SIGNATURE,
      this.#stash.facts,
      this.#stash.name,
    );
  }

  #stored(line: MeasuredLine): StoredLine {
    const { store, signature = NO_SIGNATURE, facts } = this.#stash;
    return Object.assign({ store, isFirst: this.#cursor() === 0, signature, facts }, line);
  }

  #decode(format: LineFormat, line: MeasuredLine): string | CodedError {
    if (line.isTooLong) return tooLong(this.#location(), format);
    const { text, problem } = this.#validator.decode(format, this.#resolved, this.#stored(line));
    if (problem === undefined) return text as string;
    if (text === null) return lineError(this.#location(), "ERR_INVALID_TEXT", problem.description);
    this.#validator.warn(format, describeLine(this.#location(), problem.description), problem.kind);
    return text;
  }

  /**
   * Consumes a line, and then returns `result`, the value made from that line, or throws `result` if it is an error.
   */
  #take<T>(line: MeasuredLine, result: T | CodedError): T {
    this.#consume(line);
    this.#freeIfHuge(line.end - line.start);
    if (result instanceof Error) throw result;
    return result;
  }

  #consume({ start, end, rest }: MeasuredLine): void {
    this.#stepOverLine(end - start);
    this.#pendingSkip = rest;
    this.#stash.clearTemporaryEof(this.#cursor());
  }

  /**
   * Moves the cursor past the next indexed line. If the index has no more lines, the cursor moves past `length` bytes
   * instead, which count as one line whose terminator is not buffered.
   */
  #stepOverLine(length: number): void {
    if (this.#row < this.#index.count) {
      this.#row++;
    } else {
      this.skipBytes(length);
      this.#earlierLines++;
    }
  }

  /**
   * Shrinks the stash after a huge line or chunk of `length` bytes is consumed, if that was most of the buffered data.
   */
  #freeIfHuge(length: number): void {
    if (length < HUGE_LINE_BYTES || this.#stash.position - this.#cursor() >= length) return;
    this.skipBytes(0);
    this.#stash.trim();
  }

  /**
   * Returns the next line's location for an error or a warning. The line number is left out for a byte range that
   * begins in mid-file, because the earlier lines have not been counted.
   */
  #location(): LineLocation {
    return {
      name: this.#stash.name,
      lineNumber: this.#start === 0 ? this.lineNumber + 1 : undefined,
      offset: this.#cursor(),
    };
  }
}
