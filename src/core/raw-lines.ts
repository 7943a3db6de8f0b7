import { BYTES, ROW, TERMINATOR } from "./rows.js";

/** Whole lines as stored, for a caller that only prints them. Good until the splitter is next used. */
export class RawLines {
  readonly bytes: Buffer;
  readonly count: number;
  readonly #rows: Int32Array;

  constructor(bytes: Buffer, rows: Int32Array, first: number, last: number) {
    this.bytes = bytes;
    this.count = last - first;
    this.#rows = rows.subarray(first * ROW);
  }

  /** Where a line, counted from 0, begins in `bytes`. */
  start(line: number): number {
    return this.#rows[line * ROW + BYTES] - this.#rows[BYTES];
  }

  /** Where its terminator begins. */
  end(line: number): number {
    return this.start(line + 1) - this.#rows[(line + 1) * ROW + TERMINATOR];
  }
}
