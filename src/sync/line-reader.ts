import { nextBytes } from "../core/line-splitter.js";
import { type LineSource, syncSource } from "../sources/choose-source.js";
import { checkOptions, type LineOptions } from "../sources/options.js";
import { ReaderLoopTracker } from "../sources/reader-loop-tracker.js";
import { checkWholeNumber } from "../system/errors.js";
import { LineIterator } from "./line-iterator.js";
import { SyncReader } from "./sync-reader.js";

/**
 * LineReader reads an fd or a file synchronously, one line at a time. Errors are thrown, so `null` always means EOF.
 *
 * @example
 * const reader = new LineReader(0);
 * const body = reader.readBytes(Number(reader.readLine()));
 */
export class LineReader implements Iterable<string>, Disposable {
  readonly #reader: SyncReader;
  readonly #loops = new ReaderLoopTracker();

  constructor(source: LineSource, options?: Omit<LineOptions, "skip" | "includes"> | null) {
    const settings = checkOptions(options, { unsupportedOptions: ["skip", "includes"] });
    this.#reader = new SyncReader(syncSource(source, settings), settings);
  }

  /**
   * The number of lines consumed so far. On an fd that you passed in, it includes the lines that other readers took.
   */
  get lineNumber(): number {
    return this.#reader.lineNumber;
  }

  /**
   * The number of bytes consumed so far. In an uncompressed file it is the file position, and passing it as `start`
   * resumes at the next line. With `decompress` it counts decompressed bytes.
   */
  get offset(): number {
    return this.#reader.offset;
  }

  /** Returns the next line, or `null` at EOF. */
  readLine(): string | null {
    return this.#reader.readLine();
  }

  /** Returns the next line as undecoded bytes, in a Buffer that the caller may keep, or `null` at EOF. */
  readLineBytes(): Buffer | null {
    return this.#reader.fastBytes() ?? this.#reader.take(nextBytes);
  }

  /** Returns the next line without consuming it, or `null` at EOF. Throws if `readLine` would throw. */
  peekLine(): string | null {
    return this.#reader.peekLine();
  }

  /** Reads the next `count` bytes, whatever lines they hold. The result is shorter only at EOF. */
  readBytes(count: number): Buffer {
    if (checkWholeNumber("count", count, 0) === 0) return Buffer.alloc(0);
    const reader = this.#reader;
    const bytes = reader.take((splitter, format) => splitter.nextFixedBytes(format, count)) ?? Buffer.alloc(0);
    if (bytes.length < count && !reader.isBorrowed) reader.stop("eof");
    return bytes;
  }

  /**
   * Closes the reader, and the file if the reader opened it from a path. An fd that you passed in stays open, and its
   * buffered bytes are kept for the next reader.
   */
  close(): void {
    this.#reader.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.iterator](): IterableIterator<string> {
    return new LineIterator(this.#reader, this.#loops)[Symbol.iterator]();
  }
}
