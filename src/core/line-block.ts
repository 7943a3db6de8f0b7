import { view } from "../../lib/bytes.js";
import type { LineIndex } from "./line-index.js";
import { BYTES, ROW_SIZE, SPECIAL, UNITS } from "./rows.js";
import type { Stash } from "./stash.js";
import { ascii, UTF8 } from "./text/decoder.js";
import type { TextValidator } from "./text/text-validator.js";
import type { LineFormat, ResolvedFormat } from "./types.js";

// The size of a block of decoded lines is a trade-off. Each call to the decoder has a fixed cost, but a line that the
// caller keeps is a substring, which keeps its whole block in memory.
const LINES_PER_BLOCK = 64;
const DEFAULT_BLOCK_BYTES = 8192;
const MAX_BLOCK_BYTES = 65_536;
/**
 * A run of at least `LONG_ASCII` ASCII bytes is decoded as a block of its own, because an ASCII string is quicker to
 * decode and takes half the memory.
 */
const LONG_ASCII = 512;

/**
 * A `LineBlock` is the fast path for reading lines. It decodes or copies several KiB of lines at once, so that
 * returning each line takes only one `substring` or one Buffer view.
 */
export class LineBlock {
  /**
   * A block of lines holds either text or bytes, so only one of `textFormat` and `bytesFormat` is set at a time, to the
   * format that the block was opened for.
   */
  textFormat: LineFormat | undefined;
  bytesFormat: LineFormat | undefined;
  /** `end` is the row of the line index at which the block's loaded lines end. */
  end = 0;
  text = "";
  memory: ArrayBufferLike | undefined;
  /** To find where a line begins within the block, read `column` of the line's index row and subtract `origin`. */
  column = BYTES;
  origin = 0;
  /** `#limit` is the row of the line index up to which the block may load lines. */
  #limit = 0;
  #resolved!: ResolvedFormat;
  /** After a block fails text validation, non-ASCII lines are decoded one at a time up to the row `#suspectTo`. */
  #suspectTo = 0;
  #wasInvalid = false;
  readonly #stash: Stash;
  readonly #index: LineIndex;
  readonly #validator: TextValidator;

  constructor(stash: Stash, index: LineIndex, validator: TextValidator) {
    this.#stash = stash;
    this.#index = index;
    this.#validator = validator;
  }

  /** Opens the block for the lines before row `limit` of the line index. The lines are loaded only when asked for. */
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

  /**
   * Decodes a block of lines, starting at row `first` of the line index. Returns `false` if no lines are left, or if
   * the first line must be decoded alone on the slow path.
   */
  loadText(first: number): boolean {
    const index = this.#index;
    const limit = this.#limit;
    if (first >= limit) return false;
    const wanted = Math.floor((index.span(first, limit) * LINES_PER_BLOCK) / (limit - first));
    let last = index.lastRowWithin(
      BYTES,
      first,
      limit,
      Math.min(Math.max(DEFAULT_BLOCK_BYTES, wanted), MAX_BLOCK_BYTES),
    );
    const from = this.#stash.head + index.span(0, first);
    const plain = index.lastRowWithin(SPECIAL, first, last, 0);
    const length = index.span(first, plain);
    let text: string | null = null;
    if (plain < last && length < LONG_ASCII && first >= this.#suspectTo && this.#resolved.column !== undefined) {
      // If a long run of ASCII follows a single non-ASCII line, the block ends after that line, so that the run can use
      // the faster ASCII decoding.
      if (index.span(plain + 1, index.lastRowWithin(SPECIAL, plain + 1, last, 0)) >= LONG_ASCII) last = plain + 1;
      text = this.#decode(this.textFormat as LineFormat, this.#resolved, first, last, from);
      if (text === null) this.#suspectTo = last;
    }
    this.end = text === null ? plain : last;
    this.column = text === null ? BYTES : (this.#resolved.column as number);
    this.origin = index.rows[first * ROW_SIZE + this.column];
    this.text = text ?? ascii(this.#stash.store, from, from + length);
    return this.end > first;
  }

  loadBytes(first: number): boolean {
    const index = this.#index;
    if (first >= this.#limit) return false;
    // The copy is kept small enough to come from Node's Buffer pool. The pool cannot be transferred to a worker, so
    // transferring one line cannot detach the memory of the other lines in the copy.
    this.end = index.lastRowWithin(
      BYTES,
      first,
      this.#limit,
      Math.min((Buffer.poolSize >>> 1) - 1, DEFAULT_BLOCK_BYTES),
    );
    const { store, head } = this.#stash;
    const copy = Buffer.allocUnsafe(index.span(first, this.end));
    copy.set(view(store, head + index.span(0, first), head + index.span(0, this.end)));
    this.memory = copy.buffer;
    this.origin = index.rows[first * ROW_SIZE] - copy.byteOffset;
    return this.end > first;
  }

  /**
   * Returns the row, up to `last`, before which the lines need no decoding: their raw bytes are already the UTF-8 of
   * their text, and need no warning.
   */
  cleanUtf8End(format: LineFormat, resolved: ResolvedFormat, first: number, last: number): number {
    const index = this.#index;
    const plain = index.lastRowWithin(SPECIAL, first, last, 0);
    if (plain === last || first < this.#suspectTo) return plain;
    const { store, head } = this.#stash;
    const bytes = view(store, head + index.span(0, first), head + index.span(0, last));
    return this.#validator.isCleanUtf8(format, resolved, bytes) ? last : plain;
  }

  /** Decodes several lines into one string, or returns `null` if one of the lines may need a warning or an error. */
  #decode(format: LineFormat, resolved: ResolvedFormat, first: number, last: number, from: number): string | null {
    const index = this.#index;
    const { store } = this.#stash;
    const to = from + index.span(first, last);
    // After one block with invalid text, later blocks are likely to be invalid too. Strict decoding is skipped for
    // them, to avoid decoding each block twice.
    const valid = this.#wasInvalid ? null : resolved.decoder.strict(store, from, to);
    if (valid !== null) return this.#validator.mayHaveProblem(format, resolved, store, from, to, valid) ? null : valid;
    this.#wasInvalid = this.#validator.replacesSilently(format);
    if (!this.#wasInvalid) return null;
    const text = resolved.decoder.lossy(store, from, to);
    if (resolved.decoder !== UTF8) return text;
    // The line index counted UTF-16 code units on the assumption that the UTF-8 was valid. Invalid bytes decode to a
    // different length, so the line positions are recomputed from the text, keeping row `last` unchanged.
    const { rows } = index;
    const origin = rows[last * ROW_SIZE + UNITS] - text.length;
    const start = from - rows[first * ROW_SIZE + BYTES];
    for (let row = first, at = 0; row < last; row++) {
      rows[row * ROW_SIZE + UNITS] = origin + at;
      const terminator = store[start + rows[(row + 1) * ROW_SIZE + BYTES] - 1];
      while (text.charCodeAt(at++) !== terminator);
    }
    return text;
  }
}
