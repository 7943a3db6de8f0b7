// What Node streams, web streams and other async iterables share: who gets the unread bytes when a reader leaves.
import type { Input } from "../core/input.js";
import { codedError } from "../errors.js";
import { Chunks } from "./chunks.js";
import type { AsyncSource } from "./source.js";

/** Pulls chunks from one kind of stream. */
export interface Puller {
  /** Whether the object is used up by reading, rather than giving each loop an iterator of its own. */
  readonly isOneShot: boolean;
  /** Calls `add` with the next chunk the moment it comes, and gives `true`; or gives `false` at the end. */
  pull(add: (chunk: unknown) => void): Promise<boolean>;
  /** Leaves the stream to others. Pulling again takes it up again. */
  letGo(chunks: Chunks): Promise<unknown> | undefined;
  /** Tells the stream that nobody wants more, and returns whether that has ruined it for later readers. */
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
  readonly endIsFinal = true;
  released: Promise<unknown> | undefined;
  readonly #stream: object;
  readonly #puller: Puller;
  readonly #options: StreamOptions;
  readonly #chunks: Chunks;
  #isOver = false;

  constructor(stream: object, puller: Puller, options: StreamOptions) {
    this.#stream = stream;
    this.#puller = puller;
    this.#options = options;
    this.#chunks = leftovers.get(stream) ?? new Chunks();
    if (puller.isOneShot || options.keepOpen) leftovers.set(stream, this.#chunks);
  }

  current(): Input {
    return this.#chunks.input;
  }

  async fillAsync(): Promise<void> {
    const chunks = this.#chunks;
    if (ruined.has(this.#stream)) {
      const advice = "give that reader { keepOpen: true } to read on afterwards";
      throw codedError(
        "ERR_READER_CLOSED",
        `The stream was destroyed when an earlier loop over it ended early; ${advice}`,
      );
    }
    try {
      if (!(await this.#puller.pull((chunk) => chunks.add(chunk, this.#options.isUtf8)))) chunks.end();
    } catch (error) {
      // After leaving, the unread bytes are the next reader's.
      if (!this.#isOver) throw chunks.failed(error);
    }
  }

  /** The end of input ends nothing else: a socket may still have much to write. */
  finish(): void {
    this.#leave(false);
    leftovers.delete(this.#stream);
  }

  suspend(): boolean {
    if (this.#options.keepOpen) this.released = this.#puller.letGo(this.#chunks);
    return true;
  }

  close(): void {
    this.#leave(!this.#options.keepOpen);
  }

  #leave(cancels: boolean): void {
    if (this.#isOver) return;
    this.#isOver = true;
    if (cancels) {
      const { isRuined, done } = this.#puller.cancel();
      if (isRuined) ruined.add(this.#stream);
      leftovers.delete(this.#stream);
      this.released = done;
      this.current().discard();
    } else {
      this.released = this.#puller.letGo(this.#chunks);
    }
  }
}
