// For a caller that passes lines on rather than looking at them, and so can do without strings.
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { UTF8 } from "../core/decoder.js";
import type { Format } from "../core/format.js";
import type { Input, Step } from "../core/input.js";
import { BYTES, ROW, SPECIAL, TERMINATOR } from "../core/rows.js";

/** Whole lines of valid UTF-8, as stored. Good until their input is next used. */
export class Run {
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

  decode(line: number): string {
    return UTF8.lossy(this.bytes, this.start(line), this.end(line));
  }
}

/** Takes up to `most()` lines as stored where they need no decoding, and else one line as text. */
export function runOrText(most: () => number): Step<Run | string> {
  /** Lines that failed their check together: the next are checked again only past these. */
  let suspects = 0;

  function takeRun(input: Input, format: Format): Run | undefined {
    input.settle();
    const { index, stash, warnings } = input;
    let last = Math.min(input.plainRows(format), index.next + most());
    const { dialect } = input;
    const { next: first } = index;
    const bytes = (): Buffer => view(stash.store, stash.head, stash.head + index.span(first, last));
    const plain = index.reach(SPECIAL, first, last, 0);
    const isSound = (all: Buffer): boolean =>
      builtin("node:buffer").isUtf8(all) && !warnings.suspects(format, dialect, all, 0, all.length);
    if (plain < last && (dialect.decoder !== UTF8 || suspects > 0 || !isSound(bytes()))) {
      suspects ||= last - first;
      last = plain;
    }
    if (last === first || !dialect.isInBlocks) return undefined;
    const run = new Run(bytes(), index.rows, first, last);
    input.consumeRows(last);
    return run;
  }

  return (input, format) => {
    const { block } = input;
    const taken = (block.hasLines ? undefined : takeRun(input, format)) ?? input.text(format);
    suspects = Math.max(0, suspects - (taken instanceof Run ? taken.count : 1));
    return taken;
  };
}
