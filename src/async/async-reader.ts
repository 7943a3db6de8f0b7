import { builtin } from "../../lib/builtin.js";
import { type LineSplitter, NEEDS_BYTES, nextText, type ReadStep } from "../core/line-splitter.js";
import { SkipAndIncludesFilter } from "../core/skip-and-includes-filter.js";
import type { ReaderSettings } from "../sources/options.js";
import { offsetOf, type Progress, ProgressMeter } from "../sources/progress.js";
import { ReaderLoopTracker } from "../sources/reader-loop-tracker.js";
import type { StopReason } from "../sources/source.js";
import { codedError, isLineError, withPartial } from "../system/errors.js";
import { emitWarning } from "../system/warnings.js";
import type { AsyncSource } from "./source.js";

/** A PendingNext holds the functions that settle the promise of a `next()` call that is waiting for its result. */
interface PendingNext<T> {
  resolve(result: IteratorResult<T, undefined>): void;
  reject(error: unknown): void;
}

/** A ReadMode defines what an async reader yields for each `next()`, such as one line or a batch of lines. */
export interface ReadMode<T> {
  readonly step: ReadStep<T>;
  /**
   * `givesText` is true if `step` returns one line as a string, through `filter` if there is one. The reader can then
   * return a buffered line by its fast path, without calling `step`.
   */
  readonly givesText?: boolean;
  readonly filter?: SkipAndIncludesFilter | undefined;
}

/** Returns the read mode that yields one line at a time as a string, applying the `skip` and `includes` options. */
export function textMode(settings: ReaderSettings): ReadMode<string> {
  const filter = SkipAndIncludesFilter.of(settings);
  return { step: filter?.nextText ?? nextText, givesText: true, filter };
}

/** A FinalOutcome is the reason why a reader has no more lines: it reached EOF, or it failed with an error. */
type FinalOutcome = "eof" | { error: unknown };

const NEXT_AFTER_LOOP =
  "next() gives no more lines after a loop over the same reader was left, even if some remain; " +
  "read with `for await` in its place";

function ignore(): void {}

/**
 * AsyncReader is the async iterator behind `linesAsync`, `lineBatches` and `followLines`. It is not an async generator,
 * because a generator costs several promises per line, cannot continue after it has thrown or returned, and makes
 * `return()` wait for a pending `next()`.
 */
export class AsyncReader<T> implements AsyncIterableIterator<T>, AsyncDisposable, Progress {
  readonly #source: AsyncSource;
  readonly #settings: ReaderSettings;
  readonly #step: ReadStep<T>;
  readonly #givesText: boolean;
  readonly #filter: SkipAndIncludesFilter | undefined;
  readonly #signal: AbortSignal | undefined;
  /**
   * The queue of unanswered `next()` calls, oldest first. Whenever the queue is not empty, `#serve` is working on it.
   */
  #calls: PendingNext<T>[] = [];
  /**
   * The splitter from which the fast path of `next()` takes buffered lines. It is undefined, which turns the fast path
   * off, while the reader is stopped or if it does not yield single lines of text.
   */
  #fastSplitter: LineSplitter | undefined;
  #outcome: FinalOutcome | undefined;
  readonly #loops = new ReaderLoopTracker();
  #hasRead = false;
  /**
   * Whether the outermost `for await` began between calls of `next()` that the script made by hand. Those calls may be
   * an outer loop, which a `break` would end early, so the next one gets a warning.
   */
  #mayBeInManualLoop = false;
  #isListening = false;
  #meter: ProgressMeter | undefined;
  /** This promise settles once the source has been stopped and the `next()` calls pending at that time are answered. */
  #stopping: Promise<void> | undefined;

  constructor(
    source: AsyncSource,
    settings: ReaderSettings,
    { step, givesText = false, filter }: ReadMode<T>,
    signal?: AbortSignal,
  ) {
    this.#givesText = givesText;
    this.#filter = filter;
    this.#source = source;
    this.#settings = settings;
    this.#step = step;
    this.#signal = signal;
    this.#listen();
  }

  get lineNumber(): number {
    return this.#source.splitter.lineNumber;
  }

