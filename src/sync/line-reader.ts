import { nextBytes } from "../core/splitter.js";
import { type LineSource, syncSource } from "../sources/choose-source.js";
import { LoopNesting } from "../sources/loop-nesting.js";
import { checkOptions, type LineOptions } from "../sources/options.js";
import { wholeNumber } from "../system/errors.js";
import { LineIterator } from "./line-iterator.js";
import { SyncReader } from "./sync-reader.js";

/**
 * Reads an fd or a file a line at a time. Errors throw; `null` is only ever the end.
 *
 * @example
 * const reader = new LineReader(0);
 * const body = reader.readBytes(Number(reader.readLine()));
 */
export class LineReader implements Iterable<string>, Disposable {
  readonly #reader: SyncReader;
  readonly #loops = new LoopNesting();

  constructor(source: LineSource, options?: Omit<LineOptions, "skip" | "includes"> | null) {
    const settings = checkOptions(options, { unsupportedOptions: ["skip", "includes"] });
    this.#reader = new SyncReader(syncSource(source, settings), settings);
  }

  /** Lines consumed so far; on a borrowed fd, by all of its readers. */
  get lineNumber(): number {
    return this.#reader.lineNumber;
  }

  /**
   * Bytes consumed so far. In a plain file it is the position, and as `start` it resumes at the next line. With
   * `decompress` it counts decompressed bytes.
   */
  get offset(): number {
    return this.#reader.offset;
  }

  /** The next line, or `null` at the end. */
  readLine(): string | null {
    return this.#reader.readLine();
  }

  /** As `readLine`, but the bytes as stored, in a Buffer that is the caller's to keep. */
  readLineBytes(): Buffer | null {
    return this.#reader.fastBytes() ?? this.#reader.take(nextBytes);
  }

  /** What `readLine` would return or throw, with nothing consumed. */
  peekLine(): string | null {
    return this.#reader.peekLine();
  }

  /** The next `count` bytes; fewer only at the end of input. */
  readBytes(count: number): Buffer {
    if (wholeNumber("count", count, 0) === 0) return Buffer.alloc(0);
    const reader = this.#reader;
    const bytes = reader.take((splitter, format) => splitter.nextFixedBytes(format, count)) ?? Buffer.alloc(0);
    if (bytes.length < count && !reader.isBorrowing) reader.stop("eof");
    return bytes;
  }

  /** Closes a path. A borrowed fd stays open, and keeps its unread bytes for the next reader. */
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
