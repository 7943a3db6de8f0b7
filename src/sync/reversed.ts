import { HeaderSkipper } from "../core/header-skipper.js";
import { NEEDS_BYTES, nextText, type ReadStep, type Splitter, type StepResult } from "../core/splitter.js";
import { WordFinder } from "../core/word-finder.js";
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
/** A window is this much smaller than a read, which then also brings the line ends on either side. */
const MARGIN = 4;

interface Entry<T> {
  /** `undefined` for lines that `includes` leaves out. */
  readonly value: T | Error | undefined;
  readonly offset: number;
  readonly lines: number;
  /** The arguments for `warn`. A warning waits with its line, which the caller may never ask for. */
  readonly warning: [string, string] | undefined;
}

/**
 * Reads a file as small ranges, from the last to the first, and hands out what `step` took from each backwards.
 * With `includes` it takes lines as text instead.
 */
export class ReversedReader<T = string> {
  readonly #reader: SyncReader;
  readonly #step: ReadStep<T | string | undefined>;
  /** Set until it is known where the skipped lines end. */
  #header: HeaderSkipper | undefined;
  #start: number;
  readonly #end: number;
  readonly #size: number;
  readonly #windowSize: number;
  readonly #warn: ReaderSettings["warn"];
  /** What the present window has still to give, in the file's order. */
  readonly #entries: Entry<T | string>[] = [];
  #windowStart = 0;
  /** Where the next window ends: at the first line of this one, if it has any. */
  #nextEnd = 0;
  #isCollecting = true;
  #warning: Entry<T>["warning"];
  #hasWarned = false;
  #offset = 0;
  #linesPassed = 0;

  constructor(given: LineSource, forward: ReaderSettings, step: ReadStep<T>) {
    const bufferSize = Math.min(forward.bufferSize, LARGEST_WINDOW);
    const settings = byPosition({ ...forward, bufferSize, warn: (code, message) => this.#hold([code, message]) });
    const { start, end } = settings.range as Range;
    const source = seekableSource(given, settings);
    this.#reader = new SyncReader(source, settings);
    const finder = forward.includes === undefined ? undefined : new WordFinder(forward.includes);
    this.#step = finder === undefined ? step : (splitter, format) => finder.move(splitter, format);
    this.#header = forward.skip > 0 ? new HeaderSkipper(forward.skip, settings) : undefined;
    this.#start = start;
    this.#end = end;
    this.#size = source.size;
    this.#windowSize = Math.max(1, bufferSize - MARGIN);
    this.#warn = forward.warn;
    if (this.#header === undefined) this.#openLastWindow(source.splitter);
    else source.splitter.seek(0, end);
  }

  /** Where the latest line began. */
  get offset(): number {
    return this.#offset;
  }

  /** How many lines have been consumed, bad ones and those that `includes` left out too. */
  get linesPassed(): number {
    return this.#linesPassed;
  }

  /** The line before the latest, or `null` at the start. */
  readLine(): T | string | null {
    return this.#reader.take(this.#backward);
  }

  stop(reason: StopReason): void {
    this.#reader.stop(reason);
  }

  readonly #backward: ReadStep<T | string> = (splitter, format) => {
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
        const value = this.#handOut(entry);
        if (value !== undefined) return value;
      } else if (this.#windowStart > this.#start) {
        this.#moveWindow(splitter, this.#nextEnd, this.#nextEnd);
      } else {
        return null;
      }
    }
  };

  /** This window reads on to the real end, since a file in /proc is longer than its stated size. */
  #openLastWindow(splitter: Splitter): void {
    this.#moveWindow(splitter, Math.min(this.#end, this.#size), this.#end);
  }

  #moveWindow(splitter: Splitter, from: number, end: number): void {
    this.#windowStart = Math.max(this.#start, from - this.#windowSize);
    this.#isCollecting = true;
    splitter.seek(this.#windowStart, end);
  }

  #hold(warning: [string, string]): "keep checking" | undefined {
    this.#warning = warning;
    return this.#hasWarned ? undefined : "keep checking";
  }

  /** Gathers the window's lines. `false` if it needs more bytes first. */
  #collect(splitter: Splitter, settings: ReaderSettings): boolean {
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

  #handOut({ value, offset, lines, warning }: Entry<T | string>): T | string | undefined {
    this.#linesPassed += lines;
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
 * The lines of a regular file, last first. The cost depends on the lines taken, not on the file's size.
 *
 * @example
 * const [last] = linesReversed("app.log");
 */
export function linesReversed(source: LineSource, options?: LineOptions | null): Lines {
  const settings = checkOptions(options, { decompress: decompressByName(source) });
  return new LineIterator(new ReversedReader(source, settings, nextText));
}
