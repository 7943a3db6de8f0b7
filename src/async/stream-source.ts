import type { LineSplitter } from "../core/line-splitter.js";
import type { StopReason } from "../sources/source.js";
import { readerClosed, withPartial } from "../system/errors.js";
import type { AsyncSource } from "./source.js";
import { StreamChunkBuffer } from "./stream-chunk-buffer.js";

/** A StreamAdapter pulls chunks from one kind of stream: a Node stream, a web stream or another async iterable. */
export interface StreamAdapter {
  /** `isOneShot` is true for a stream, which can be read only once, and false for an iterable that may restart. */
  readonly isOneShot: boolean;
  /** `pull` passes the next chunk to `add` as soon as it arrives and resolves to `true`, or to `false` at EOF. */
  pull(add: (chunk: unknown) => void): Promise<boolean>;
  /**
   * `release` stops reading and leaves the stream open for other consumers. `isFinished` is true if the reader has seen
   * the stream's EOF or its error.
   */
  release(chunks: StreamChunkBuffer, isFinished: boolean): Promise<unknown> | undefined;
  /** `cancel` destroys or cancels the stream. `hasLostData` is true if a later reader would miss data as a result. */
  cancel(): { hasLostData: boolean; done?: Promise<unknown> | undefined };
}

export interface StreamOptions {
  readonly keepOpen: boolean;
  /** `isUtf8` is true if the stream's bytes are decoded as UTF-8 when they have no BOM. */
  readonly isUtf8: boolean;
}

/** This map keeps the bytes that earlier readers of a stream received but did not consume, for its next reader. */
const leftovers = new WeakMap<object, StreamChunkBuffer>();
/**
 * This set holds the streams that a reader destroyed before EOF. Reading one again throws, as data would be missing.
 */
const destroyedEarly = new WeakSet<object>();

/**
 * StreamSource is the async source for Node streams, web streams and other async iterables. It decides what happens to
 * the stream and to its unread bytes when a reader stops.
 */
export class StreamSource implements AsyncSource {
  readonly #stream: object;
  readonly #adapter: StreamAdapter;
  readonly #options: StreamOptions;
  readonly #chunks: StreamChunkBuffer;
  /** Whether the unread bytes are kept in an fd's shared buffer, as for stdin, and so must outlive the stream. */
  readonly #isShared: boolean;
  #state: "reading" | "released" | "cancelled" = "reading";
  /** The number of calls to `stop`. A pending pull compares it to find out whether the reader has stopped meanwhile. */
  #stopCount = 0;
  #hasFailed = false;

  constructor(stream: object, adapter: StreamAdapter, options: StreamOptions, shared?: LineSplitter) {
    this.#stream = stream;
    this.#adapter = adapter;
    this.#options = options;
    this.#isShared = shared !== undefined;
    this.#chunks = shared ? new StreamChunkBuffer(shared) : (leftovers.get(stream) ?? new StreamChunkBuffer());
    if (adapter.isOneShot || options.keepOpen) leftovers.set(stream, this.#chunks);
  }

  get splitter(): LineSplitter {
    return this.#chunks.splitter;
  }

  get isBorrowed(): boolean {
    return this.#options.keepOpen;
  }

  get staysOpen(): boolean {
    return !this.#options.keepOpen;
  }

  refresh(): void {
    if (this.#state !== "cancelled" && !destroyedEarly.has(this.#stream)) return;
    const advice = "pass { keepOpen: true } to that loop's reader, and the stream stays open";
    throw readerClosed(`The stream was destroyed when an earlier or inner loop over it ended early; ${advice}`);
  }

  async fill(): Promise<void> {
    const chunks = this.#chunks;
    const stopCount = this.#stopCount;
    this.#state = "reading";
    try {
      if (!(await this.#adapter.pull((chunk) => chunks.add(chunk, this.#options.isUtf8)))) chunks.end();
    } catch (error) {
      // An error that arrives after this reader has stopped is ignored, as the unread bytes belong to the next reader.
      if (stopCount !== this.#stopCount) return;
      this.#hasFailed = true;
      throw withPartial(error, chunks.splitter.drain());
    }
  }

  stop(reason: StopReason): Promise<unknown> | undefined {
    if (this.#state === "cancelled" || (reason === "bad line" && this.staysOpen)) return undefined;
    this.#stopCount++;
    // A stream is not destroyed at EOF, because a socket may still have a lot of data to write.
    const cancels = this.staysOpen && reason !== "eof";
    const isFinished = reason === "eof" || this.#hasFailed;
    if (cancels || isFinished) {
      leftovers.delete(this.#stream);
      if (!this.#isShared) this.splitter.discard();
    }
    if (cancels) {
      this.#state = "cancelled";
      const { hasLostData, done } = this.#adapter.cancel();
      if (hasLostData) destroyedEarly.add(this.#stream);
      return done;
    }
    if (this.#state === "released" && !isFinished) return undefined;
    this.#state = "released";
    return this.#adapter.release(this.#chunks, isFinished);
  }
}
