import type { Input, Step } from "../core/input.js";
import { INVALID_TEXT, isLineError, type Warn } from "../errors.js";
import type { Range, SeekableSource } from "../sources/source.js";
import { LineIterator } from "./line-iterator.js";
import { byPosition, checkOptions, type LineOptions, type Settings } from "./options.js";
import { type LineSource, ownSource, SyncReader } from "./reader.js";
import { PLACE, TEXT } from "./steps.js";

const LARGEST_WINDOW = 65_536;
/** A window is this much smaller than a read, which then also brings the line ends on either side. */
const MARGIN = 4;

interface Entry<T> {
  readonly value: T | Error;
  readonly offset: number;
  readonly warning: string | undefined;
}

/** Reads a file as small ranges, from the last to the first, and hands out what `step` took from each backwards. */
export class ReversedReader<T = string> extends SyncReader {
  readonly #step: Step<T>;
  readonly #start: number;
  /** What the present window has still to give, in the file's order. */
  readonly #entries: Entry<T>[] = [];
  #windowStart = 0;
  /** Where the next window ends: at the first line of this one, if it has any. */
  #nextEnd = 0;
  #isCollecting = true;
  #hasWarned = false;
  #offset = 0;

  constructor(source: SeekableSource, settings: Settings, step: Step<T>, warn?: Warn) {
    super(source, settings, warn);
    const { start, end } = settings.range as Range;
    this.#step = step;
    this.#start = start;
    // The first window runs to the true end, which in /proc lies past the stated size.
    this.#moveWindow(source.current(), Math.min(end, source.size), end);
  }

  /** Where the latest line began. */
  override get offset(): number {
    return this.#offset;
  }

  override readLine(): string | null {
    return this.previous() as string | null;
  }

  previous(): T | null {
    return this.pull(this.#backward);
  }

  readonly #backward: Step<T> = (input) => {
    for (;;) {
      if (this.#isCollecting && !this.#collect(input)) return undefined;
      const entry = this.#entries.pop();
      if (entry !== undefined) return this.#handOut(entry);
      if (this.#windowStart <= this.#start) return null;
      this.#moveWindow(input, this.#nextEnd, this.#nextEnd);
    }
  };

  #moveWindow(input: Input, from: number, end: number): void {
    const { bufferSize } = this.settings;
    this.#windowStart = Math.max(this.#start, from - Math.max(1, bufferSize - MARGIN));
    this.#isCollecting = true;
    input.settle();
    input.seek(this.#windowStart, end);
  }

  /** Gathers the window's lines. `false` if it needs more bytes first. */
  #collect(input: Input): boolean {
    const entries = this.#entries;
    const { warnings } = input;
    for (;;) {
      const offset = PLACE(input, this.settings);
      if (typeof offset !== "number") return false;
      let value: T | Error | null | undefined;
      try {
        value = this.#step(input, this.settings);
      } catch (error) {
        if (!isLineError(error)) throw error;
        value = error as Error;
      }
      if (value === undefined) return false;
      if (value === null) break;
      // A warning waits with its line, which the caller may never ask for.
      entries.push({ value, offset, warning: warnings.take(!this.#hasWarned) });
    }
    this.#nextEnd = entries[0]?.offset ?? this.#windowStart;
    this.#isCollecting = false;
    return true;
  }

  #handOut({ value, offset, warning }: Entry<T>): T {
    this.#offset = offset;
    if (warning !== undefined && !this.#hasWarned) {
      this.#hasWarned = true;
      this.warn(INVALID_TEXT, warning);
    }
    if (value instanceof Error) throw value;
    return value;
  }
}

export function reversedReader<T>(
  source: LineSource,
  forward: Settings,
  step: Step<T>,
  warn?: Warn,
): ReversedReader<T> {
  const settings = byPosition({ ...forward, bufferSize: Math.min(forward.bufferSize, LARGEST_WINDOW) });
  return new ReversedReader(ownSource(source, settings), settings, step, warn);
}

/** The lines of a regular file, last first. The cost depends on the lines taken, not on the file's size. */
export function linesReversed(source: LineSource, options?: LineOptions): IterableIterator<string> & Disposable {
  return new LineIterator(reversedReader(source, checkOptions(options), TEXT));
}
