// Writes the lines that are replaced or added, between the bytes that are kept. Reading the result with the same
// options must give the lines that were asked for, so text that would be read back differently is refused.
import { lineError } from "../core/line-errors.js";
import type { LineSplitter } from "../core/line-splitter.js";
import { CR_ENDS, CR_IS_DATA } from "../core/rows.js";
import { UTF8 } from "../core/text/decoder.js";
import { detectSignature } from "../core/text/signatures.js";
import type { ResolvedFormat } from "../core/types.js";
import type { ReaderSettings } from "../sources/options.js";
import { type CodedError, describeValue } from "../system/errors.js";
import { CrlfMergeGuard, type OutputSink } from "./crlf-merge-guard.js";
import { isLegacyText } from "./encoding-checks.js";
import type { FileBeingEdited } from "./file-being-edited.js";
import type { UneditedBytesCopier } from "./unedited-bytes-copier.js";

/** Returns the encoded terminators that can end a line under `resolved`, longest first. */
function terminatorsOf({ terminator, crRule, decoder }: ResolvedFormat): Buffer[] {
  if (crRule === CR_IS_DATA) return [terminator];
  return ["\r\n", "\n", ...(crRule === CR_ENDS ? ["\r"] : [])].map((end) => decoder.encode(end) as Buffer);
}

export class LineRewriter {
  /** The splitter, positioned just after the line being edited. */
  readonly #splitter: LineSplitter;
  readonly #original: FileBeingEdited;
  readonly #reading: ReaderSettings;
  readonly #resolved: ResolvedFormat;
  readonly #terminators: Buffer[];
  readonly #source: UneditedBytesCopier;
  readonly #out: CrlfMergeGuard;
  /**
   * Tracks an unterminated last line that was edited: its new text, or `null` if it was deleted or has been terminated.
   * The field is `undefined` while no such line has been edited.
   */
  #newLastLine: string | Buffer | null | undefined;
  /** The file's last LF or CRLF, or a CR if it has neither. Finding it takes a second read, so it is cached. */
  #usualTerminator: Buffer | undefined;
  /** The first non-ASCII character that was written, and the line that got it. */
  #firstNonAscii: { character: string; lineNumber: number; offset: number } | undefined;

