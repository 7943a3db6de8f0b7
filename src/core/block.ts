import { view } from "../../lib/bytes.js";
import type { LineIndex } from "./line-index.js";
import { BYTES, ROW, SPECIAL, UNITS } from "./rows.js";
import type { Stash } from "./stash.js";
import { ascii, UTF8 } from "./text/decoder.js";
import type { TextValidator } from "./text/text-validator.js";
import type { LineFormat, ResolvedFormat } from "./types.js";

// Each call to decode has a fixed cost, but a line that is kept keeps all of its block in memory.
const LINES_PER_BLOCK = 64;
const USUAL_BLOCK = 8192;
const LARGEST_BLOCK = 65_536;
/** This many bytes of ASCII are worth a block of their own, which is quicker to decode and half the size. */
const LONG_ASCII = 512;

/** The hot path: ordinary lines, decoded or copied some KiB at a time, so that each line is one `substring`. */
export class Block {
  /** The format that it was opened for. One of the two is set: the block holds either text or bytes. */
  textFormat: LineFormat | undefined;
  bytesFormat: LineFormat | undefined;
  /** The loaded lines end before this row of the index. */
  end = 0;
  text = "";
  memory: ArrayBufferLike | undefined;
  /** A line begins in the block at the value of its row in this column, less `origin`. */
  column = BYTES;
  origin = 0;
  /** The row up to which it may load, and the syntax of those lines. */
  #limit = 0;
  #resolved!: ResolvedFormat;
  /** A block failed its check, so up to this row the lines that are not plain ASCII go one by one. */
  #suspectTo = 0;
  #wasInvalid = false;
  readonly #stash: Stash;
  readonly #index: LineIndex;
  readonly #check: TextValidator;

  constructor(stash: Stash, index: LineIndex, check: TextValidator) {
    this.#stash = stash;
    this.#index = index;
    this.#check = check;
  }

  /** Makes the lines before row `limit` available. They are loaded as they are asked for. */
  open(kind: "text" | "bytes", format: LineFormat, resolved: ResolvedFormat, limit: number): void {
    this.textFormat = kind === "text" ? format : undefined;
    this.bytesFormat = kind === "bytes" ? format : undefined;
    this.#resolved = resolved;
    this.#limit = limit;
  }

  clear(): void {
    this.end = this.#limit = this.#suspectTo = 0;
    this.#wasInvalid = false;
    this.text = "";
    this.memory = undefined;
  }

  /** Decodes some lines from row `first` on. `false` if there are none, or the first must be looked at alone. */
  loadText(first: number): boolean {
    const index = this.#index;
    const limit = this.#limit;
    if (first >= limit) return false;
    const wanted = Math.floor((index.span(first, limit) * LINES_PER_BLOCK) / (limit - first));
    let last = index.reach(BYTES, first, limit, Math.min(Math.max(USUAL_BLOCK, wanted), LARGEST_BLOCK));
    const from = this.#stash.head + index.span(0, first);
    const plain = index.reach(SPECIAL, first, last, 0);
    const length = index.span(first, plain);
    let text: string | null = null;
    if (plain < last && length < LONG_ASCII && first >= this.#suspectTo && this.#resolved.column !== undefined) {
      // A lone line that is not ASCII ends the block, so that the ASCII after it is decoded the quick way.
      if (index.span(plain + 1, index.reach(SPECIAL, plain + 1, last, 0)) >= LONG_ASCII) last = plain + 1;
      text = this.#decode(this.textFormat as LineFormat, this.#resolved, first, last, from);
      if (text === null) this.#suspectTo = last;
    }
    this.end = text === null ? plain : last;
    this.column = text === null ? BYTES : (this.#resolved.column as number);
    this.origin = index.rows[first * ROW + this.column];
    this.text = text ?? ascii(this.#stash.store, from, from + length);
    return this.end > first;
  }

  loadBytes(first: number): boolean {
    const index = this.#index;
    if (first >= this.#limit) return false;
    // A Buffer this small comes from Node's pool. That cannot be transferred, which would empty every line in it.
    this.end = index.reach(BYTES, first, this.#limit, Math.min((Buffer.poolSize >>> 1) - 1, USUAL_BLOCK));
    const { store, head } = this.#stash;
    const copy = Buffer.allocUnsafe(index.span(first, this.end));
    copy.set(view(store, head + index.span(0, first), head + index.span(0, this.end)));
    this.memory = copy.buffer;
    this.origin = index.rows[first * ROW] - copy.byteOffset;
    return this.end > first;
  }

  /** The row, up to `last`, before which the stored bytes are already the UTF-8 that decoding would give. */
  cleanTo(format: LineFormat, resolved: ResolvedFormat, first: number, last: number): number {
    const index = this.#index;
    const plain = index.reach(SPECIAL, first, last, 0);
    if (plain === last || first < this.#suspectTo) return plain;
    const { store, head } = this.#stash;
    const bytes = view(store, head + index.span(0, first), head + index.span(0, last));
    return this.#check.isCleanUtf8(format, resolved, bytes) ? last : plain;
  }

  /** `null` if one of the lines needs a warning or an error. */
  #decode(format: LineFormat, resolved: ResolvedFormat, first: number, last: number, from: number): string | null {
    const index = this.#index;
    const { store } = this.#stash;
    const to = from + index.span(first, last);
    // Invalid text seldom comes alone, and checking it first would mean decoding it twice.
    const valid = this.#wasInvalid ? null : resolved.decoder.strict(store, from, to);
    if (valid !== null) return this.#check.mayHaveProblem(format, resolved, store, from, to, valid) ? null : valid;
    this.#wasInvalid = this.#check.replacesSilently(format);
    if (!this.#wasInvalid) return null;
    const text = resolved.decoder.lossy(store, from, to);
    if (resolved.decoder !== UTF8) return text;
    // The scan counted units as if the UTF-8 were valid, so count them again, back from row `last`, which stays as it
    // is.
    const { rows } = index;
    const origin = rows[last * ROW + UNITS] - text.length;
    const start = from - rows[first * ROW + BYTES];
    for (let row = first, at = 0; row < last; row++) {
      rows[row * ROW + UNITS] = origin + at;
      const terminator = store[start + rows[(row + 1) * ROW + BYTES] - 1];
      while (text.charCodeAt(at++) !== terminator);
    }
    return text;
  }
}
