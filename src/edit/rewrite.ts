// Copies a source's bytes to a writer while its lines are being read, but for the lines that are replaced.
import { view } from "../../lib/bytes.js";
import { lineError } from "../core/line-errors.js";
import { CR_ENDS, CR_IS_DATA } from "../core/rows.js";
import type { Splitter } from "../core/splitter.js";
import type { Stash } from "../core/stash.js";
import { UTF8 } from "../core/text/decoder.js";
import type { Syntax } from "../core/types.js";
import type { LineWriter } from "../output/line-writer.js";
import { type CodedError, show } from "../system/errors.js";

/** A CRLF in UTF-16. This much of the line before is kept, to see how that line ended. */
const LONGEST_NEWLINE = 4;
const NO_END = /* @__PURE__ */ Buffer.alloc(0);

/** The line ends that `syntax` knows, as stored, longest first. */
function endsOf({ terminator, crRule, decoder }: Syntax): Buffer[] {
  if (crRule === CR_IS_DATA) return [terminator];
  return ["\r\n", "\n", ...(crRule === CR_ENDS ? ["\r"] : [])].map((end) => decoder.encode(end) as Buffer);
}

export class Rewrite {
  readonly #splitter: Splitter;
  readonly #syntax: Syntax;
  readonly #ends: Buffer[];
  readonly #out: LineWriter;
  /** A copy of what was read, since the splitter lets go of each line that it hands out. */
  readonly #stored: Stash;
  /** The input before this offset has been written, or replaced. */
  #doneTo = 0;

  constructor(splitter: Splitter, syntax: Syntax, stored: Stash, out: LineWriter) {
    this.#splitter = splitter;
    this.#syntax = syntax;
    this.#ends = endsOf(syntax);
    this.#stored = stored;
    this.#out = out;
  }

  /** Writes the input up to `offset` as it is stored. */
  keepTo(offset: number): void {
    const stored = this.#stored;
    if (offset > this.#doneTo) this.#out.write(this.#bytes(this.#doneTo, offset));
    this.#doneTo = offset;
    stored.consume(Math.max(0, offset - LONGEST_NEWLINE - stored.offset));
  }

  /** Writes `texts` in place of `line`, which began at `start` and has just been read. */
  replace(line: string, start: number, texts: readonly string[]): void {
    const { decoder } = this.#syntax;
    const from = start === 0 ? (this.#splitter.stash.mark?.length ?? 0) : start;
    const to = this.#splitter.offset;
    const end = this.#endBefore(to, from) ?? NO_END;
    const text = line.includes("\ufffd") ? this.#bytes(from, to - end.length) : undefined;
    if (text !== undefined && decoder.strict(text, 0, text.length) === null) {
      const problem = `is not valid ${decoder.name}, so it cannot be changed; set the encoding option to the file's own`;
      throw this.#invalid(start, problem);
    }
    this.keepTo(from);
    for (let at = 0; at < texts.length; at++) {
      if (at > 0) this.#out.write(end.length > 0 ? end : this.#endOfLineBefore(start));
      this.#out.write(this.#encode(texts[at], start));
    }
    // The line's own end is copied with the kept lines after it.
    this.#doneTo = texts.length > 0 ? to - end.length : to;
  }

  #bytes(from: number, to: number): Buffer {
    const { store, head, offset } = this.#stored;
    return view(store, head + from - offset, head + to - offset);
  }

  /** The line end that stands just before `to`, and not before `from`. */
  #endBefore(to: number, from: number): Buffer | undefined {
    const { store, head, offset } = this.#stored;
    const last = head + to - offset - 1;
    for (const end of this.#ends) {
      let same = 0;
      while (same < end.length && same < to - from && store[last - same] === end[end.length - 1 - same]) same++;
      if (same === end.length) return end;
    }
    return undefined;
  }

  /** For the lines that are added to a last line which has no end. */
  #endOfLineBefore(start: number): Buffer {
    return this.#endBefore(start, this.#stored.offset) ?? this.#syntax.terminator;
  }

  #encode(text: string, start: number): string | Buffer {
    const { decoder } = this.#syntax;
    // The writer encodes a string as UTF-8 by itself.
    const encoded = !text.isWellFormed() ? null : decoder === UTF8 ? text : decoder.encode(text);
    if (encoded !== null) return encoded;
    const lacking = [...text].find((character) => !character.isWellFormed() || decoder.encode(character) === null);
    throw this.#invalid(start, `would get the character ${show(lacking)}, which ${decoder.name} does not have`);
  }

  #invalid(offset: number, problem: string): CodedError {
    const { stash, lineNumber } = this.#splitter;
    return lineError({ name: stash.name, lineNumber, offset }, "ERR_INVALID_TEXT", problem);
  }
}
