import { isLineError } from "../system/errors.js";
import { type LineSplitter, NEEDS_BYTES, type StepResult } from "./line-splitter.js";
import type { LineFormat, Range } from "./types.js";

/** At most `MAX_BUFFERED_BYTES` of a skipped header line are kept in memory while looking for the line's end. */
const MAX_BUFFERED_BYTES = 65_536;

/**
 * A `HeaderSkipper` implements the `skip` option, by discarding the first lines of an input without decoding them. A
 * skipped line causes no warning and no error, even if it is invalid or too long.
 */
export class HeaderSkipper {
  #left: number;
  readonly #format: LineFormat;
  /**
   * `#laterRange` is the requested byte range, if it begins in mid-file. The `skip` option counts lines from the start
   * of the file, so the lines before the range are skipped and counted first.
   */
  #laterRange: Range | undefined;
  #hasGoneBack = false;

  constructor(lines: number, format: LineFormat, range?: Range) {
    this.#left = lines;
    this.#format = { ...format, maxLineBytes: MAX_BUFFERED_BYTES, skipsTooLong: false, onInvalid: "replace" };
    this.#laterRange = range?.start ? range : undefined;
  }

  /** Skips as many header lines as are buffered, and returns whether the whole header has now been skipped. */
  skip(splitter: LineSplitter): boolean {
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

  /**
   * Skips lines until the header or the splitter's byte range ends. Returns `false` if more input must be read first.
   */
  #skipToEnd(splitter: LineSplitter): boolean {
    while (this.#left > 0) {
      const count = this.#skipSome(splitter);
      if (typeof count !== "number") return count !== NEEDS_BYTES;
      this.#left -= count;
    }
    return true;
  }

  #skipSome(splitter: LineSplitter): StepResult<number> {
    try {
      return splitter.skipLines(this.#format, this.#left);
    } catch (error) {
      if (isLineError(error)) return 1;
      throw error;
    }
  }
}
