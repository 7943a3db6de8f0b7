import type { Step } from "../core/input.js";
import { codedError, isLineError, type Warn } from "../errors.js";
import type { AsyncSource } from "../sources/source.js";
import type { Settings } from "./options.js";
import { Reader } from "./reader.js";

export interface Reading<T> {
  readonly step: Step<T>;
  /** Whether the step gives one line as text, so that a line which is decoded already can skip it. */
  readonly givesText?: boolean;
  readonly signal?: AbortSignal | undefined;
  readonly warn?: Warn | undefined;
}

interface Call<T> {
  resolve(result: IteratorResult<T, undefined>): void;
  reject(error: unknown): void;
}

function abortError({ reason }: AbortSignal): Error {
  return Object.assign(codedError("ABORT_ERR", "The operation was aborted"), { name: "AbortError", cause: reason });
}

function ignore(): void {}

// Written by hand: an async generator costs several promises a line, cannot go on after it has thrown, and makes
// `return()` wait for a pending `next()`.
export class AsyncLines<T> implements AsyncIterableIterator<T>, AsyncDisposable {
  readonly #source: AsyncSource;
  readonly #reader: Reader;
  readonly #step: Step<T>;
  readonly #givesText: boolean;
  readonly #bufferSize: number;
  readonly #signal: AbortSignal | undefined;
  /** The calls of `next` that wait, oldest first. They are being served whenever there is one. */
  #calls: Call<T>[] = [];
  /** How every later call is answered, once there is nothing more to read. */
  #answer: ((call: Call<T>) => void) | undefined;

  constructor(source: AsyncSource, settings: Settings, { step, givesText = false, signal, warn }: Reading<T>) {
    this.#source = source;
    this.#reader = new Reader(source, settings, warn);
    this.#step = step;
    this.#givesText = givesText;
    this.#bufferSize = settings.bufferSize;
    this.#signal = signal;
    if (signal?.aborted) this.#abort();
    else signal?.addEventListener("abort", this.#abort);
  }

  next(): Promise<IteratorResult<T, undefined>> {
    if (this.#givesText && this.#calls.length === 0) {
      const value = this.#reader.readyText() as T | null;
      if (value !== null) return Promise.resolve({ value, done: false });
    }
    return new Promise((resolve, reject) => {
      if (this.#answer !== undefined) this.#answer({ resolve, reject });
      else if (this.#calls.push({ resolve, reject }) === 1) this.#serve();
    });
  }

  async return(): Promise<IteratorResult<T, undefined>> {
    await this.#end(finished);
    return { value: undefined, done: true };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.return();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  readonly #abort = (): void => this.#fail(abortError(this.#signal as AbortSignal));

  #fail(error: unknown): void {
    // A failure to stop must not hide the error that is on its way.
    this.#end((call) => call.reject(error)).catch(ignore);
  }

  /** Closes the source, and once it has let go, gives `answer` to the calls that wait and to all later ones. */
  async #end(answer: (call: Call<T>) => void): Promise<void> {
    if (this.#answer !== undefined) {
      // After `return()` an iterator is done, even one that had failed, unless its signal says why.
      if (answer === finished && !this.#signal?.aborted) this.#answer = answer;
      return void (await this.#source.released?.catch(ignore));
    }
    const calls = this.#calls;
    this.#calls = [];
    this.#answer = (call) => (calls.length > 0 ? calls.push(call) : answer(call));
    this.#signal?.removeEventListener("abort", this.#abort);
    try {
      this.#reader.close();
      await this.#source.released;
    } finally {
      for (const call of calls.splice(0)) answer(call);
    }
  }

  async #serve(): Promise<void> {
    const calls = this.#calls;
    const reader = this.#reader;
    try {
      while (calls === this.#calls && calls.length > 0) {
        let value: T | null | undefined;
        try {
          value = reader.attempt(this.#step);
        } catch (error) {
          if (!isLineError(error)) throw error;
          reader.suspend();
          await this.#source.released;
          calls.shift()?.reject(error);
          continue;
        }
        if (value === undefined) await this.#source.fillAsync(this.#bufferSize);
        else if (value === null) await this.#end(finished);
        else calls.shift()?.resolve({ value, done: false });
      }
    } catch (error) {
      if (calls === this.#calls) this.#fail(error);
    }
  }
}

function finished<T>(call: Call<T>): void {
  call.resolve({ value: undefined, done: true });
}
