// This module implements the `includes` option. The fast path searches the undecoded bytes, and skips in bulk the lines
// before a match. The slow path decodes each line and tests the string. Every line that is returned has passed the
// string test.
import { MAX_PASS_BYTES } from "./pass.js";
import type { Splitter, StepResult } from "./splitter.js";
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
 * as many bytes after a match, down to `SHORT_PASS`, and twice as many after no match.
 */
const SHORT_PASS = 4096;

/** A `WordFinder` finds the lines that contain at least one of the strings of the `includes` option. */
export class WordFinder {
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
  #passLength = SHORT_PASS;

  constructor(words: readonly string[]) {
    this.#words = packWords(words);
    this.#includes = wordsTest(words);
  }

  /**
   * Consumes and returns the next line if it matches, or skips some lines that do not match and returns `undefined`.
   */
  move(splitter: Splitter, format: LineFormat): StepResult<string | undefined> {
    if (this.#shouldPass() && this.#pass(splitter, format)) return undefined;
    const line = splitter.fastTextOrScan(format, this.#blockLines) ?? splitter.nextText(format);
    return typeof line !== "string" || this.#test(line) ? line : undefined;
  }

  /**
   * `peek` returns the next line if it matches, or skips some lines that do not match and returns `undefined`. A line
   * that matches, or that causes an error, stays unread.
   */
  peek(splitter: Splitter, format: LineFormat): StepResult<string | undefined> {
    if (this.#shouldPass() && this.#pass(splitter, format)) return undefined;
    const line = splitter.peekText(format, this.#blockLines);
    return typeof line !== "string" || this.#includes(line) ? line : this.move(splitter, format);
  }

  /** Returns the next matching line among the buffered lines that the fast path can supply, or otherwise `null`. */
  fastText(splitter: Splitter, format: LineFormat): string | null {
    for (;;) {
      if (this.#shouldPass() && this.#pass(splitter, format)) continue;
      const line = splitter.fastTextOrScan(format, this.#blockLines);
      if (line === null || this.#test(line)) return line;
    }
  }

  #shouldPass(): boolean {
    return this.#linesToTest === 0 && this.#density <= DENSE;
  }

  /** Skips in bulk the lines before the next possible match, and returns whether any line was skipped. */
  #pass(splitter: Splitter, format: LineFormat): boolean {
    const pass = this.#words && splitter.passLines(format, this.#passLength, this.#words);
    this.#blockLines = Infinity;
    if (pass === undefined) return false;
    if (!pass.isClean) {
      // Lines that are not clean UTF-8 may match once they are decoded, or may need a warning, so each is tested as a
      // string. The lines after them are tested too, because they are likely to have the same problem.
      this.#linesToTest = pass.lines + MAX_DENSITY;
      return false;
    }
    this.#density = Math.max(0, this.#density - pass.lines) + (pass.hasHit ? COST_OF_HIT : 0);
    if (pass.hasHit) {
      this.#linesToTest = 1;
      if (this.#density <= DENSE) this.#blockLines = 1;
    }
    this.#passLength = Math.min(Math.max(SHORT_PASS, this.#passLength * (pass.hasHit ? 0.5 : 2)), MAX_PASS_BYTES);
    return pass.lines > 0;
  }

  #test(line: string): boolean {
    const isMatch = this.#includes(line);
    if (this.#linesToTest > 0) this.#linesToTest--;
    else this.#density = isMatch ? Math.min(this.#density + COST_OF_HIT, MAX_DENSITY) : Math.max(this.#density - 1, 0);
    return isMatch;
  }
}
