// This module applies the `skip` and `includes` options. The lines that a reader returns are the same as
// `all.slice(skip).filter((line) => words.some((word) => line.includes(word)))`.

import { HeaderSkipper } from "./header-skipper.js";
import { type LineSplitter, NEEDS_BYTES, nextText, peekText, type ReadStep, type StepResult } from "./line-splitter.js";
import { SubstringFilter } from "./substring-filter.js";
import type { LineFormat, Range } from "./types.js";

export interface FilterOptions extends LineFormat {
  readonly skip: number;
  readonly includes: readonly string[] | undefined;
  /** `range` is the byte range to read. It is defined whenever `byPosition` is true. */
  readonly range: Range | undefined;
}

/**
 * A `SkipAndIncludesFilter` applies one reader's `skip` and `includes` options. The filter is separate from the
 * splitter, because all readers of one fd share a splitter but have their own options.
 */
export class SkipAndIncludesFilter {
  /** `#header` skips the first lines for the `skip` option, and becomes `undefined` once they have been skipped. */
  #header: HeaderSkipper | undefined;
  readonly #finder: SubstringFilter | undefined;

  constructor(settings: FilterOptions) {
    const { skip, includes, range } = settings;
    this.#header = skip > 0 ? new HeaderSkipper(skip, settings, range) : undefined;
    this.#finder = includes === undefined ? undefined : new SubstringFilter(includes);
  }

  /**
   * Creates a filter, or returns `undefined` if neither `skip` nor `includes` is set, so that such readers pay nothing.
   */
  static of(settings: FilterOptions): SkipAndIncludesFilter | undefined {
    return settings.skip > 0 || settings.includes !== undefined ? new SkipAndIncludesFilter(settings) : undefined;
  }

  /**
   * Advances the filter by one step, which either skips unwanted lines and returns `undefined`, or returns the next
   * result. That result is a matching line as a string if `includes` is set, and otherwise whatever `step` returns.
   */
  advance<T>(splitter: LineSplitter, format: LineFormat, step: ReadStep<T>): StepResult<T | string | undefined> {
    if (this.#header !== undefined) {
      if (!this.#header.skip(splitter)) return NEEDS_BYTES;
      this.#header = undefined;
      return undefined;
    }
    return this.#finder === undefined ? step(splitter, format) : this.#finder.advance(splitter, format);
  }

  /** Returns the next line that passes the `skip` and `includes` options. */
  readonly nextText: ReadStep<string> = (splitter, format) => {
    for (;;) {
      const line = this.advance(splitter, format, nextText);
      if (line !== undefined) return line;
    }
  };

  /** Returns the next line that passes the filter, and leaves it unread. The rejected lines before it are consumed. */
  readonly peekText: ReadStep<string> = (splitter, format) => {
    for (;;) {
      const finder = this.#header === undefined ? this.#finder : undefined;
      const line = finder === undefined ? this.advance(splitter, format, peekText) : finder.peek(splitter, format);
      if (line !== undefined) return line;
    }
  };

  /** Returns the next line that passes the filter if the fast path can supply it, and otherwise `null`. */
  fastText(splitter: LineSplitter, format: LineFormat): string | null {
    if (this.#header !== undefined) return null;
    return this.#finder === undefined ? splitter.fastText(format) : this.#finder.fastText(splitter, format);
  }
}
