import { hasKernel } from "./kernel.js";
import { BYTES, MAX_WINDOW, ROW_SIZE, SPECIAL, UNITS } from "./rows.js";
import { scan } from "./scan.js";
import type { LineTerminator } from "./scan-delimiter.js";
import type { Stash } from "./stash.js";

const MIN_WINDOW = 256;
/** Scanning stops once an unfinished line is `LONGER_THAN_ANY_LINE` bytes long, so that positions fit in 32 bits. */
const LONGER_THAN_ANY_LINE = 2 ** 30 - 1;

/** A `LineIndex` records where the buffered lines end, so that lines can be cut out without another search. */
export class LineIndex {
  /**
   * `rows` is the table of line ends, in the layout that rows.ts defines. Row 0 is the start of the buffered bytes,
   * rows 1 to `count` are line ends, and the row after those records where the scan stopped.
   */
  rows: Int32Array = new Int32Array(2 * ROW_SIZE);
  count = 0;
  /**
   * `#window` is the number of bytes that one scan covers. The window starts small unless the WebAssembly scanner is
   * already loaded, because a script may want only the first few lines.
   */
  #window = hasKernel() ? MAX_WINDOW : MIN_WINDOW;

  /** Returns the number of input bytes between two rows of the line index. */
  span(from: number, to: number): number {
    return this.rows[to * ROW_SIZE + BYTES] - this.rows[from * ROW_SIZE + BYTES];
  }

  /** Returns the last row, up to `last`, whose value in `column` exceeds that of row `from` by no more than `most`. */
  lastRowWithin(column: number, from: number, last: number, most: number): number {
    const { rows } = this;
    const first = rows[from * ROW_SIZE + column];
    if (rows[last * ROW_SIZE + column] - first <= most) return last;
    let low = from;
    for (let high = last; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (rows[middle * ROW_SIZE + column] - first <= most) low = middle;
      else high = middle;
    }
    return low;
  }

  /**
   * Scans the stash until a line end is found or the buffered bytes run out, and returns whether the index has a line.
   */
  fill({ store, head, tail, atEof }: Stash, lineEnd: LineTerminator): boolean {
    while (this.count === 0) {
      const from = head + this.span(0, 1);
      if (from >= tail || from - head >= LONGER_THAN_ANY_LINE) break;
      const to = Math.min(tail, from + this.#window + lineEnd.terminator.length - 1);
      this.#storeRows(scan(store, from, to, atEof && to === tail, lineEnd));
      if (to === tail) break;
      this.#window = Math.min(8 * this.#window, MAX_WINDOW);
    }
    return this.count > 0;
  }

  /** Removes the indexed lines after they have left the stash, but remembers how far the scan got beyond them. */
  dropLines(): void {
    this.rows.copyWithin(0, this.count * ROW_SIZE, (this.count + 2) * ROW_SIZE);
    this.count = 0;
  }

  /**
   * Empties the line index. The next scan begins after `skipped` bytes. `isWasted` means that indexed lines went
   * unused, so the next scan is kept short in case that happens again.
   */
  reset(skipped: number, isWasted: boolean): void {
    if (isWasted) this.#window = MIN_WINDOW;
    this.count = 0;
    this.rows.fill(0, 0, 2 * ROW_SIZE);
    this.rows[BYTES] = -skipped;
  }

  /** Releases the memory of the line index's rows. The index must hold no lines. */
  trim(): void {
    this.rows = this.rows.slice(0, 2 * ROW_SIZE);
  }

  #storeRows(found: Int32Array): void {
    const { rows } = this;
    // The first line may have begun in an earlier scan. Row 0, the start of that line, then gets negative values,
    // because positions are relative to the start of the current scan.
    found[BYTES] = rows[BYTES] - rows[ROW_SIZE + BYTES];
    found[UNITS] = rows[UNITS] - rows[ROW_SIZE + UNITS];
    found[SPECIAL] = rows[SPECIAL] - rows[ROW_SIZE + SPECIAL];
    if (rows.length < found.length) this.rows = new Int32Array(found.length + (found.length >> 2));
    this.rows.set(found);
    this.count = found.length / ROW_SIZE - 2;
  }
}
