// Which lines come out: `all.slice(skip).filter((line) => words.some((word) => line.includes(word)))`.

import { HeaderSkipper } from "./header-skipper.js";
import { NEEDS_BYTES, nextText, peekText, type ReadStep, type Splitter, type StepResult } from "./splitter.js";
import type { LineFormat, Range } from "./types.js";
import { WordFinder } from "./word-finder.js";

export interface FilterOptions extends LineFormat {
  readonly skip: number;
  readonly includes: readonly string[] | undefined;
  /** Set if `byPosition` is. */
  readonly range: Range | undefined;
}

/** One reader's `skip` and `includes`. They are not the splitter's, which other readers of an fd share. */
export class LineFilter {
  /** Set until it has been skipped. */
  #header: HeaderSkipper | undefined;
  readonly #finder: WordFinder | undefined;

  constructor(settings: FilterOptions) {
    const { skip, includes, range } = settings;
    this.#header = skip > 0 ? new HeaderSkipper(skip, settings, range) : undefined;
    this.#finder = includes === undefined ? undefined : new WordFinder(includes);
  }

  /** `undefined` if every line comes out, so that such readers pay nothing. */
  static of(settings: FilterOptions): LineFilter | undefined {
    return settings.skip > 0 || settings.includes !== undefined ? new LineFilter(settings) : undefined;
  }

  /**
   * Makes one move. It either passes over unwanted lines and gives `undefined`, or takes what is at the cursor: a
   * matching line as text with `includes`, and else whatever `step` takes.
   */
  move<T>(splitter: Splitter, format: LineFormat, step: ReadStep<T>): StepResult<T | string | undefined> {
    if (this.#header !== undefined) {
      if (!this.#header.skip(splitter)) return NEEDS_BYTES;
      this.#header = undefined;
      return undefined;
    }
    return this.#finder === undefined ? step(splitter, format) : this.#finder.move(splitter, format);
  }

  /** The next line that is wanted. */
  readonly nextText: ReadStep<string> = (splitter, format) => {
    for (;;) {
      const line = this.move(splitter, format, nextText);
      if (line !== undefined) return line;
    }
  };

  /** The next line that is wanted, which stays unread. The unwanted lines before it are consumed. */
  readonly peekText: ReadStep<string> = (splitter, format) => {
    for (;;) {
      const finder = this.#header === undefined ? this.#finder : undefined;
      const line = finder === undefined ? this.move(splitter, format, peekText) : finder.peek(splitter, format);
      if (line !== undefined) return line;
    }
  };

  /** The next wanted line if the fast way has it, and else `null`. */
  fastText(splitter: Splitter, format: LineFormat): string | null {
    if (this.#header !== undefined) return null;
    return this.#finder === undefined ? splitter.fastText(format) : this.#finder.fastText(splitter, format);
  }
}
