import { builtin } from "../../lib/builtin.js";
import { LineFilter } from "../core/line-filter.js";
import { NEEDS_BYTES, nextText, type ReadStep, type Splitter } from "../core/splitter.js";
import { LoopNesting } from "../sources/loop-nesting.js";
import type { ReaderSettings } from "../sources/options.js";
import { offsetOf, type Progress, ProgressMeter } from "../sources/progress.js";
import type { StopReason } from "../sources/source.js";
import { codedError, isLineError, withPartial } from "../system/errors.js";
import type { AsyncSource } from "./source.js";

interface Call<T> {
  resolve(result: IteratorResult<T, undefined>): void;
  reject(error: unknown): void;
}

/** What a reader takes from its splitter. */
export interface ReadMode<T> {
  readonly step: ReadStep<T>;
  /**
   * Set if the step gives one line as text, through `filter` if there is one. A line in hand can then skip the step.
   */
  readonly givesText?: boolean;
  readonly filter?: LineFilter | undefined;
}

/** Lines as text, one at a time. */
export function textMode(settings: ReaderSettings): ReadMode<string> {
  const filter = LineFilter.of(settings);
  return { step: filter?.nextText ?? nextText, givesText: true, filter };
}

/** Why there is nothing more to read. */
type Outcome = "eof" | { error: unknown };

function ignore(): void {}

// Written by hand: an async generator costs several promises a line, cannot go on after it has thrown or returned, and
// makes `return()` wait for a pending `next()`.
export class AsyncReader<T> implements AsyncIterableIterator<T>, AsyncDisposable, Progress {
  readonly #source: AsyncSource;
  readonly #settings: ReaderSettings;
  readonly #step: ReadStep<T>;
  readonly #givesText: boolean;
  readonly #filter: LineFilter | undefined;
  readonly #signal: AbortSignal | undefined;
  /** The calls of `next` that wait, oldest first. They are being served whenever there is one. */
  #calls: Call<T>[] = [];
  /** The splitter for the fast path, while the reader is not stopped and gives lines as text. */
  #ready: Splitter | undefined;
  #outcome: Outcome | undefined;
  readonly #loops = new LoopNesting();
  #isListening = false;
  #meter: ProgressMeter | undefined;
  /** Settles when the source has let go, and the calls that were waiting then have been answered. */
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
    return this.#meter.share(this.#outcome === "eof");
  }

  next(): Promise<IteratorResult<T, undefined>> {
    const value = this.#calls.length === 0 ? this.#fastText() : null;
    if (value !== null) return Promise.resolve({ value: value as T, done: false });
    this.#loops.noteNext();
    return new Promise((resolve, reject) => {
      if (this.#calls.push({ resolve, reject }) === 1) this.#serve(this.#calls);
    });
  }

  async return(): Promise<IteratorResult<T, undefined>> {
    const isReading = !this.#loops.hasReturned && this.#outcome === undefined;
    // A pending `next()` must be cancelled at any depth, and only stopping the source does that.
    const mustStop = this.#loops.leave(this.#source) || this.#calls.length > 0;
    await (isReading && mustStop ? this.#stop("break", "eof") : this.#stopping);
    return { value: undefined, done: true };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#loops.forgetOuterLoops();
    await this.return();
  }

  /** Begins a loop, which continues after the last line that was returned. */
  [Symbol.asyncIterator](): this {
    this.#loops.enter();
    return this;
  }

  #fastText(): string | null {
    const splitter = this.#ready;
    if (splitter === undefined) return null;
    return this.#filter ? this.#filter.fastText(splitter, this.#settings) : splitter.fastText(this.#settings);
  }

  /** The loop of every async reader: take, and if that needs more bytes, read once and try again. */
  async #serve(calls: Call<T>[]): Promise<void> {
    const source = this.#source;
    if (this.#stopping !== undefined) await this.#stopping;
    // A stop takes the waiting calls over, and leaves a new array in their place.
    while (calls === this.#calls && calls.length > 0) {
      const outcome = this.#presentOutcome();
      if (calls !== this.#calls) return;
      if (outcome !== undefined) return this.#answer(calls, outcome);
      let isTaking = true;
      try {
        source.refresh?.();
        const value = this.#step(source.splitter, this.#settings);
        isTaking = false;
        if (this.#givesText) this.#ready = source.splitter;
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

  /** The end or the error that a `next()` gets now. `undefined` if it must read. */
  #presentOutcome(): Outcome | undefined {
    // After `return()` an iterator is done, even one that had failed, unless its signal says why.
    if (this.#loops.hasReturned) return (this.#signal?.aborted && this.#outcome) || "eof";
    if (this.#outcome === undefined) this.#listen();
    return this.#outcome;
  }

  /** After a bad line. A loop that an error ends calls no `return()`, so whatever can be reopened is closed now. */
  async #pause(): Promise<void> {
    this.#ready = undefined;
    if (!this.#source.staysOpen) this.#stopListening();
    await this.#source.stop("bad line")?.catch(ignore);
  }

  #finish(outcome: Outcome): void {
    this.#outcome = outcome;
    // A failure to stop must not hide the outcome.
    this.#stop(outcome === "eof" ? "eof" : "close", outcome).catch(ignore);
  }

  /** Stops the source, and once it has let go, answers the calls that wait. */
  #stop(reason: StopReason, outcome: Outcome): Promise<void> {
    const calls = this.#calls;
    const earlier = this.#stopping;
    this.#calls = [];
    this.#ready = undefined;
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

  #answer(calls: Call<T>[], outcome: Outcome): void {
    // The source has been stopped already, so only the count of loops changes.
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
    // Unlike `addEventListener`, this is heard even if an earlier listener calls `stopImmediatePropagation`.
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
    // A copy: on an fd, or a stream that is kept open, the next reader still gets these bytes.
    this.#finish({ error: withPartial(error, Buffer.from(this.#source.splitter.unread())) });
  };
}
