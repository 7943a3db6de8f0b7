import type { Progress } from "../sources/progress.js";
import { ReaderLoopTracker } from "../sources/reader-loop-tracker.js";
import type { Source, StopReason } from "../sources/source.js";
import { emitWarning } from "../system/warnings.js";

/** The reader from which a `LineIterator` gets its lines, and which it stops when a loop ends early. */
export interface IteratedReader extends Partial<Progress>, Pick<Source, "isReopenable"> {
  readLine(): string | null;
  stop(reason: StopReason): void;
}

const NEXT_AFTER_LOOP =
  "next() gives no more lines after `const [line] = input` or a break, even if some remain; " +
  "use `input.readLine()` in its place, or take the earlier lines with `input.next().value` too";

/**
 * LineIterator is the `for…of` iterator of every synchronous reader. It is a class rather than a generator, because a
 * generator is slower, and cannot continue after it has thrown or returned.
 */
export class LineIterator implements IterableIterator<string>, Disposable, Progress {
  readonly #reader: IteratedReader;
  readonly #loops: ReaderLoopTracker;
  #atEof = false;
  #hasWarned = false;

  /** Iterators over the same reader must share one `loops` tracker, so that an inner loop does not close the reader. */
  constructor(reader: IteratedReader, loops = new ReaderLoopTracker()) {
    this.#reader = reader;
    this.#loops = loops;
  }

  get lineNumber(): number {
    return this.#reader.lineNumber as number;
  }

  get offset(): number {
    return this.#reader.offset as number;
  }

  get progress(): number | undefined {
    return this.#reader.progress;
  }

  next(): IteratorResult<string, undefined> {
    let line: string | null = null;
    if (!this.#atEof && this.#loops.noteNext()) {
      try {
        line = this.#reader.readLine();
      } catch (error) {
        if (this.#loops.leaveByError(this.#reader)) this.#reader.stop("bad line");
        throw error;
      }
      if (line === null) this.#atEof = true;
    } else if (!this.#atEof && !this.#hasWarned) {
      this.#hasWarned = true;
      emitWarning("GNL_ITERATOR_DONE", NEXT_AFTER_LOOP);
    }
    // `next()` builds its result in a single object literal, so that V8 can optimise the allocation away.
    return { value: line ?? undefined, done: line === null } as IteratorResult<string, undefined>;
  }

  return(): IteratorResult<string, undefined> {
    if (!this.#atEof && this.#loops.leave(this.#reader)) this.#reader.stop("break");
    return { value: undefined, done: true };
  }

  [Symbol.dispose](): void {
    this.#loops.forgetOuterLoops();
    this.return();
  }

  /**
   * Getting the iterator begins a new, possibly nested, loop, which continues after the last line that was returned.
   */
  [Symbol.iterator](): this {
    this.#loops.enter();
    return this;
  }
}

// LineIterator inherits `map`, `take`, `toArray` and the other iterator helpers, on engines that have them. A helper
// only calls `next()`, so each is wrapped to begin a loop first, as `for…of` does.
const helpers = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
Object.setPrototypeOf(LineIterator.prototype, helpers);
for (const name of Object.getOwnPropertyNames(helpers).filter((each) => each !== "constructor")) {
  function value(this: LineIterator, ...args: unknown[]): unknown {
    return helpers[name].apply(this[Symbol.iterator](), args);
  }
  Object.defineProperty(LineIterator.prototype, name, { value, writable: true, configurable: true });
}

/**
 * The types of the iterator helpers, such as `map` and `take`. They are derived from an array's iterator, so that the
 * type is empty if the user's TypeScript target has no iterator helpers.
 */
type IteratorHelpers = Omit<ReturnType<string[]["values"]>, keyof IterableIterator<string> | keyof Disposable>;

export type Lines = IterableIterator<string> & IteratorHelpers & Disposable;
