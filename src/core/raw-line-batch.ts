import { BYTES, ROW_SIZE, TERMINATOR } from "./rows.js";

/**
 * `RawLineBatch` is a view of several consecutive, undecoded lines, for a caller that only prints them. The view is
 * valid only until the splitter is next used.
 */
export class RawLineBatch {
  readonly bytes: Buffer;
  readonly count: number;
  readonly #rows: Int32Array;

  constructor(bytes: Buffer, rows: Int32Array, first: number, last: number) {
    this.bytes = bytes;
    this.count = last - first;
    this.#rows = rows.subarray(first * ROW_SIZE);
  }

  /** Returns the index in `bytes` at which a line begins. Lines are numbered from 0. */
  start(line: number): number {
    return this.#rows[line * ROW_SIZE + BYTES] - this.#rows[BYTES];
  }

  /** Returns the index in `bytes` at which a line's content ends and its terminator begins. */
  end(line: number): number {
    return this.start(line + 1) - this.#rows[(line + 1) * ROW_SIZE + TERMINATOR];
  }
}
