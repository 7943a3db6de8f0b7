import type { Step } from "../core/input.js";
import { wholeNumber } from "../errors.js";
import { LineIterator } from "./line-iterator.js";
import { checkOptions, type LineOptions } from "./options.js";
import { type LineSource, SyncReader, syncSource } from "./reader.js";
import { BYTES, raw } from "./steps.js";

const PEEK: Step<string> = (input, format) => input.text(format, false);

function open(source: LineSource, options: LineOptions | undefined): SyncReader {
  const settings = checkOptions(options);
  return new SyncReader(syncSource(source, settings), settings);
}

/** The lines of an fd, a file or bytes, without their terminators. A path is closed however the loop ends. */
export function lines(source: LineSource, options?: LineOptions): IterableIterator<string> & Disposable {
  return new LineIterator(open(source, options));
}

/** Reads an fd or a file a line at a time. Errors throw; `null` is only ever the end. */
export class LineReader implements Iterable<string>, Disposable {
  readonly #reader: SyncReader;

  constructor(source: LineSource, options?: LineOptions) {
    this.#reader = open(source, options);
  }

  /** Lines consumed so far; on a borrowed fd, by all of its readers. */
  get lineNumber(): number {
    return this.#reader.lineNumber;
  }

  /** Stored bytes consumed so far. For a path it is the file position, and as `start` it resumes at the next line. */
  get offset(): number {
    return this.#reader.offset;
  }

  /** The next line, or `null` at the end. */
  readLine(): string | null {
    return this.#reader.readLine();
  }

  /** As `readLine`, but the bytes as stored, in a Buffer that is the caller's to keep. */
  readLineBytes(): Buffer | null {
    const reader = this.#reader;
    return reader.readyBytes() ?? reader.pull(BYTES);
  }

  /** What `readLine` would return or throw, with nothing consumed. */
  peekLine(): string | null {
    return this.#reader.pull(PEEK, true);
  }

  /** The next `count` bytes; fewer only at the end of input. */
  readBytes(count: number): Buffer {
    if (wholeNumber("count", count, 0) === 0) return Buffer.alloc(0);
    const reader = this.#reader;
    const bytes = reader.pull(raw(count)) ?? Buffer.alloc(0);
    if (bytes.length < count && !reader.isBorrowing) reader.finish(false);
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
