import { type LineSplitter, nextText, peekText, type ReadStep } from "../core/line-splitter.js";
import { SkipAndIncludesFilter } from "../core/skip-and-includes-filter.js";
import { pull } from "../get-next-line.js";
import type { ReaderSettings } from "../sources/options.js";
import { offsetOf, ProgressMeter } from "../sources/progress.js";
import type { StopReason, SyncSource } from "../sources/source.js";
import { isLineError, readerClosed } from "../system/errors.js";

export const nextOffset: ReadStep<number> = (splitter, format) => splitter.nextOffset(format);

/**
 * SyncReader reads one source with one set of options, from opening to closing. `lines`, `LineReader` and the other
 * synchronous readers are wrappers around it.
 */
export class SyncReader {
  readonly #source: SyncSource;
  readonly #settings: ReaderSettings;
  readonly #filter: SkipAndIncludesFilter | undefined;
  /**
   * The splitter that the fast path takes buffered lines from. It is `undefined` before the first read and after the
   * reader has stopped, which forces the slow path.
   */
  #fastSplitter: LineSplitter | undefined;
  #hasSeenEof = false;
  #hasPeeked = false;
  #meter: ProgressMeter | undefined;
  /**
   * Once the reader is closed or has failed, this function returns the error that every later read throws. A reader
   * that stopped early therefore never seems to have reached EOF.
   */
  #failure: (() => unknown) | undefined;

  constructor(source: SyncSource, settings: ReaderSettings) {
    this.#source = source;
    this.#settings = settings;
    this.#filter = SkipAndIncludesFilter.of(settings);
    // A byte range of compressed data is refused as soon as the reader is created, just as a range of a pipe is.
    // Detecting compression requires reading the first bytes now.
    if (settings.byPosition && settings.decompresses) this.take(nextOffset);
  }

  get lineNumber(): number {
    return this.#source.splitter.lineNumber;
  }

  get offset(): number {
    return offsetOf(this.#source, this.#settings);
  }

  get progress(): number | undefined {
    this.#meter ??= new ProgressMeter(this.#source, this.#settings);
    return this.#meter.fraction(this.#hasSeenEof);
  }

  /** Whether the source belongs to the caller, as a borrowed fd does, and so can be read again after EOF. */
  get isBorrowed(): boolean {
    return this.#source.isBorrowed === true;
  }

  get isReopenable(): boolean {
    return this.#source.isReopenable !== false;
  }

  get #isFinished(): boolean {
    return this.#hasSeenEof && !this.isBorrowed;
  }

  /** Whether `peekLine` has been called since the last `readLine`. */
  get hasPeeked(): boolean {
    return this.#hasPeeked;
  }

  readLine(): string | null {
    this.#hasPeeked = false;
    const filter = this.#filter;
    if (filter === undefined) return this.#fastSplitter?.fastText(this.#settings) ?? this.take(nextText);
    return (this.#fastSplitter && filter.fastText(this.#fastSplitter, this.#settings)) ?? this.take(filter.nextText);
  }

  /**
   * `peekLine` returns or throws what `readLine` would, but leaves the line unread. It consumes only the earlier lines
   * that `skip` or `includes` filter out.
   */
  peekLine(): string | null {
    this.#hasPeeked = true;
    return this.take(this.#filter?.peekText ?? peekText, "peeked eof");
  }

  /** `dropBadLine` consumes the invalid or too long line for which `peekLine` has just thrown. */
  dropBadLine(): void {
    try {
      this.take(nextText);
    } catch (error) {
      if (!isLineError(error)) throw error;
    }
  }

  /**
   * `advance` runs one read step with `skip` and `includes` applied. It returns `undefined` if it only passed over
   * lines that are filtered out, and `null` at EOF. See `SkipAndIncludesFilter.move`.
   */
  advance<T>(step: ReadStep<T>): T | string | null | undefined {
    const filter = this.#filter;
    return this.take(filter === undefined ? step : (splitter, format) => filter.advance(splitter, format, step));
  }

  fastBytes(): Buffer | null {
    return this.#fastSplitter?.fastBytes(this.#settings) ?? null;
  }

  /**
   * `take` reads from the source until `step` has a result. At EOF it stops the source with `eofReason`, and returns
   * `null`.
   */
  take<T>(step: ReadStep<T>, eofReason: StopReason = "eof"): T | null {
    if (this.#isFinished) return null;
    if (this.#failure !== undefined) throw this.#failure();
    const source = this.#source;
    let result: T | null;
    try {
      source.refresh?.();
      result = pull(source, step, this.#settings, this.#settings.bufferSize);
    } catch (error) {
      // A read error closes the reader, unless the fd is borrowed from the caller, who may try it again. An invalid or
      // too long line does not close the reader either.
      if (!isLineError(error) && !this.isBorrowed) this.close(() => error);
      throw error;
    }
    this.#fastSplitter = source.splitter;
    if (result === null) this.stop(eofReason);
    return result;
  }

  stop(reason: StopReason): void {
    if (this.#isFinished || this.#failure !== undefined) return;
    this.#hasSeenEof = reason === "eof" || reason === "peeked eof";
    this.#fastSplitter = undefined;
    this.#source.stop(reason);
  }

  /** `close` closes the source, and makes every later read throw the error that `failure` returns. */
  close(failure: () => unknown = readerClosed): void {
    try {
      this.stop("close");
    } finally {
      this.#failure ??= failure;
    }
  }
}
