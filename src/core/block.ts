import { view, viewMemory } from "../../lib/bytes.js";
import { ascii, UTF8 } from "./decoder.js";
import type { LineIndex } from "./line-index.js";
import { BYTES, ROW, SPECIAL, TERMINATOR, UNITS } from "./rows.js";
import type { Stash } from "./stash.js";
import type { TextCheck } from "./text-check.js";
import type { Format, Syntax } from "./types.js";

// Each call to decode has a fixed cost, but a line that is kept keeps all of its block in memory.
const LINES_PER_BLOCK = 64;
const USUAL_BLOCK = 8192;
const LARGEST_BLOCK = 65_536;
/** This many bytes of ASCII are worth a block of their own, which is quicker to decode and half the size. */
const LONG_ASCII = 512;

/** The hot path: a stretch of ordinary lines, decoded or copied in one call, so that each line is one `substring`. */
export class Block {
  /** It holds the lines before this row of the index: as text for one format, or as bytes for one. */
  end = 0;
  #textFormat: Format | undefined;
  #bytesFormat: Format | undefined;
  #text = "";
  #memory: ArrayBufferLike | undefined;
  /** A row's place in the block is its number in this column, less `origin`. */
  #column = BYTES;
  #origin = 0;
  /** A block failed its check, so up to this row the lines that are not plain ASCII go one by one. */
  #suspectTo = 0;
  readonly #stash: Stash;
  readonly #index: LineIndex;
  readonly #check: TextCheck;

  constructor(stash: Stash, index: LineIndex, check: TextCheck) {
    this.#stash = stash;
    this.#index = index;
    this.#check = check;
  }

  /** The line that begins at `row`, or `null` if it is not here in this format. */
  textAt(row: number, format: Format): string | null {
    if (row >= this.end || format !== this.#textFormat) return null;
    const { rows } = this.#index;
    const at = row * ROW + this.#column;
    const end = rows[at + ROW] - (format.keepEnds ? 0 : rows[row * ROW + ROW + TERMINATOR]);
    return this.#text.substring(rows[at] - this.#origin, end - this.#origin);
  }

  bytesAt(row: number, format: Format): Buffer | null {
    if (row >= this.end || format !== this.#bytesFormat) return null;
    const { rows } = this.#index;
    const at = row * ROW;
    const end = rows[at + ROW] - (format.keepEnds ? 0 : rows[at + ROW + TERMINATOR]);
    return viewMemory(this.#memory as ArrayBufferLike, rows[at] - this.#origin, end - rows[at]);
  }

  clear(): void {
    this.end = this.#suspectTo = 0;
    this.#text = "";
    this.#memory = undefined;
  }

  /** Decodes some of the lines from row `first` to row `most`, or none if the first must be looked at alone. */
  loadText(format: Format, syntax: Syntax, first: number, most: number): void {
    const index = this.#index;
    const wanted = Math.floor((index.span(first, most) * LINES_PER_BLOCK) / (most - first));
    let last = index.reach(BYTES, first, most, Math.min(Math.max(USUAL_BLOCK, wanted), LARGEST_BLOCK));
    const from = this.#stash.head + index.span(0, first);
    const plain = index.reach(SPECIAL, first, last, 0);
    const length = index.span(first, plain);
    let text: string | null = null;
    if (plain < last && length < LONG_ASCII && first >= this.#suspectTo && syntax.column !== undefined) {
      // A stray line is cut out, so that it does not slow the ASCII after it.
      if (index.span(plain + 1, index.reach(SPECIAL, plain + 1, last, 0)) >= LONG_ASCII) last = plain + 1;
      text = this.#decode(format, syntax, first, last, from);
      if (text === null) this.#suspectTo = last;
    }
    this.end = text === null ? plain : last;
    this.#column = text === null ? BYTES : (syntax.column as number);
    this.#origin = index.rows[first * ROW + this.#column];
    this.#text = text ?? ascii(this.#stash.store, from, from + length);
    this.#textFormat = format;
    this.#bytesFormat = undefined;
  }

  loadBytes(format: Format, first: number, most: number): void {
    const index = this.#index;
    // A Buffer this small comes from Node's pool. That cannot be transferred, which would empty every line in it.
    this.end = index.reach(BYTES, first, most, Math.min((Buffer.poolSize >>> 1) - 1, USUAL_BLOCK));
    const { store, head } = this.#stash;
    const copy = Buffer.allocUnsafe(index.span(first, this.end));
    copy.set(view(store, head + index.span(0, first), head + index.span(0, this.end)));
    this.#memory = copy.buffer;
    this.#origin = index.rows[first * ROW] - copy.byteOffset;
    this.#bytesFormat = format;
    this.#textFormat = undefined;
  }

  /** The row, up to `last`, before which the stored bytes are already the UTF-8 that decoding would give. */
  cleanTo(format: Format, syntax: Syntax, first: number, last: number): number {
    const index = this.#index;
    const plain = index.reach(SPECIAL, first, last, 0);
    if (plain === last || syntax.decoder !== UTF8 || first < this.#suspectTo) return plain;
    const { store, head } = this.#stash;
    const bytes = view(store, head + index.span(0, first), head + index.span(0, last));
    return this.#check.isCleanUtf8(format, syntax, bytes) ? last : plain;
  }

  /** `null` if one of the lines needs a warning or an error. */
  #decode(format: Format, syntax: Syntax, first: number, last: number, from: number): string | null {
    const index = this.#index;
    const { store } = this.#stash;
    const to = from + index.span(first, last);
    const valid = syntax.decoder.strict(store, from, to);
    if (valid !== null) return this.#check.suspects(format, syntax, view(store, from, to), valid) ? null : valid;
    if (!this.#check.passesInvalid(format)) return null;
    const text = syntax.decoder.lossy(store, from, to);
    if (syntax.decoder !== UTF8) return text;
    // The scan counted units as if the UTF-8 were valid, so count them again, back from row `last`, which stays as it is.
    const { rows } = index;
    const origin = rows[last * ROW + UNITS] - text.length;
    for (let row = first, at = 0; row < last; row++) {
      rows[row * ROW + UNITS] = origin + at;
      const terminator = store[from + index.span(first, row + 1) - 1];
      while (text.charCodeAt(at++) !== terminator);
    }
    return text;
  }
}
