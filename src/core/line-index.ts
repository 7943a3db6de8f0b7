import { BYTES, ROW, SPECIAL, TERMINATOR, UNITS, WIDEST_WINDOW } from "./rows.js";
import { type Ending, scan, scanned } from "./scan.js";
import type { Stash } from "./stash.js";

const FIRST_WINDOW = 1024;
const NARROWEST_WINDOW = 128;
/** Stopping here keeps positions within 32 bits. */
const LONGER_THAN_ANY_LINE = 2 ** 30 - 1;

/** Where the lines at the front of a stash end. Each byte is scanned once; everything else is a look-up here. */
export class LineIndex {
  /** See rows.ts. The next line runs from row `next` to the one after, and `next <= count`. */
  rows: Int32Array = new Int32Array(2 * ROW);
  next = 0;
  count = 0;
  /** Narrows when a scan is thrown away and doubles at each scan, so that mixing calls stays cheap. */
  #window = FIRST_WINDOW;

  get hasLine(): boolean {
    return this.next < this.count;
  }

  /** How many bytes after the last line are known to hold no terminator. */
  get unended(): number {
    return this.span(this.count, this.count + 1);
  }

  /** How many bytes the lines from one row to another have. */
  span(from: number, to: number): number {
    return this.rows[to * ROW + BYTES] - this.rows[from * ROW + BYTES];
  }

  /** The length in code units of the terminator at `row`. */
  terminatorAt(row: number): number {
    return this.rows[row * ROW + TERMINATOR];
  }

  /** The last row, up to `last`, at which `column` has grown by no more than `most` since row `from`. */
  reach(column: number, from: number, last: number, most: number): number {
    const { rows } = this;
    const limit = rows[from * ROW + column] + most;
    if (rows[last * ROW + column] <= limit) return last;
    let low = from;
    for (let high = last; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (rows[middle * ROW + column] <= limit) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Scans on until a line is in hand, and says whether one is. */
  fill(stash: Stash, ending: Ending): boolean {
    while (this.next === this.count && this.unended < LONGER_THAN_ANY_LINE) {
      const { store, head, tail, ended } = stash;
      const from = head + this.unended;
      if (from >= tail) break;
      const to = Math.min(tail, from + this.#window + ending.word.length - 1);
      this.#take(scan(store, from, to, ended && to === tail, ending));
      if (to === tail) break;
      this.#window = Math.min(2 * this.#window, WIDEST_WINDOW);
    }
    return this.next < this.count;
  }

  /** Forgets every line. The first `skipped` bytes will not be scanned. */
  reset(skipped = 0, freesRoom = false): void {
    if (freesRoom) this.rows = new Int32Array(2 * ROW);
    else if (this.hasLine) this.#window = NARROWEST_WINDOW;
    this.next = this.count = 0;
    this.rows.fill(0, 0, 2 * ROW);
    this.rows[BYTES] = -skipped;
  }

  #take(count: number): void {
    const { rows } = this;
    const last = this.next * ROW;
    const length = (count + 2) * ROW;
    // The first line began in an earlier scan, so row 0 lies before this one's start.
    scanned[BYTES] = rows[last + BYTES] - rows[last + ROW + BYTES];
    scanned[UNITS] = rows[last + UNITS] - rows[last + ROW + UNITS];
    scanned[SPECIAL] = rows[last + SPECIAL] - rows[last + ROW + SPECIAL];
    if (rows.length < length) this.rows = scanned.slice(0, length + (length >> 2));
    else if (count > 4) rows.set(scanned.subarray(0, length));
    else for (let at = 0; at < length; at++) rows[at] = scanned[at];
    this.next = 0;
    this.count = count;
  }
}
