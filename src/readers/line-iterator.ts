import type { SyncReader } from "./reader.js";

// Written by hand: a generator is slower, and cannot go on after it has thrown.
export class LineIterator implements IterableIterator<string>, Disposable {
  readonly #reader: SyncReader;
  #isDone = false;

  constructor(reader: SyncReader) {
    this.#reader = reader;
  }

  next(): IteratorResult<string, undefined> {
    let line: string | null = null;
    try {
      if (!this.#isDone) line = this.#reader.readLine();
    } catch (error) {
      this.#reader.suspend();
      throw error;
    }
    this.#isDone = line === null;
    // One object literal, so that the optimiser can leave the allocation out.
    return { value: line ?? undefined, done: line === null } as IteratorResult<string, undefined>;
  }

  return(): IteratorResult<string, undefined> {
    this.#isDone = true;
    if (!this.#reader.isBorrowing) this.#reader.close();
    return { value: undefined, done: true };
  }

  [Symbol.dispose](): void {
    this.return();
  }

  [Symbol.iterator](): this {
    return this;
  }
}

// Gives it `map`, `take`, `toArray` and the rest, on engines that have them.
Object.setPrototypeOf(LineIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
