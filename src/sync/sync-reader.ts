import { LineFilter } from "../core/line-filter.js";
import { nextText, peekText, type ReadStep, type Splitter } from "../core/splitter.js";
import { pull } from "../get-next-line.js";
import type { ReaderSettings } from "../sources/options.js";
import { offsetOf, ProgressMeter } from "../sources/progress.js";
import type { StopReason, SyncSource } from "../sources/source.js";
import { isLineError, readerClosed } from "../system/errors.js";

export const nextOffset: ReadStep<number> = (splitter, format) => splitter.nextOffset(format);

/** A source read with one set of options, from opening to closing. The synchronous calls are fronts on this. */
export class SyncReader {
  readonly #source: SyncSource;
  readonly #settings: ReaderSettings;
  readonly #filter: LineFilter | undefined;
  /** The splitter for the fast path, while the reader is not stopped. */
  #ready: Splitter | undefined;
  #hasMetEnd = false;
  #meter: ProgressMeter | undefined;
  /** What every later read throws, so that a reader that stopped early never seems to have reached the end. */
  #failure: (() => unknown) | undefined;

  constructor(source: SyncSource, settings: ReaderSettings) {
    this.#source = source;
    this.#settings = settings;
    this.#filter = LineFilter.of(settings);
    // A range of compressed data is refused at the call, as a range of a pipe is. That takes a look at the first bytes.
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
    return this.#meter.share(this.#hasMetEnd);
  }

  /** Whether the source is the caller's, and can be read on after its end. */
  get isBorrowing(): boolean {
    return this.#source.isBorrowed === true;
  }

  get isReopenable(): boolean {
    return this.#source.isReopenable !== false;
  }

  get #isFinished(): boolean {
    return this.#hasMetEnd && !this.isBorrowing;
  }

  readLine(): string | null {
    const filter = this.#filter;
    if (filter === undefined) return this.#ready?.fastText(this.#settings) ?? this.take(nextText);
    return (this.#ready && filter.fastText(this.#ready, this.#settings)) ?? this.take(filter.nextText);
  }

  /** What `readLine` would return or throw. Only the unwanted lines before it are consumed. */
  peekLine(): string | null {
    return this.take(this.#filter?.peekText ?? peekText, "peeked eof");
  }

  /** Consumes the line for which `peekLine` has just thrown. */
  dropBadLine(): void {
    try {
      this.take(nextText);
    } catch (error) {
      if (!isLineError(error)) throw error;
    }
  }

  /** As `take`, but with `skip` and `includes` applied: see `Filter.move`. */
  move<T>(step: ReadStep<T>): T | string | null | undefined {
    const filter = this.#filter;
    return this.take(filter === undefined ? step : (splitter, format) => filter.move(splitter, format, step));
  }

  fastBytes(): Buffer | null {
    return this.#ready?.fastBytes(this.#settings) ?? null;
  }

  /** Reads until `step` has its result. At the end, the source is stopped for the reason `end`. */
  take<T>(step: ReadStep<T>, end: StopReason = "eof"): T | null {
    if (this.#isFinished) return null;
    if (this.#failure !== undefined) throw this.#failure();
    const source = this.#source;
    let taken: T | null;
    try {
      source.refresh?.();
      taken = pull(source, step, this.#settings, this.#settings.bufferSize);
    } catch (error) {
      // A borrowed fd may be tried again.
      if (!isLineError(error) && !this.isBorrowing) this.close(() => error);
      throw error;
    }
    this.#ready = source.splitter;
    if (taken === null) this.stop(end);
    return taken;
  }

  stop(reason: StopReason): void {
    if (this.#isFinished || this.#failure !== undefined) return;
    this.#hasMetEnd = reason === "eof" || reason === "peeked eof";
    this.#ready = undefined;
    this.#source.stop(reason);
  }

  /** Closes the source. Every later read throws what `failure` gives. */
  close(failure: () => unknown = readerClosed): void {
    try {
      this.stop("close");
    } finally {
      this.#failure ??= failure;
    }
  }
}
