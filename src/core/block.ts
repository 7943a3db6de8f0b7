import { protect, viewMemory } from "../../lib/bytes.js";
import type { TextWarnings } from "../text-warnings.js";
import { ascii, UTF8 } from "./decoder.js";
import type { Dialect, Format } from "./format.js";
import type { LineIndex } from "./line-index.js";
import { BYTES, ROW, SPECIAL, TERMINATOR, UNITS } from "./rows.js";
import type { Stash } from "./stash.js";

// Each call to decode has a fixed cost, but a line that is kept keeps all of its block in memory.
const LINES_PER_BLOCK = 64;
const USUAL_BLOCK = 8192;
const LARGEST_BLOCK = 65_536;
/** This many bytes of ASCII are worth a block of their own, which is quicker to decode and half the size. */
const LONG_ASCII = 512;

/**
 * The hot path: indexed lines with no boundary case, decoded or copied a block at a time, so that a line is one
 * `substring`. The stash learns later, and only if asked, how far it got.
 */
export class Block {
  /** The format whose strings, or whose Buffers, the lines are for. At most one is set. */
  #textFormat: Format | undefined;
  #bytesFormat: Format | undefined;
  /** The next line runs from `rows[at]` to a row later, counted from `origin`. The block has more while `at < stop`. */
  #rows: Int32Array;
  #at = 0;
  #stop = 0;
  #origin = 0;
  #text = "";
  #memory: ArrayBufferLike | undefined;
  /** The row up to which blocks may be made, and their size. */
  #last = 0;
  #size = 0;
  #dialect!: Dialect;
  /** A block failed its check, so up to this row the lines that are not plain ASCII go one by one. */
  #suspectTo = 0;
  readonly #stash: Stash;
  readonly #index: LineIndex;
  readonly #warnings: TextWarnings;

  constructor(stash: Stash, index: LineIndex, warnings: TextWarnings) {
    this.#stash = stash;
    this.#index = index;
    this.#warnings = warnings;
    this.#rows = index.rows;
  }

  /** The index's row at which the next line begins, or -1 while it is closed. */
  get row(): number {
    return this.#last === 0 ? -1 : this.#at >> 2;
  }

  get hasLines(): boolean {
    return this.#last > 0 && this.#at < this.#stop;
  }

  /** Takes on the index's lines up to row `last`. */
  open(format: Format, dialect: Dialect, last: number, isText: boolean): void {
    const index = this.#index;
    const { next } = index;
    if (last === next) return;
    if (isText) this.#textFormat = format;
    else this.#bytesFormat = format;
    if (next === 0) this.#suspectTo = 0;
    this.#dialect = dialect;
    this.#rows = index.rows;
    this.#at = this.#stop = next * ROW;
    this.#last = last;
    this.#size =
      Math.min(Math.max(USUAL_BLOCK, (index.span(next, last) / (last - next)) * LINES_PER_BLOCK), LARGEST_BLOCK) | 0;
  }

  /** Returns whether lines were decoded in vain. */
  close(): boolean {
    const { hasLines } = this;
    this.#textFormat = this.#bytesFormat = this.#memory = undefined;
    this.#text = "";
    this.#last = 0;
    return hasLines;
  }

  /** The next line, or `null` if there is none here for this format. */
  nextText(format: Format): string | null {
    if (format !== this.#textFormat || (this.#at >= this.#stop && !this.#load(format))) return null;
    const at = this.#at;
    const rows = this.#rows;
    this.#at = at + ROW;
    const end = rows[at + ROW] - (format.keepEnds ? 0 : rows[(at | TERMINATOR) + ROW]);
    return this.#text.substring(rows[at] - this.#origin, end - this.#origin);
  }

  nextBytes(format: Format): Buffer | null {
    if (format !== this.#bytesFormat || (this.#at >= this.#stop && !this.#load(format))) return null;
    const at = this.#at;
    const rows = this.#rows;
    this.#at = at + ROW;
    const end = rows[at + ROW] - (format.keepEnds ? 0 : rows[at + TERMINATOR + ROW]);
    return viewMemory(this.#memory as ArrayBufferLike, rows[at] - this.#origin, end - rows[at]);
  }

  /** Takes back the line just given. */
  back(): void {
    this.#at -= ROW;
  }

  #load(format: Format): boolean {
    const index = this.#index;
    const { store, head } = this.#stash;
    const first = this.#at >> 2;
    const from = head + index.span(index.next, first);
    let last = index.reach(BYTES, first, this.#last, this.#size);
    if (last === first) return false;
    if (format === this.#bytesFormat) {
      const copy = this.#stash.copy(index.span(first, last), from - head);
      this.#memory = protect(copy.buffer);
      return this.#cover(first, last, BYTES, "", copy.byteOffset);
    }
    const plain = index.reach(SPECIAL, first, last, 0);
    const length = index.span(first, plain);
    if (plain < last && length < LONG_ASCII && first >= this.#suspectTo && this.#dialect.column !== undefined) {
      // A stray line is cut out, so that it does not slow the ASCII after it.
      if (index.span(plain + 1, index.reach(SPECIAL, plain + 1, last, 0)) >= LONG_ASCII) last = plain + 1;
      const { decoder, column } = this.#dialect;
      const to = from + index.span(first, last);
      const text = decoder.strict(store, from, to) ?? this.#replaceInvalid(format, first, last, from);
      const isSound = text !== null && !this.#warnings.suspects(format, this.#dialect, store, from, to, text);
      if (isSound) return this.#cover(first, last, column, text, 0);
      this.#suspectTo = last;
    }
    return plain > first && this.#cover(first, plain, BYTES, ascii(store, from, from + length), 0);
  }

  /** The text of invalid lines, unless they need a warning or an error. */
  #replaceInvalid(format: Format, first: number, last: number, from: number): string | null {
    if (format.onInvalid === "throw" || this.#warnings.isWatching(format)) return null;
    const index = this.#index;
    const { store } = this.#stash;
    const text = this.#dialect.decoder.lossy(store, from, from + index.span(first, last));
    // The scan counted units as if the UTF-8 were valid. Row `last` keeps its count, for the lines after it.
    for (let row = first, at = 0; row < last && this.#dialect.decoder === UTF8; row++) {
      this.#rows[row * ROW + UNITS] = this.#rows[last * ROW + UNITS] - text.length + at;
      at = text.indexOf(String.fromCharCode(store[from + index.span(first, row + 1) - 1]), at) + 1;
    }
    return text;
  }

  /** Makes the lines from row `first` to row `last` the block. `column` has their positions in it, from `start`. */
  #cover(first: number, last: number, column: number, text: string, start: number): true {
    this.#at = first * ROW + column;
    this.#stop = last * ROW + column;
    this.#origin = this.#rows[this.#at] - start;
    this.#text = text;
    return true;
  }
}
