import { fillAsync, StreamSource } from "./async-source.js";
import { badArgument, isLineError } from "./errors.js";
import { dialectOf } from "./format.js";
import { type Step, TEXT } from "./input.js";
import { checkOptions, type LineOptions, type Settings } from "./options.js";
import { notSeekable } from "./own-file.js";
import { isFdOrPath, Reader, sourceFor } from "./reader.js";
import type { FdSource, Path } from "./source.js";

/** A path, a file URL, an fd, a Node stream, a web stream or any async iterable of bytes. */
export type AsyncLineSource = number | string | URL | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;

type AnyReader = Reader<FdSource | StreamSource>;

/** Keeps a batch short-lived even when one read brings megabytes. */
const LARGEST_BATCH = 4096;

// Written by hand: an async generator costs several promises a line, and cannot go on after it has thrown.
class AsyncLines<T> implements AsyncIterableIterator<T> {
  readonly #settings: Settings;
  readonly #step: Step<T>;
  /** A file is first touched by `next()`, so that its errors arrive as rejections. */
  readonly #file: number | Path | undefined;
  #reader: AnyReader | undefined;
  #scratch: Buffer | undefined;
  #isDone = false;
  /** Calls that overlap are answered in order: each waits for the one before. */
  #latest: Promise<unknown> | undefined;

  constructor(source: AsyncLineSource, options: LineOptions | undefined, step: Step<T>) {
    this.#settings = checkOptions(options);
    dialectOf(this.#settings);
    this.#step = step;
    if (isFdOrPath(source)) {
      this.#file = source;
    } else if (typeof Object(source)[Symbol.asyncIterator] !== "function") {
      throw badArgument("source", "an fd, a path, a file URL, a stream or an async iterable of bytes", source);
    } else if (this.#settings.byPosition) {
      throw notSeekable("stream");
    } else {
      this.#reader = new Reader(new StreamSource(source as AsyncIterable<unknown>), this.#settings);
    }
  }

  next(): Promise<IteratorResult<T, undefined>> {
    if (this.#step === TEXT && this.#latest === undefined && this.#reader !== undefined) {
      const value = this.#reader.block.nextText(this.#settings) as T | null;
      if (value !== null) return Promise.resolve({ value, done: false });
    }
    return this.#inTurn(() => this.#pull());
  }

  return(): Promise<IteratorResult<T, undefined>> {
    return this.#inTurn(async () => {
      this.#isDone = true;
      this.#reader?.close();
      if (this.#reader?.source instanceof StreamSource) await this.#reader.source.closed;
      return { value: undefined, done: true };
    });
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #inTurn<R>(call: () => Promise<R>): Promise<R> {
    const result = this.#latest === undefined ? call() : this.#latest.then(call);
    const leave = (): void => {
      if (this.#latest === turn) this.#latest = undefined;
    };
    const turn = result.then(leave, leave);
    this.#latest = turn;
    return result;
  }

  async #pull(): Promise<IteratorResult<T, undefined>> {
    try {
      while (!this.#isDone) {
        this.#reader ??= new Reader(sourceFor(this.#file as number | Path, this.#settings), this.#settings);
        const value = this.#reader.attempt(this.#step);
        if (value === undefined) await this.#fill(this.#reader);
        else if (value === null) this.#isDone = true;
        else return { value, done: false };
      }
      return { value: undefined, done: true };
    } catch (error) {
      if (isLineError(error)) this.#reader?.suspend();
      throw error;
    }
  }

  async #fill(reader: AnyReader): Promise<void> {
    const { source } = reader;
    try {
      if (source instanceof StreamSource) return await source.fill();
      this.#scratch ??= Buffer.allocUnsafeSlow(this.#settings.bufferSize);
      await fillAsync(source, this.#scratch);
    } catch (error) {
      throw reader.failed(source.failed(error));
    }
  }
}

/** A step that takes the lines in hand. An error among them waits until the lines before it have been handed out. */
function batchStep(): Step<string[]> {
  const deferred: unknown[] = [];
  return (input, format) => {
    if (deferred.length > 0) throw deferred.pop();
    const first = input.text(format, false);
    if (typeof first !== "string") return first;
    const batch = [first];
    try {
      while (batch.length < LARGEST_BATCH) {
        const line = input.block.nextText(format) ?? input.text(format, false);
        if (typeof line !== "string") break;
        batch.push(line);
      }
    } catch (error) {
      deferred.push(error);
    }
    return batch;
  };
}

/** As `lines`, for `for await`. It never blocks the event loop, and reads only when asked for a line. */
export function linesAsync(source: AsyncLineSource, options?: LineOptions): AsyncIterableIterator<string> {
  return new AsyncLines(source, options, TEXT);
}

/** As `linesAsync`, but each step gives the lines that have arrived, in an array that is never empty. */
export function lineBatches(source: AsyncLineSource, options?: LineOptions): AsyncIterableIterator<string[]> {
  return new AsyncLines(source, options, batchStep());
}
