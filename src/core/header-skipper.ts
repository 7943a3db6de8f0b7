// The option `skip`.
import { isLineError } from "../system/errors.js";
import { NEEDS_BYTES, type Splitter, type StepResult } from "./splitter.js";
import type { LineFormat, Range } from "./types.js";

/** Of a skipped line, no more than this is held in memory. */
const LONGEST_HELD = 65_536;

/** The first lines of an input, which are passed over unread: none of them warns or throws. */
export class HeaderSkipper {
  #left: number;
  readonly #format: LineFormat;
  /** A range that begins midway. The lines before it count too, so they are skipped first. */
  #laterRange: Range | undefined;
  #hasGoneBack = false;

  constructor(lines: number, format: LineFormat, range?: Range) {
    this.#left = lines;
    this.#format = { ...format, maxLineBytes: LONGEST_HELD, skipsTooLong: false, onInvalid: "replace" };
    this.#laterRange = range?.start ? range : undefined;
  }

  /** Skips what the bytes in hand allow, and says whether that was all. */
  skip(splitter: Splitter): boolean {
    const range = this.#laterRange;
    if (range !== undefined) {
      if (!this.#hasGoneBack) splitter.seek(0, range.start);
      this.#hasGoneBack = true;
      if (!this.#skipToEnd(splitter)) return false;
      splitter.seek(range.start, range.end);
      this.#laterRange = undefined;
    }
    return this.#skipToEnd(splitter);
  }

  /** Skips until the header or the splitter's range ends. `false` if that needs more bytes. */
  #skipToEnd(splitter: Splitter): boolean {
    while (this.#left > 0) {
      const count = this.#skipSome(splitter);
      if (typeof count !== "number") return count !== NEEDS_BYTES;
      this.#left -= count;
    }
    return true;
  }

  #skipSome(splitter: Splitter): StepResult<number> {
    try {
      return splitter.skipLines(this.#format, this.#left);
    } catch (error) {
      if (isLineError(error)) return 1;
      throw error;
    }
  }
}
