import { hasKernel } from "./kernel.js";
import { BYTES, ROW, SPECIAL, UNITS, WIDEST_WINDOW } from "./rows.js";
import { scan } from "./scan.js";
import type { LineTerminator } from "./scan-delimiter.js";
import type { Stash } from "./stash.js";

const NARROWEST_WINDOW = 256;
/** Stopping here keeps positions within 32 bits. */
const LONGER_THAN_ANY_LINE = 2 ** 30 - 1;

/** Where the lines at the front of a stash end. */
export class LineIndex {
  /**
   * See rows.ts. Row 0 is the stash's head, rows 1 to `count` are line ends, and the next is where the scan stopped.
   */
  rows: Int32Array = new Int32Array(2 * ROW);
  count = 0;
  /** How much one scan covers. It begins narrow without the kernel, as a script may want only the first few lines. */
  #window = hasKernel() ? WIDEST_WINDOW : NARROWEST_WINDOW;

  /** How many bytes lie between two rows. */
  span(from: number, to: number): number {
    return this.rows[to * ROW + BYTES] - this.rows[from * ROW + BYTES];
  }

  /** The last row, up to `last`, at which `column` has grown by no more than `most` since row `from`. */
  reach(column: number, from: number, last: number, most: number): number {
    const { rows } = this;
    const first = rows[from * ROW + column];
    if (rows[last * ROW + column] - first <= most) return last;
    let low = from;
    for (let high = last; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (rows[middle * ROW + column] - first <= most) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Scans on until it has a line or the bytes run out, and says whether it has one. */
  fill({ store, head, tail, atEof }: Stash, ending: LineTerminator): boolean {
    while (this.count === 0) {
      const from = head + this.span(0, 1);
      if (from >= tail || from - head >= LONGER_THAN_ANY_LINE) break;
      const to = Math.min(tail, from + this.#window + ending.terminator.length - 1);
      this.#keep(scan(store, from, to, atEof && to === tail, ending));
      if (to === tail) break;
      this.#window = Math.min(8 * this.#window, WIDEST_WINDOW);
    }
    return this.count > 0;
  }

  /** Forgets its lines, which have left the stash, but not how far it has scanned beyond them. */
  dropLines(): void {
    this.rows.copyWithin(0, this.count * ROW, (this.count + 2) * ROW);
    this.count = 0;
  }

  /**
   * Forgets everything. The next scan begins after `skipped` bytes. With `isWasted`, it is short, since rows may go
   * unused again.
   */
  reset(skipped: number, isWasted: boolean): void {
    if (isWasted) this.#window = NARROWEST_WINDOW;
    this.count = 0;
    this.rows.fill(0, 0, 2 * ROW);
    this.rows[BYTES] = -skipped;
  }

  /** Gives back the room for lines, once it has none. */
  trim(): void {
    this.rows = this.rows.slice(0, 2 * ROW);
  }

  #keep(found: Int32Array): void {
    const { rows } = this;
    // The first line may have begun in an earlier scan, and then row 0 lies before this one's start.
    found[BYTES] = rows[BYTES] - rows[ROW + BYTES];
    found[UNITS] = rows[UNITS] - rows[ROW + UNITS];
    found[SPECIAL] = rows[SPECIAL] - rows[ROW + SPECIAL];
    if (rows.length < found.length) this.rows = new Int32Array(found.length + (found.length >> 2));
    this.rows.set(found);
    this.count = found.length / ROW - 2;
  }
}