  get offset(): number {
    return offsetOf(this.#source, this.#settings);
  }

  get progress(): number | undefined {
    this.#meter ??= new ProgressMeter(this.#source, this.#settings);
    return this.#meter.fraction(this.#outcome === "eof");
  }

  next(): Promise<IteratorResult<T, undefined>> {
    const value = this.#calls.length === 0 ? this.#fastText() : null;
    if (value !== null) return Promise.resolve({ value: value as T, done: false });
    this.#hasRead = true;
    if (!this.#loops.noteNext() && this.#mayBeInManualLoop && this.#outcome === undefined) {
      this.#mayBeInManualLoop = false;
      emitWarning("GNL_ITERATOR_DONE", NEXT_AFTER_LOOP);
    }
    return new Promise((resolve, reject) => {
      if (this.#calls.push({ resolve, reject }) === 1) this.#serve(this.#calls);
    });
  }

  async return(): Promise<IteratorResult<T, undefined>> {
    const isReading = !this.#loops.hasReturned && this.#outcome === undefined;
    // `return()` must cancel a pending `next()` even in an inner loop, and only stopping the source does that.
    const mustStop = this.#loops.leave(this.#source) || this.#calls.length > 0;
    await (isReading && mustStop ? this.#stop("break", "eof") : this.#stopping);
    return { value: undefined, done: true };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#loops.forgetOuterLoops();
    await this.return();
  }

  /** Starts a `for await` loop over this reader. The loop continues after the last line that was returned. */
  [Symbol.asyncIterator](): this {
    if (!this.#loops.isInLoop) this.#mayBeInManualLoop = this.#hasRead && !this.#loops.hasReturned;
    this.#loops.enter();
    return this;
  }

  #fastText(): string | null {
    const splitter = this.#fastSplitter;
    if (splitter === undefined) return null;
    return this.#filter ? this.#filter.fastText(splitter, this.#settings) : splitter.fastText(this.#settings);
  }

  /**
   * `#serve` is the main loop of every async reader. For each queued `next()` call it tries to take a value from the
   * buffer, and if that needs more bytes, it reads once and tries again.
   */
  async #serve(calls: PendingNext<T>[]): Promise<void> {
    const source = this.#source;
    if (this.#stopping !== undefined) await this.#stopping;
    // Stopping the reader takes over the queued `next()` calls and installs a new queue, which ends this loop.
    while (calls === this.#calls && calls.length > 0) {
      const outcome = this.#currentOutcome();
      if (calls !== this.#calls) return;
      if (outcome !== undefined) return this.#answer(calls, outcome);
      let isTaking = true;
      try {
        source.refresh?.();
        const value = this.#step(source.splitter, this.#settings);
        isTaking = false;
        if (this.#givesText) this.#fastSplitter = source.splitter;
        if (value === NEEDS_BYTES) await source.fill(this.#settings.bufferSize);
        else if (value === null) this.#finish("eof");
        else calls.shift()?.resolve({ value, done: false });
      } catch (error) {
        if (calls !== this.#calls) return;
        if (!isTaking || !isLineError(error)) return this.#finish({ error });
        if (this.#loops.leaveByError(this.#source)) await this.#pause();
        if (calls === this.#calls) calls.shift()?.reject(error);
      }
    }
  }

  /** Returns the EOF or the error that a `next()` call gets right now, or `undefined` if the call has to read. */
  #currentOutcome(): FinalOutcome | undefined {
    // After `return()` the iterator reports that it is done, even if it had failed. The exception is an aborted signal,
    // whose error is still reported.
    if (this.#loops.hasReturned) return (this.#signal?.aborted && this.#outcome) || "eof";
    if (this.#outcome === undefined) this.#listen();
    return this.#outcome;
  }

  /**
   * Pauses the source after an invalid or too long line. A loop does not call `return()` when `next()` throws, so a
   * source that can be reopened is closed now to avoid a leak.
   */
  async #pause(): Promise<void> {
    this.#fastSplitter = undefined;
    if (!this.#source.staysOpen) this.#stopListening();
    await this.#source.stop("bad line")?.catch(ignore);
  }

  #finish(outcome: FinalOutcome): void {
    this.#outcome = outcome;
    // An error from stopping the source is ignored, so that it does not hide the EOF or the original error.
    this.#stop(outcome === "eof" ? "eof" : "close", outcome).catch(ignore);
  }

  /** Stops the source and, once it has released its resources, answers the pending `next()` calls with `outcome`. */
  #stop(reason: StopReason, outcome: FinalOutcome): Promise<void> {
    const calls = this.#calls;
    const earlier = this.#stopping;
    this.#calls = [];
    this.#fastSplitter = undefined;
    this.#stopListening();
    const stopped = (async () => {
      try {
        await this.#source.stop(reason);
      } finally {
        await earlier;
        this.#answer(calls, outcome);
      }
    })();
    const stopping = stopped.catch(ignore).then(() => {
      if (this.#stopping === stopping) this.#stopping = undefined;
    });
    this.#stopping = stopping;
    return stopped;
  }

  #answer(calls: PendingNext<T>[], outcome: FinalOutcome): void {
    // Rejecting a `next()` ends its loop. The source is already stopped, so only the count of loops is updated.
    if (outcome !== "eof" && calls.length > 0) this.#loops.leaveByError(this.#source);
    for (const call of calls.splice(0)) {
      if (outcome === "eof") call.resolve({ value: undefined, done: true });
      else call.reject(outcome.error);
    }
  }

  #listen(): void {
    const signal = this.#signal;
    if (signal === undefined || this.#isListening) return;
    this.#isListening = true;
    // `addAbortListener`, unlike `addEventListener`, fires even if an earlier listener stops the event's propagation
    // with `stopImmediatePropagation`.
    if (signal.aborted) this.#abort();
    else builtin("node:events").addAbortListener(signal, this.#abort);
  }

  #stopListening(): void {
    this.#isListening = false;
    this.#signal?.removeEventListener("abort", this.#abort);
  }

  readonly #abort = (): void => {
    const error = codedError("ABORT_ERR", "The operation was aborted");
    Object.assign(error, { name: "AbortError", cause: this.#signal?.reason });
    // The AbortError gets a copy of the unread bytes and does not consume them, so that the next reader of an fd, or of
    // a stream that is kept open, still gets them.
    this.#finish({ error: withPartial(error, Buffer.from(this.#source.splitter.unread())) });
  };
}
