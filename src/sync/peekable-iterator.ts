import { type IteratedReader, LineIterator } from "./line-iterator.js";

/** The methods that read or peek at a single line of an iterator, inside or outside a loop over that iterator. */
export interface Peekable {
  /**
   * Returns the next line, or `null` at EOF. `readLine` shares its position with any loop over the same iterator, and
   * also works after a `break`.
   */
  readLine(): string | null;
  /** Returns the next line without consuming it, or `null` at EOF. Throws if `readLine` would throw. */
  peekLine(): string | null;
}

/**
 * The line number and offset from before a peek. They are saved because a peek may move the reader past lines that are
 * filtered out, or into the next file.
 */
interface SavedPosition {
  readonly lineNumber: number;
  readonly offset: number;
  /**
   * The reader's offset just after the peek. If the offset has changed since, another reader of the same fd has
   * consumed lines, and the saved line number and offset are stale.
   */
  readonly readerOffset: number;
}

interface PeekableReader extends IteratedReader, Peekable {
  /** Whether the reader's latest call was `peekLine`, so that the position saved before that peek still applies. */
  readonly hasPeeked: boolean;
}

/** PeekableIterator is the iterator of `lines` and `inputLines`. It adds `readLine` and `peekLine` to LineIterator. */
export class PeekableIterator extends LineIterator implements Peekable {
  readonly #reader: PeekableReader;
  #beforePeek: SavedPosition | undefined;

  constructor(reader: PeekableReader) {
    super(reader);
    this.#reader = reader;
  }

  override get lineNumber(): number {
    return this.#savedPosition?.lineNumber ?? super.lineNumber;
  }

  override get offset(): number {
    return this.#savedPosition?.offset ?? super.offset;
  }

  get #savedPosition(): SavedPosition | undefined {
    const saved = this.#reader.hasPeeked ? this.#beforePeek : undefined;
    return saved !== undefined && saved.readerOffset === super.offset ? saved : undefined;
  }

  readLine(): string | null {
    return this.#reader.readLine();
  }

  peekLine(): string | null {
    const { lineNumber, offset } = this;
    try {
      return this.#reader.peekLine();
    } finally {
      this.#beforePeek = { lineNumber, offset, readerOffset: super.offset };
    }
  }
}
