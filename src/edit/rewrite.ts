// Writes the lines that are replaced or added, between the bytes that are kept.
import { lineError } from "../core/line-errors.js";
import { CR_ENDS, CR_IS_DATA } from "../core/rows.js";
import type { Splitter } from "../core/splitter.js";
import { UTF8 } from "../core/text/decoder.js";
import type { ResolvedFormat } from "../core/types.js";
import { type CodedError, describeValue } from "../system/errors.js";
import type { Content, Output } from "./content.js";

/** The line ends that `resolved` knows, as stored, longest first. */
function endsOf({ terminator, crRule, decoder }: ResolvedFormat): Buffer[] {
  if (crRule === CR_IS_DATA) return [terminator];
  return ["\r\n", "\n", ...(crRule === CR_ENDS ? ["\r"] : [])].map((end) => decoder.encode(end) as Buffer);
}

export class Rewrite {
  /** It has just handed out the line in question. */
  readonly #splitter: Splitter;
  readonly #resolved: ResolvedFormat;
  readonly #ends: Buffer[];
  readonly #content: Content;
  readonly #out: Output;
  /** Where the line that was deleted last began. */
  #deletedAt = -1;

  constructor(content: Content, resolved: ResolvedFormat, out: Output) {
    this.#splitter = content.splitter;
    this.#resolved = resolved;
    this.#ends = endsOf(resolved);
    this.#content = content;
    this.#out = out;
    content.writeTo(out);
  }

  /** Writes `texts` in place of `line`, which began at `start`. */
  replace(line: string, start: number, texts: readonly string[]): void {
    const { decoder } = this.#resolved;
    const { offset: to, lineNumber } = this.#splitter;
    const from = this.#textStart(start);
    const end = this.#endBefore(to, from);
    const textEnd = to - (end?.length ?? 0);
    if (line.includes("\ufffd") && decoder.strict(this.#content.slice(from, textEnd), 0, textEnd - from) === null) {
      const problem = `is not valid ${decoder.name}, so it cannot be changed; set the encoding option to the file's own`;
      throw this.#invalid(lineNumber, start, problem);
    }
    this.#content.keepTo(from);
    for (let at = 0; at < texts.length; at++) {
      if (at > 0) this.#out.write(end ?? this.#endOfLineBefore(start));
      this.#out.write(this.#encode(texts[at], lineNumber, start));
    }
    // The line's own end is copied with the kept lines after it.
    this.#content.leaveOutTo(texts.length > 0 ? textEnd : to);
    if (texts.length === 0) this.#deletedAt = start;
  }

  /** Writes the rest of the input, whose last line began at `start`, and then the lines `added`. */
  finish(start: number, added: readonly string[]): void {
    const { offset: to, lineNumber } = this.#splitter;
    this.#content.keepTo(to);
    if (added.length === 0) return;
    const from = this.#textStart(start);
    const ownEnd = this.#endBefore(to, from);
    const end = ownEnd ?? this.#endOfLineBefore(start);
    if ((to - from) % this.#resolved.unit !== 0) {
      throw this.#invalid(lineNumber, start, "ends in half a character, so no line can be added after it");
    }
    if (ownEnd === undefined && to > from && this.#deletedAt !== start) this.#out.write(end);
    added.forEach((text, at) => {
      this.#out.write(this.#encode(text, lineNumber + 1 + at, to));
      this.#out.write(end);
    });
  }

  /** Where the text of the line at `start` begins, after any mark. */
  #textStart(start: number): number {
    return start === 0 ? (this.#splitter.stash.signature?.bomLength ?? 0) : start;
  }

  /** The line end that stands just before `to`, and not before `from`. */
  #endBefore(to: number, from: number): Buffer | undefined {
    // After half a character, the last bytes only look like a line end.
    if ((to - from) % this.#resolved.unit !== 0) return undefined;
    for (const end of this.#ends) if (end.length <= to - from && this.#content.hasBefore(to, end)) return end;
    return undefined;
  }

  #endOfLineBefore(start: number): Buffer {
    return this.#endBefore(start, 0) ?? this.#resolved.terminator;
  }

  #encode(text: string, lineNumber: number, offset: number): string | Buffer {
    const { decoder } = this.#resolved;
    // The writer encodes a string as UTF-8 by itself.
    const encoded = !text.isWellFormed() ? null : decoder === UTF8 ? text : decoder.encode(text);
    if (encoded !== null) return encoded;
    const lacking = [...text].find((character) => !character.isWellFormed() || decoder.encode(character) === null);
    const problem = `would get the character ${describeValue(lacking)}, which ${decoder.name} does not have`;
    throw this.#invalid(lineNumber, offset, problem);
  }

  #invalid(lineNumber: number, offset: number, problem: string): CodedError {
    return lineError({ name: this.#splitter.stash.name, lineNumber, offset }, "ERR_INVALID_TEXT", problem);
  }
}
