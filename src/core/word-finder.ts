// The option `includes`. The fast way passes over the stored lines before a hit. The ordinary way makes a string of
// each line, and it has the last word on every line that comes out.
import { LONGEST_PASS } from "./pass.js";
import type { Splitter, StepResult } from "./splitter.js";
import type { LineFormat } from "./types.js";
import { packWords, wordsTest } from "./words.js";

/** Stopping a pass at a hit costs as much as testing this many lines as strings. */
const COST_OF_HIT = 16;
/** Above this `crowding`, testing each line is cheaper. It takes several close hits, since changing over has a cost too. */
const CROWDED = 4 * COST_OF_HIT;
const MOST_CROWDED = 16 * COST_OF_HIT;
/**
 * A pass copies and searches the bytes beyond its hit in vain. So after a hit the next pass is half as long, down to
 * this many bytes, and after none it is twice as long.
 */
const SHORT_PASS = 4096;

export class WordFinder {
  readonly #words: Uint8Array | undefined;
  readonly #includes: (line: string) => boolean;
  /** How close together the latest hits were: the cost of stopping at them, less one for each line between them. */
  #crowding = 0;
  /** How many lines the latest pass has left to the ordinary way. */
  #linesToTest = 0;
  /** How many lines may be decoded together. A rare match is decoded alone, or it would keep other lines in memory. */
  #blockLines = Infinity;
  #passLength = SHORT_PASS;

  constructor(words: readonly string[]) {
    this.#words = packWords(words);
    this.#includes = wordsTest(words);
  }

  /** Either takes a line that matches, or passes over some that do not and gives `undefined`. */
  move(splitter: Splitter, format: LineFormat): StepResult<string | undefined> {
    if (this.#isForPass() && this.#pass(splitter, format)) return undefined;
    const line = splitter.fastTextOrScan(format, this.#blockLines) ?? splitter.nextText(format);
    return typeof line !== "string" || this.#test(line) ? line : undefined;
  }

  /** As `move`, but a line that matches, or that is an error, stays unread. */
  peek(splitter: Splitter, format: LineFormat): StepResult<string | undefined> {
    if (this.#isForPass() && this.#pass(splitter, format)) return undefined;
    const line = splitter.peekText(format, this.#blockLines);
    return typeof line !== "string" || this.#includes(line) ? line : this.move(splitter, format);
  }

  /** The next match among the ordinary lines in hand, or else `null`. */
  fastText(splitter: Splitter, format: LineFormat): string | null {
    for (;;) {
      if (this.#isForPass() && this.#pass(splitter, format)) continue;
      const line = splitter.fastTextOrScan(format, this.#blockLines);
      if (line === null || this.#test(line)) return line;
    }
  }

  #isForPass(): boolean {
    return this.#linesToTest === 0 && this.#crowding <= CROWDED;
  }

  /** The fast way. Says whether it passed over any line. */
  #pass(splitter: Splitter, format: LineFormat): boolean {
    const pass = this.#words && splitter.passLines(format, this.#passLength, this.#words);
    this.#blockLines = Infinity;
    if (pass === undefined) return false;
    if (!pass.isClean) {
      // These lines may match once they are decoded, or may need a warning. So may their neighbours.
      this.#linesToTest = pass.lines + MOST_CROWDED;
      return false;
    }
    this.#crowding = Math.max(0, this.#crowding - pass.lines) + (pass.hasHit ? COST_OF_HIT : 0);
    if (pass.hasHit) {
      this.#linesToTest = 1;
      if (this.#crowding <= CROWDED) this.#blockLines = 1;
    }
    this.#passLength = Math.min(Math.max(SHORT_PASS, this.#passLength * (pass.hasHit ? 0.5 : 2)), LONGEST_PASS);
    return pass.lines > 0;
  }

  #test(line: string): boolean {
    const isMatch = this.#includes(line);
    if (this.#linesToTest > 0) this.#linesToTest--;
    else
      this.#crowding = isMatch ? Math.min(this.#crowding + COST_OF_HIT, MOST_CROWDED) : Math.max(this.#crowding - 1, 0);
    return isMatch;
  }
}
