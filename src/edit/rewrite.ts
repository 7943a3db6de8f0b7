// Copies a file's bytes to a writer, but for the lines that are replaced or added.
import { lineError } from "../core/line-errors.js";
import { CR_ENDS, CR_IS_DATA } from "../core/rows.js";
import type { Splitter } from "../core/splitter.js";
import { UTF8 } from "../core/text/decoder.js";
import type { Syntax } from "../core/types.js";
import { type CodedError, show } from "../system/errors.js";
import type { StoredBytes } from "./stored-bytes.js";

export interface Output {
  write(data: string | Buffer): void;
}

/** The line ends that `syntax` knows, as stored, longest first. */
function endsOf({ terminator, crRule, decoder }: Syntax): Buffer[] {
  if (crRule === CR_IS_DATA) return [terminator];
  return ["\r\n", "\n", ...(crRule === CR_ENDS ? ["\r"] : [])].map((end) => decoder.encode(end) as Buffer);
}

export class Rewrite {
  /** It has just handed out the line in question. */
  readonly #splitter: Splitter;
  readonly #syntax: Syntax;
  readonly #ends: Buffer[];
  readonly #stored: StoredBytes;
  readonly #out: Output;
  /** The input before this offset has been written, or replaced. */
  #doneTo = 0;
  /** Where the line that was deleted last began. */
  #deletedAt = -1;

  constructor(splitter: Splitter, syntax: Syntax, stored: StoredBytes, out: Output) {
    this.#splitter = splitter;
    this.#syntax = syntax;
    this.#ends = endsOf(syntax);
    this.#stored = stored;
    this.#out = out;
  }

  /** Writes `texts` in place of `line`, which began at `start`. */
  replace(line: string, start: number, texts: readonly string[]): void {
    const { decoder } = this.#syntax;
    const { offset: to, lineNumber } = this.#splitter;
    const from = this.#goToLine(start);
    const end = this.#endBefore(to, from);
    const textEnd = to - (end?.length ?? 0);
    if (line.includes("\ufffd") && decoder.strict(this.#stored.slice(from, textEnd), 0, textEnd - from) === null) {
      const problem = `is not valid ${decoder.name}, so it cannot be changed; set the encoding option to the file's own`;
      throw this.#invalid(lineNumber, start, problem);
    }
    for (let at = 0; at < texts.length; at++) {
      if (at > 0) this.#out.write(end ?? this.#endOfLineBefore(start));
      this.#out.write(this.#encode(texts[at], lineNumber, start));
    }
    // The line's own end is copied with the kept lines after it.
    this.#doneTo = texts.length > 0 ? textEnd : to;
    if (texts.length === 0) this.#deletedAt = start;
  }

  /** Writes the rest of the input, whose last line began at `start`, and then the lines `added`. */
  finish(start: number, added: readonly string[]): void {
    const { offset: to, lineNumber } = this.#splitter;
    if (added.length === 0) {
      this.#keepTo(to);
      return;
    }
    const from = this.#goToLine(start);
    const ownEnd = this.#endBefore(to, from);
    const end = ownEnd ?? this.#endOfLineBefore(start);
    if ((to - from) % this.#syntax.unit !== 0) {
      throw this.#invalid(lineNumber, start, "ends in half a character, so no line can be added after it");
    }
    this.#keepTo(to);
    if (ownEnd === undefined && to > from && this.#deletedAt !== start) this.#out.write(end);
    added.forEach((text, at) => {
      this.#out.write(this.#encode(text, lineNumber + 1 + at, to));
      this.#out.write(end);
    });
  }

  /** Writes all before the line at `start`, and holds its bytes. Returns where its text begins, after any mark. */
  #goToLine(start: number): number {
    const from = start === 0 ? (this.#splitter.stash.mark?.length ?? 0) : start;
    this.#keepTo(from);
    this.#hold(start, this.#splitter.offset);
    return from;
  }

  #keepTo(offset: number): void {
    while (this.#doneTo < offset) {
      this.#hold(this.#doneTo, this.#doneTo + 1);
      const to = Math.min(offset, this.#stored.end);
      this.#out.write(this.#stored.slice(this.#doneTo, to));
      this.#doneTo = to;
    }
  }

  /** The end of the line before is held too, since a line that has none borrows it. */
  #hold(from: number, to: number): void {
    this.#stored.hold(from - this.#ends[0].length, to);
  }

  /** The line end that stands just before `to`, and not before `from`. */
  #endBefore(to: number, from: number): Buffer | undefined {
    // After half a character, the last bytes only look like a line end.
    if ((to - from) % this.#syntax.unit !== 0) return undefined;
    for (const end of this.#ends) if (end.length <= to - from && this.#stored.endsWith(end, to)) return end;
    return undefined;
  }

  #endOfLineBefore(start: number): Buffer {
    return this.#endBefore(start, 0) ?? this.#syntax.terminator;
  }

  #encode(text: string, lineNumber: number, offset: number): string | Buffer {
    const { decoder } = this.#syntax;
    // The writer encodes a string as UTF-8 by itself.
    const encoded = !text.isWellFormed() ? null : decoder === UTF8 ? text : decoder.encode(text);
    if (encoded !== null) return encoded;
    const lacking = [...text].find((character) => !character.isWellFormed() || decoder.encode(character) === null);
    const problem = `would get the character ${show(lacking)}, which ${decoder.name} does not have`;
    throw this.#invalid(lineNumber, offset, problem);
  }

  #invalid(lineNumber: number, offset: number, problem: string): CodedError {
    return lineError({ name: this.#splitter.stash.name, lineNumber, offset }, "ERR_INVALID_TEXT", problem);
  }
}
