// What Node streams, web streams and other async iterables share: who gets the unread bytes when a reader leaves.
import type { Splitter } from "../core/splitter.js";
import type { StopReason } from "../sources/source.js";
import { readerClosed, withPartial } from "../system/errors.js";
import { Chunks } from "./chunks.js";
import type { AsyncSource } from "./source.js";

/** Gets chunks from one kind of stream. */
export interface Feed {
  /** True for a stream, which can be read only once. False for an iterable that may start afresh for each loop. */
  readonly isOneShot: boolean;
  /** Calls `add` with the next chunk the moment it comes, and gives `true`; or gives `false` at the end. */
  pull(add: (chunk: unknown) => void): Promise<boolean>;
  /** Leaves the stream open for others. `isSpent` is set if the reader has seen its end or its error. */
  letGo(chunks: Chunks, isSpent: boolean): Promise<unknown> | undefined;
  /** Destroys or cancels the stream. `isRuined` is set if a later reader would miss data because of that. */
  cancel(): { isRuined: boolean; done?: Promise<unknown> | undefined };
}

export interface StreamOptions {
  readonly keepOpen: boolean;
  /** Whether bytes with no mark are read as UTF-8. */
  readonly isUtf8: boolean;
}

/** What earlier readers left of each stream. */
const leftovers = new WeakMap<object, Chunks>();
const ruined = new WeakSet<object>();

export class StreamSource implements AsyncSource {
  readonly #stream: object;
  readonly #feed: Feed;
  readonly #options: StreamOptions;
  readonly #chunks: Chunks;
  /** Set if the unread bytes belong to an fd, and outlast the stream. */
  readonly #isShared: boolean;
  #state: "reading" | "let go" | "cancelled" = "reading";
  /** Tells a pull that is under way whether the reader has left since it began. */
  #stops = 0;
  #hasFailed = false;

  constructor(stream: object, feed: Feed, options: StreamOptions, shared?: Splitter) {
    this.#stream = stream;
    this.#feed = feed;
    this.#options = options;
    this.#isShared = shared !== undefined;
    this.#chunks = shared ? new Chunks(shared) : (leftovers.get(stream) ?? new Chunks());
    if (feed.isOneShot || options.keepOpen) leftovers.set(stream, this.#chunks);
  }

  get splitter(): Splitter {
    return this.#chunks.splitter;
  }

  get isBorrowed(): boolean {
    return this.#options.keepOpen;
  }

  get staysOpen(): boolean {
    return !this.#options.keepOpen;
  }

  refresh(): void {
    if (this.#state !== "cancelled" && !ruined.has(this.#stream)) return;
    const advice = "pass { keepOpen: true } to that loop's reader, and the stream stays open";
    throw readerClosed(`The stream was destroyed when an earlier or inner loop over it ended early; ${advice}`);
  }

  async fill(): Promise<void> {
    const chunks = this.#chunks;
    const stops = this.#stops;
    this.#state = "reading";
    try {
      if (!(await this.#feed.pull((chunk) => chunks.add(chunk, this.#options.isUtf8)))) chunks.end();
    } catch (error) {
      // After leaving, the unread bytes are the next reader's.
      if (stops !== this.#stops) return;
      this.#hasFailed = true;
      throw withPartial(error, chunks.splitter.drain());
    }
  }

  stop(reason: StopReason): Promise<unknown> | undefined {
    if (this.#state === "cancelled" || (reason === "bad line" && this.staysOpen)) return undefined;
    this.#stops++;
    // A stream is not destroyed at the end of its input, since a socket may still have much to write.
    const cancels = this.staysOpen && reason !== "eof";
    const isSpent = reason === "eof" || this.#hasFailed;
    if (cancels || isSpent) {
      leftovers.delete(this.#stream);
      if (!this.#isShared) this.splitter.discard();
    }
    if (cancels) {
      this.#state = "cancelled";
      const { isRuined, done } = this.#feed.cancel();
      if (isRuined) ruined.add(this.#stream);
      return done;
    }
    if (this.#state === "let go" && !isSpent) return undefined;
    this.#state = "let go";
    return this.#feed.letGo(this.#chunks, isSpent);
  }
}
