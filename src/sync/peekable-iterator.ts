import { type IteratedReader, LineIterator } from "./line-iterator.js";

/** Reading one line at a time, beside any loop over the same iterator. */
export interface Peekable {
  /** The next line, or `null` at the end. It shares its position with any loop, and also works after a `break`. */
  readLine(): string | null;
  /** What `readLine` would return or throw. The line stays unread. */
  peekLine(): string | null;
}

/** The counts from before a peek, which may have moved the reader past unwanted lines, or into the next file. */
interface SavedCounts {
  readonly lineNumber: number;
  readonly offset: number;
  /** Where the peek left the reader. If it has moved since, another reader of a shared fd has taken lines. */
  readonly readerOffset: number;
}

/** The iterator of `lines` and `inputLines`, which adds `readLine` and `peekLine`. */
export class PeekableIterator extends LineIterator implements Peekable {
  readonly #reader: IteratedReader & Peekable;
  #beforePeek: SavedCounts | undefined;

  constructor(reader: IteratedReader & Peekable) {
    super(reader);
    this.#reader = reader;
  }

  override get lineNumber(): number {
    return this.#savedCounts?.lineNumber ?? super.lineNumber;
  }

  override get offset(): number {
    return this.#savedCounts?.offset ?? super.offset;
  }

  get #savedCounts(): SavedCounts | undefined {
    const saved = this.#beforePeek;
    return saved !== undefined && saved.readerOffset === super.offset ? saved : undefined;
  }

  override next(): IteratorResult<string, undefined> {
    this.#beforePeek = undefined;
    return super.next();
  }

  readLine(): string | null {
    this.#beforePeek = undefined;
    return this.#reader.readLine();
  }

  peekLine(): string | null {
    const { lineNumber, offset } = this;
    // An `onError` that runs during the peek must see the counts of its error.
    this.#beforePeek = undefined;
    try {
      return this.#reader.peekLine();
    } finally {
      this.#beforePeek = { lineNumber, offset, readerOffset: super.offset };
    }
  }
}
