// This module implements the `includes` option. The fast path searches the undecoded bytes, and skips in bulk the lines
// before a match. The slow path decodes each line and tests the string. Every line that is returned has passed the
// string test.
import { MAX_BULK_SKIP_BYTES } from "./bulk-skip.js";
import type { LineSplitter, StepResult } from "./line-splitter.js";
import type { LineFormat } from "./types.js";
import { packWords, wordsTest } from "./words.js";

/** Stopping a bulk skip at a match costs about as much as decoding and testing `COST_OF_HIT` lines. */
const COST_OF_HIT = 16;
/**
 * When the match density score exceeds `DENSE`, testing every line is cheaper than skipping in bulk. Reaching that
 * score takes several close matches, because switching between the two methods has a cost too.
 */
const DENSE = 4 * COST_OF_HIT;
const MAX_DENSITY = 16 * COST_OF_HIT;
/**
 * A bulk skip wastes the work of copying and searching the bytes beyond its first match. So the next skip covers half
 * as many bytes after a match, down to `SHORT_SKIP_BYTES`, and twice as many after no match.
 */
const SHORT_SKIP_BYTES = 4096;

/** A `SubstringFilter` finds the lines that contain at least one of the strings of the `includes` option. */
export class SubstringFilter {
  readonly #words: Uint8Array | undefined;
  readonly #includes: (line: string) => boolean;
  /**
   * `#density` scores how close together the recent matches were. Each match adds the cost of stopping a bulk skip, and
   * each line without a match subtracts one.
   */
  #density = 0;
  /** `#linesToTest` is the number of lines that must be decoded and tested before the next bulk skip is tried. */
  #linesToTest = 0;
  /**
   * `#blockLines` limits how many lines are decoded into one string. A rare match is decoded alone, because a substring
   * would keep the neighbouring lines in memory.
   */
  #blockLines = Infinity;
  #skipLength = SHORT_SKIP_BYTES;

  constructor(words: readonly string[]) {
    this.#words = packWords(words);
    this.#includes = wordsTest(words);
  }

  /**
   * Consumes and returns the next line if it matches, or skips some lines that do not match and returns `undefined`.
   */
  advance(splitter: LineSplitter, format: LineFormat): StepResult<string | undefined> {
    if (this.#shouldBulkSkip() && this.#bulkSkip(splitter, format)) return undefined;
    const line = splitter.fastTextOrScan(format, this.#blockLines) ?? splitter.nextText(format);
    return typeof line !== "string" || this.#test(line) ? line : undefined;
  }

  /**
   * `peek` returns the next line if it matches, or skips some lines that do not match and returns `undefined`. A line
   * that matches, or that causes an error, stays unread.
   */
  peek(splitter: LineSplitter, format: LineFormat): StepResult<string | undefined> {
    if (this.#shouldBulkSkip() && this.#bulkSkip(splitter, format)) return undefined;
    const line = splitter.peekText(format, this.#blockLines);
    return typeof line !== "string" || this.#includes(line) ? line : this.advance(splitter, format);
  }

  /** Returns the next matching line among the buffered lines that the fast path can supply, or otherwise `null`. */
  fastText(splitter: LineSplitter, format: LineFormat): string | null {
    for (;;) {
      if (this.#shouldBulkSkip() && this.#bulkSkip(splitter, format)) continue;
      const line = splitter.fastTextOrScan(format, this.#blockLines);
      if (line === null || this.#test(line)) return line;
    }
  }

  #shouldBulkSkip(): boolean {
    return this.#linesToTest === 0 && this.#density <= DENSE;
  }

  /** Skips in bulk the lines before the next possible match, and returns whether any line was skipped. */
  #bulkSkip(splitter: LineSplitter, format: LineFormat): boolean {
    const skipped = this.#words && splitter.bulkSkipLines(format, this.#skipLength, this.#words);
    this.#blockLines = Infinity;
    if (skipped === undefined) return false;
    if (!skipped.isClean) {
      // Lines that are not clean UTF-8 may match once they are decoded, or may need a warning, so each is tested as a
      // string. The lines after them are tested too, because they are likely to have the same problem.
      this.#linesToTest = skipped.lines + MAX_DENSITY;
      return false;
    }
    this.#density = Math.max(0, this.#density - skipped.lines) + (skipped.hasHit ? COST_OF_HIT : 0);
    if (skipped.hasHit) {
      this.#linesToTest = 1;
      if (this.#density <= DENSE) this.#blockLines = 1;
    }
    this.#skipLength = Math.min(
      Math.max(SHORT_SKIP_BYTES, this.#skipLength * (skipped.hasHit ? 0.5 : 2)),
      MAX_BULK_SKIP_BYTES,
    );
    return skipped.lines > 0;
  }

  #test(line: string): boolean {
    const isMatch = this.#includes(line);
    if (this.#linesToTest > 0) this.#linesToTest--;
    else this.#density = isMatch ? Math.min(this.#density + COST_OF_HIT, MAX_DENSITY) : Math.max(this.#density - 1, 0);
    return isMatch;
  }
}
