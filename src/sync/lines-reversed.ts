import { HeaderSkipper } from "../core/header-skipper.js";
import { type LineSplitter, NEEDS_BYTES, nextText, type ReadStep, type StepResult } from "../core/line-splitter.js";
import { SubstringFilter } from "../core/substring-filter.js";
import { type LineSource, seekableSource } from "../sources/choose-source.js";
import {
  byPosition,
  checkOptions,
  decompressByName,
  type LineOptions,
  type ReaderSettings,
} from "../sources/options.js";
import type { Range, StopReason } from "../sources/source.js";
import { isLineError } from "../system/errors.js";
import { LineIterator, type Lines } from "./line-iterator.js";
import { SyncReader } from "./sync-reader.js";

const LARGEST_WINDOW = 65_536;
/**
 * When a file is read backwards, each window of bytes is this much smaller than the read size, so that one read also
 * covers the line terminators on either side of the window.
 */
const WINDOW_MARGIN = 4;

interface WindowEntry<T> {
  /** The line, or the error to throw for it. The value is `undefined` for lines that `includes` filters out. */
  readonly value: T | Error | undefined;
  readonly offset: number;
  readonly lines: number;
  /**
   * The code and message of a warning about this line. The warning is delayed until the line is returned, because the
   * caller may stop before reaching it.
   */
  readonly warning: [string, string] | undefined;
}

/**
 * ReversedReader returns a file's lines from last to first. It reads small byte ranges, called windows, starting at the
 * end of the file. Each window is split forwards with `step`, and the results are returned in reverse. With `includes`,
 * the reader ignores `step` and returns the matching lines as text.
 */
export class ReversedReader<T = string> {
  readonly #reader: SyncReader;
  readonly #step: ReadStep<T | string | undefined>;
  /**
   * The skipper of the first `skip` lines of the file. It is cleared once the offset where those lines end is known.
   */
  #header: HeaderSkipper | undefined;
  #start: number;
  readonly #end: number;
  readonly #size: number;
  readonly #windowSize: number;
  readonly #warn: ReaderSettings["warn"];
  /** The lines of the current window that have not been returned yet, in file order. */
  readonly #entries: WindowEntry<T | string>[] = [];
  #windowStart = 0;
  /**
   * The offset at which the next, earlier window ends: the start of the current window's first line, or the start of
   * the current window if no line begins in it.
   */
  #nextEnd = 0;
  #isCollecting = true;
  #warning: WindowEntry<T>["warning"];
  #hasWarned = false;
  #offset = 0;
  #linesConsumed = 0;

  constructor(given: LineSource, forward: ReaderSettings, step: ReadStep<T>) {
    const bufferSize = Math.min(forward.bufferSize, LARGEST_WINDOW);
    const settings = byPosition({
      ...forward,
      bufferSize,
      warn: (code, message) => this.#deferWarning([code, message]),
    });
    const { start, end } = settings.range as Range;
    const source = seekableSource(given, settings);
    this.#reader = new SyncReader(source, settings);
    const finder = forward.includes === undefined ? undefined : new SubstringFilter(forward.includes);
    this.#step = finder === undefined ? step : (splitter, format) => finder.advance(splitter, format);
    this.#header = forward.skip > 0 ? new HeaderSkipper(forward.skip, settings) : undefined;
    this.#start = start;
    this.#end = end;
    this.#size = source.size;
    this.#windowSize = Math.max(1, bufferSize - WINDOW_MARGIN);
    this.#warn = forward.warn;
    if (this.#header === undefined) this.#openLastWindow(source.splitter);
    else source.splitter.seek(0, end);
  }

  /** The byte offset at which the most recently returned line begins. */
  get offset(): number {
    return this.#offset;
  }

  /**
   * The number of lines consumed so far, including invalid or too long lines, and those that `includes` filtered out.
   */
  get linesConsumed(): number {
    return this.#linesConsumed;
  }

  /** Returns the next line in reverse order, or `null` once the start of the file or range has been reached. */
  readLine(): T | string | null {
    return this.#reader.take(this.#previousLine);
  }

  stop(reason: StopReason): void {
    this.#reader.stop(reason);
  }

  readonly #previousLine: ReadStep<T | string> = (splitter, format) => {
    if (this.#header !== undefined) {
      const afterHeader = this.#header.skip(splitter) ? splitter.nextOffset(format) : NEEDS_BYTES;
      if (afterHeader === NEEDS_BYTES) return NEEDS_BYTES;
      this.#header = undefined;
      this.#start = Math.max(this.#start, afterHeader);
      this.#openLastWindow(splitter);
    }
    for (;;) {
      if (this.#isCollecting && !this.#collect(splitter, format as ReaderSettings)) return NEEDS_BYTES;
      const entry = this.#entries.pop();
      if (entry !== undefined) {
        const value = this.#consume(entry);
        if (value !== undefined) return value;
      } else if (this.#windowStart > this.#start) {
        this.#moveWindow(splitter, this.#nextEnd, this.#nextEnd);
      } else {
        return null;
      }
    }
  };

  /**
   * The window at the end of the file reads on to the real EOF, because a file in /proc is longer than its reported
   * size.
   */
  #openLastWindow(splitter: LineSplitter): void {
    this.#moveWindow(splitter, Math.min(this.#end, this.#size), this.#end);
  }

  #moveWindow(splitter: LineSplitter, from: number, end: number): void {
    this.#windowStart = Math.max(this.#start, from - this.#windowSize);
    this.#isCollecting = true;
    splitter.seek(this.#windowStart, end);
  }

  #deferWarning(warning: [string, string]): "keep checking" | undefined {
    this.#warning = warning;
    return this.#hasWarned ? undefined : "keep checking";
  }

  /**
   * `#collect` splits the current window into lines and stores them. It returns `false` if it needs more bytes first.
   */
  #collect(splitter: LineSplitter, settings: ReaderSettings): boolean {
    for (;;) {
      const offset = splitter.nextOffset(settings);
      if (offset === NEEDS_BYTES) return false;
      const { lineNumber } = splitter;
      let value: StepResult<T | string | undefined> | Error;
      try {
        value = this.#step(splitter, settings);
      } catch (error) {
        if (!isLineError(error)) throw error;
        value = error as Error;
      }
      if (value === NEEDS_BYTES) return false;
      if (value === null) break;
      this.#entries.push({ value, offset, lines: splitter.lineNumber - lineNumber, warning: this.#warning });
      this.#warning = undefined;
    }
    this.#nextEnd = this.#entries[0]?.offset ?? this.#windowStart;
    this.#isCollecting = false;
    return true;
  }

  #consume({ value, offset, lines, warning }: WindowEntry<T | string>): T | string | undefined {
    this.#linesConsumed += lines;
    this.#offset = offset;
    if (warning !== undefined && !this.#hasWarned) {
      this.#hasWarned = true;
      this.#warn(...warning);
    }
    if (value instanceof Error) throw value;
    return value;
  }
}

/**
 * Iterates over the lines of a regular file, from last to first. The cost depends on how many lines you take, not on
 * the file's size.
 *
 * @example
 * const [last] = linesReversed("app.log");
 */
export function linesReversed(source: LineSource, options?: LineOptions | null): Lines {
  const settings = checkOptions(options, { decompress: decompressByName(source) });
  return new LineIterator(new ReversedReader(source, settings, nextText));
}
