// The option `includes`. The fast way searches the stored bytes, and passes over the lines before a hit. The ordinary
// way makes a string of each line, and it has the last word on every line that comes out.
import { includesTest, needleOf, searchBytes } from "./search.js";
import type { Splitter, Taken } from "./splitter.js";
import type { Format } from "./types.js";

/** While hits come within this many lines of each other, the ordinary way is the quicker. */
const NEAR = 16;

export class Finder {
  readonly #needle: Buffer;
  readonly #includes: (line: string) => boolean;
  /** How many lines go the ordinary way before the next search. */
  #linesToTest = 0;
  /** How many lines may be decoded together. A lone match goes alone, or it would keep its neighbours in memory. */
  #blockLines = Infinity;

  constructor(text: string) {
    this.#needle = needleOf(text);
    this.#includes = includesTest(text);
  }

  /** Either takes a line that matches, or passes over some that do not and gives `undefined`. */
  move(splitter: Splitter, format: Format): Taken<string | undefined> {
    if (this.#linesToTest === 0 && this.#search(splitter, format)) return undefined;
    const line = splitter.ordinaryText(format, this.#blockLines) ?? splitter.nextText(format);
    return typeof line !== "string" || this.#test(line) ? line : undefined;
  }

  /** The next match among the ordinary lines in hand, or else `null`. */
  readyText(splitter: Splitter, format: Format): string | null {
    for (;;) {
      if (this.#linesToTest === 0 && this.#search(splitter, format)) continue;
      const line = splitter.ordinaryText(format, this.#blockLines);
      if (line === null || this.#test(line)) return line;
    }
  }

  /** The fast way. Says whether it passed over any line. */
  #search(splitter: Splitter, format: Format): boolean {
    const run = splitter.peekRun(format);
    if (run === undefined) return false;
    const hit = searchBytes(run.bytes, this.#needle);
    const before = hit < 0 ? run.count : run.lineAt(hit);
    const passed = splitter.skipCleanLines(format, before);
    if (passed < run.count) {
      // Bytes that are not clean UTF-8 may match once they are decoded, or may need a warning.
      const isLone = passed === before && passed >= NEAR;
      this.#linesToTest = isLone ? 1 : before - passed + NEAR;
      this.#blockLines = isLone ? 1 : Infinity;
    }
    return passed > 0;
  }

  #test(line: string): boolean {
    if (this.#linesToTest > 0) this.#linesToTest--;
    if (!this.#includes(line)) return false;
    if (this.#linesToTest > 0 && this.#linesToTest < NEAR) this.#linesToTest = NEAR;
    return true;
  }
}
