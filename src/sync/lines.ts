import { type LineSource, syncSource } from "../sources/choose-source.js";
import { checkOptions, decompressByName, type LineOptions } from "../sources/options.js";
import type { Progress } from "../sources/progress.js";
import type { Stop } from "../sources/source.js";
import { emitWarning } from "../system/warnings.js";
import { Reader } from "./reader.js";

interface Readable extends Partial<Progress> {
  readLine(): string | null;
  stop(why: Stop): void;
}

const NEXT_AFTER_LOOP =
  "next() gives no more lines after `const [line] = input` or a break, even if some remain; " +
  "take each line with `input.next().value`, or each with `const [line] = input`";

// Written by hand: a generator is slower, and cannot go on after it has thrown or returned.
export class LineIterator implements IterableIterator<string>, Disposable, Progress {
  readonly #reader: Readable;
  #state: "reading" | "returned" | "ended" = "reading";
  #hasWarned = false;

  constructor(reader: Readable) {
    this.#reader = reader;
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
    if (this.#state === "reading") {
      try {
        line = this.#reader.readLine();
      } catch (error) {
        // A loop that an error ends calls no `return()`, yet its file must not stay open.
        this.#reader.stop("bad line");
        throw error;
      }
      if (line === null) this.#state = "ended";
    } else if (this.#state === "returned" && !this.#hasWarned) {
      this.#hasWarned = true;
      emitWarning("GNL_ITERATOR_DONE", NEXT_AFTER_LOOP);
    }
    // One object literal, so that the optimiser can leave the allocation out.
    return { value: line ?? undefined, done: line === null } as IteratorResult<string, undefined>;
  }

  return(): IteratorResult<string, undefined> {
    if (this.#state === "reading") {
      this.#state = "returned";
      this.#reader.stop("break");
    }
    return { value: undefined, done: true };
  }

  [Symbol.dispose](): void {
    this.return();
  }

  /** A new loop goes on where the last one broke off. */
  [Symbol.iterator](): this {
    if (this.#state === "returned") this.#state = "reading";
    return this;
  }
}

// Gives it `map`, `take`, `toArray` and the rest, on engines that have them. They only call `next()`, so each is made
// to begin a new loop first, as `for…of` does.
const helpers = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
Object.setPrototypeOf(LineIterator.prototype, helpers);
for (const name of Object.getOwnPropertyNames(helpers).filter((each) => each !== "constructor")) {
  function value(this: LineIterator, ...args: unknown[]): unknown {
    return helpers[name].apply(this[Symbol.iterator](), args);
  }
  Object.defineProperty(LineIterator.prototype, name, { value, writable: true, configurable: true });
}

/** The helpers of an array's iterator, which are none if the caller's TypeScript target lacks them. */
type Helpers = Omit<ReturnType<string[]["values"]>, keyof IterableIterator<string> | keyof Disposable>;

export type Lines = IterableIterator<string> & Helpers & Disposable;

/**
 * The lines of an fd, a file or bytes, without their line ends. A path is closed however the loop ends.
 *
 * @example
 * for (const line of lines("app.log.gz", { includes: ["ERROR", "WARN"] })) print(line);
 */
export function lines(source: LineSource, options?: LineOptions | null): Lines & Progress {
  const settings = checkOptions(options, { decompress: decompressByName(source) });
  return new LineIterator(new Reader(syncSource(source, settings), settings));
}