  constructor(
    original: FileBeingEdited,
    source: UneditedBytesCopier,
    reading: ReaderSettings,
    resolved: ResolvedFormat,
    out: OutputSink,
  ) {
    this.#splitter = source.splitter;
    this.#original = original;
    this.#reading = reading;
    this.#resolved = resolved;
    this.#terminators = terminatorsOf(resolved);
    this.#source = source;
    this.#out = new CrlfMergeGuard(out, resolved);
    const copiedTo = source.startCopying(this.#out);
    this.#out.endsInCr = this.#isLoneCr(this.#terminatorBefore(copiedTo, 0));
  }

  /**
   * Writes `texts` in place of `line`, which began at the byte offset `start`. An unterminated last line that becomes
   * empty would vanish from the file, so it gets a terminator unless `mayVanish` is set.
   */
  replace(line: string, start: number, texts: readonly string[], mayVanish: boolean): void {
    const { decoder } = this.#resolved;
    const { offset: to, lineNumber } = this.#splitter;
    const from = this.#textStart(start);
    const end = this.#terminatorBefore(to, from);
    const textEnd = to - (end?.length ?? 0);
    if (line.includes("\ufffd") && decoder.strict(this.#source.slice(from, textEnd), 0, textEnd - from) === null) {
      const problem = `is not valid ${decoder.name}, so it cannot be changed; set the encoding option to the file's own`;
      throw this.#invalidTextError(lineNumber, start, problem);
    }
    this.#source.copyUpTo(from);
    if (end === undefined) this.#newLastLine = null;
    for (let at = 0; at < texts.length; at++) {
      const encoded = this.#writeText(texts[at], lineNumber, start);
      const needsNewEnd = at < texts.length - 1 || (end === undefined && texts[at] === "" && !mayVanish);
      if (needsNewEnd) this.#terminate(encoded, this.#terminatorForNewLine(end, start), lineNumber, start);
      else if (end !== undefined) this.#checkOverlap(encoded, lineNumber, start);
      else this.#newLastLine = encoded;
    }
    // The replaced line's own terminator is copied later, together with the unchanged lines after it.
    this.#source.skipTo(texts.length > 0 ? textEnd : to);
  }

  /**
   * Copies the rest of the input, whose last line began at the byte offset `start`, and appends the lines `added`.
   * Throws if the output would begin with a new BOM or a compression signature.
   */
  finish(start: number, added: readonly string[]): void {
    this.#source.copyUpTo(this.#splitter.offset);
    if (added.length > 0) this.#append(start, added);
    const signature = detectSignature(this.#out.head, true);
    if (
      signature !== undefined &&
      (signature.compression !== undefined || signature.bomLength !== this.#textStart(0))
    ) {
      const problem = `would be read as the start of ${signature.compression ?? "a byte-order mark"}`;
      throw this.#invalidTextError(1, 0, problem);
    }
  }

  /** Throws if non-ASCII text has been written as UTF-8, only by default, into a file that is in a legacy encoding. */
  refuseMixedEncodings(): void {
    const isEncodingKnown = this.#reading.decoder !== undefined || this.#textStart(0) > 0;
    if (this.#firstNonAscii === undefined || isEncodingKnown || !isLegacyText(this.#original, this.#reading)) return;
    const { character, lineNumber, offset } = this.#firstNonAscii;
    const remedy = 'set the encoding option to the file\'s own, such as "windows-1252"';
    const problem = `would get ${describeValue(character)} in UTF-8, but the file is not UTF-8; ${remedy}`;
    throw this.#invalidTextError(lineNumber, offset, problem);
  }

  #append(start: number, added: readonly string[]): void {
    const { offset: to, lineNumber } = this.#splitter;
    const from = this.#textStart(start);
    if ((to - from) % this.#resolved.unit !== 0) {
      throw this.#invalidTextError(lineNumber, start, "ends in half a character, so no line can be added after it");
    }
    const ownEnd = this.#terminatorBefore(to, from);
    const end = this.#terminatorForNewLine(ownEnd, start);
    if (ownEnd === undefined && to > from && this.#newLastLine !== null) {
      this.#terminate(this.#newLastLine ?? this.#source.slice(from, to), end, lineNumber, start);
    } else if (this.#out.endsInCr && !this.#isLoneCr(end)) {
      // Most other tools do not end a line at a lone CR, and would read the added line as part of the last one.
      this.#out.writeUnguarded(this.#out.lf);
    }
    added.forEach((text, at) => {
      this.#terminate(this.#writeText(text, lineNumber + 1 + at, to), end, lineNumber + 1 + at, to);
    });
  }

  /** Returns the byte offset of the text of the line at `start`. The first line's text begins after any BOM. */
  #textStart(start: number): number {
    return start === 0 ? (this.#splitter.stash.signature?.bomLength ?? 0) : start;
  }

  /** Returns the terminator with which the input between the byte offsets `from` and `to` ends, if there is one. */
  #terminatorBefore(to: number, from: number): Buffer | undefined {
    // After half of a UTF-16 code unit, the last bytes are misaligned and only look like a terminator.
    if ((to - from) % this.#resolved.unit !== 0) return undefined;
    for (const end of this.#terminators) {
      if (end.length <= to - from && this.#source.hasBytesBefore(to, end)) return end;
    }
    return undefined;
  }

  #isLoneCr(end: Buffer | undefined): boolean {
    return this.#resolved.crRule === CR_ENDS && end?.equals(this.#out.cr) === true;
  }

  /** Chooses the line end for a new line next to the line at `start`, which itself ends in `ownEnd`. */
  #terminatorForNewLine(ownEnd: Buffer | undefined, start: number): Buffer {
    const nearest = ownEnd ?? this.#terminatorBefore(start, 0) ?? this.#resolved.terminator;
    if (!this.#isLoneCr(nearest)) return nearest;
    if (this.#usualTerminator === undefined) {
      const [crlf, lf] = this.#terminators;
      for (const line of this.#original.rawLines(this.#reading)) {
        if (line.length % lf.length !== 0 || !line.subarray(-lf.length).equals(lf)) continue;
        this.#usualTerminator = line.subarray(-crlf.length).equals(crlf) ? crlf : lf;
      }
      this.#usualTerminator ??= nearest;
    }
    return this.#usualTerminator;
  }

  /** Writes the text of one line, and returns it as it was passed to the output. */
  #writeText(text: string, lineNumber: number, offset: number): string | Buffer {
    const encoded = this.#encode(text, lineNumber, offset);
    const { maxLineBytes } = this.#reading;
    // No UTF-16 code unit takes more than three bytes, which spares most lines the exact count.
    const isTooLong = 3 * text.length > maxLineBytes && Buffer.byteLength(encoded) > maxLineBytes;
    if (isTooLong && !this.#terminators.some((end) => Buffer.from(encoded).includes(end))) {
      const problem = `would be longer than the limit of ${maxLineBytes} bytes (maxLineBytes)`;
      throw this.#invalidTextError(lineNumber, offset, problem);
    }
    if (this.#firstNonAscii === undefined && Buffer.byteLength(text) > text.length) {
      this.#firstNonAscii = { character: /\P{ASCII}/u.exec(text)?.[0] as string, lineNumber, offset };
    }
    this.#out.write(encoded);
    // A line end inside the text is written as it is, so a caller can turn an LF into a CRLF by adding a CR.
    if (text !== "" && this.#resolved.crRule === CR_ENDS) this.#out.endsInCr = false;
    return encoded;
  }

  /** Writes the line end `end` after `text`, which has just been written. */
  #terminate(text: string | Buffer, end: Buffer, lineNumber: number, offset: number): void {
    this.#checkOverlap(text, lineNumber, offset);
    this.#out.write(end);
  }

  /** Throws if a reader would find the delimiter too early after `text`, as it finds "||" in "a|" followed by "||". */
  #checkOverlap(text: string | Buffer, lineNumber: number, offset: number): void {
    const { overlaps, terminator, unit } = this.#resolved;
    if (!overlaps) return;
    const line = Buffer.concat([Buffer.from(text), terminator]);
    const textLength = line.length - terminator.length;
    let found = line.indexOf(terminator);
    while (found % unit !== 0) found = line.indexOf(terminator, found + 1);
    if (found < textLength && found + terminator.length > textLength) {
      const problem = "would end in a part of the delimiter, so no delimiter can follow it";
      throw this.#invalidTextError(lineNumber, offset, problem);
    }
  }

  #encode(text: string, lineNumber: number, offset: number): string | Buffer {
    const { decoder } = this.#resolved;
    // UTF-8 text is passed on as a string, because LineWriter encodes it without an extra copy.
    const encoded = !text.isWellFormed() ? null : decoder === UTF8 ? text : decoder.encode(text);
    if (encoded !== null) return encoded;
    const unencodable = [...text].find((character) => !character.isWellFormed() || decoder.encode(character) === null);
    const problem = `would get the character ${describeValue(unencodable)}, which ${decoder.name} does not have`;
    throw this.#invalidTextError(lineNumber, offset, problem);
  }

  #invalidTextError(lineNumber: number, offset: number, problem: string): CodedError {
    return lineError({ name: this.#splitter.stash.name, lineNumber, offset }, "ERR_INVALID_TEXT", problem);
  }
}
