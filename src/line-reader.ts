import { wholeNumber } from "./errors.js";
import { BYTES, type Step } from "./input.js";
import { LineIterator } from "./line-iterator.js";
import { checkOptions, type LineOptions } from "./options.js";
import { SyncReader } from "./reader.js";

const PEEK: Step<string> = (input, format) => input.text(format, true);

/** The lines of an fd or a file, without their terminators. A path is closed when the loop ends, however it ends. */
export function lines(source: number | string | URL, options?: LineOptions): IterableIterator<string> {
  return new LineIterator(new SyncReader(source, checkOptions(options)));
}

/** Reads an fd or a file a line at a time. Errors throw; `null` is only ever the end. */
export class LineReader implements Iterable<string>, Disposable {
  readonly #reader: SyncReader;

  constructor(source: number | string | URL, options?: LineOptions) {
    this.#reader = new SyncReader(source, checkOptions(options));
  }

  /** Lines consumed so far; on a borrowed fd, by all of its readers. */
  get lineNumber(): number {
    return this.#reader.source.input.lineNumber;
  }

  /** Stored bytes consumed so far. For a path it is the file position, and as `start` it resumes at the next line. */
  get offset(): number {
    return this.#reader.source.input.offset;
  }

  /** The next line, or `null` at the end. */
  readLine(): string | null {
    return this.#reader.readLine();
  }

  /** As `readLine`, but the bytes as stored, in a Buffer that is the caller's to keep. */
  readLineBytes(): Buffer | null {
    const reader = this.#reader;
    return reader.block.nextBytes(reader.settings) ?? reader.pull(BYTES);
  }

  /** What `readLine` would return or throw, with nothing consumed. */
  peekLine(): string | null {
    return this.#reader.pull(PEEK, true);
  }

  /** The next `count` bytes; fewer only at the end of input. */
  readBytes(count: number): Buffer {
    if (wholeNumber("count", count, 0) === 0) return Buffer.alloc(0);
    const reader = this.#reader;
    const bytes = reader.pull((input, format) => input.raw(format, count)) ?? Buffer.alloc(0);
    if (bytes.length < count && reader.source.endIsFinal) reader.finish(false);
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
    return new LineIterator(this.#reader);
  }
}
