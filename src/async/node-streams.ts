// Node's streams, by `read()` and events. Their own iterator cannot be interrupted, and destroys a socket at its end.
import type { Duplex, Readable } from "node:stream";
import { builtin } from "../../lib/builtin.js";
import { nextTurn } from "../system/timers.js";
import type { Chunks } from "./chunks.js";
import {
  dropHold,
  holdOpen,
  keepAtChildExit,
  keepWritable,
  skipAsItComes,
  spareConnection,
  stopReadingStdin,
} from "./node-stream-workarounds.js";
import type { Feed } from "./stream-source.js";

export class NodeStreamFeed implements Feed {
  readonly isOneShot = true;
  readonly #stream: Readable;
  readonly #keepOpen: boolean;
  /** Set once the stream has ended or failed. */
  #outcome: { error: unknown } | undefined;
  #unwatch: (() => void) | undefined;
  #wake: (() => void) | undefined;
  #isPulling = false;
  #allowEnding: (() => void) | undefined;
  readonly #onChange = (): void => this.#wake?.();
  /**
   * Keeps the stream paused until the first pull. Node resumes a child's pipes when it exits, which would lose data.
   */
  readonly #pause = (): unknown => this.#stream.pause();

  constructor(stream: Readable, keepOpen: boolean) {
    this.#stream = stream;
    this.#keepOpen = keepOpen;
    if (stream.readableFlowing) stream.pause();
    stream.on("resume", this.#pause);
    this.#watch();
  }

  pull(add: (chunk: unknown) => void): Promise<boolean> {
    const stream = this.#stream;
    if (!this.#isPulling) {
      this.#isPulling = true;
      this.#allowEnding = keepWritable(stream as Duplex);
      stream.off("resume", this.#pause).on("readable", this.#onChange);
      this.#watch();
    }
    return new Promise((resolve, reject) => {
      const wake = (): void => {
        this.#wake = undefined;
        try {
          if (this.#take(add)) resolve(true);
          else if (this.#outcome === undefined) this.#wake = wake;
          else if (this.#outcome.error) reject(this.#outcome.error);
          else resolve(false);
        } catch (error) {
          reject(error);
        }
      };
      wake();
    });
  }

  letGo(chunks: Chunks): Promise<unknown> {
    const stream = this.#stream;
    dropHold(stream);
    // What a stream can no longer take back stays for our next reader of it.
    if (this.#outcome === undefined && !stream.destroyed && !stream.readableEnded) this.#giveBack(chunks);
    // The stream takes a turn to notice that our listener is gone. It is asked for first, so that the code after the
    // loop runs before `stopPulling` lets a socket end.
    const turn = nextTurn();
    this.#stopPulling();
    this.#unwatch?.();
    return turn.then(() => stopReadingStdin(stream));
  }

  cancel(): { isRuined: boolean } {
    const stream = this.#stream;
    // A stream that other code has been reading, and this reader has not, is not ours to destroy.
    const isOthers = !this.#isPulling && stream.readableDidRead;
    const isRuined = !isOthers && !this.#outcome?.error;
    this.#stopPulling();
    if (isRuined) spareConnection(stream);
    // The watch on a destroyed stream stays until it has closed, so that an error in closing does not crash the
    // process.
    if (isOthers) this.#unwatch?.();
    else stream.destroy();
    return { isRuined };
  }

  #giveBack(chunks: Chunks): void {
    const stream = this.#stream;
    while (!chunks.splitter.finishSkip() && stream.readableLength > 0) chunks.add(stream.read(), true);
    if (chunks.splitter.pendingSkip === "none") {
      const rest = chunks.takeBack(stream.readableEncoding !== null);
      if (rest.length > 0) stream.unshift(rest, stream.readableEncoding ?? undefined);
    } else {
      skipAsItComes(stream, chunks);
    }
    keepAtChildExit(stream);
  }

  #watch(): void {
    if (this.#unwatch !== undefined || this.#outcome !== undefined) return;
    const unwatch = builtin("node:stream").finished(this.#stream, { writable: false }, (error) => {
      this.#outcome = { error };
      this.#unwatch?.();
      this.#onChange();
    });
    this.#unwatch = () => {
      this.#unwatch = undefined;
      unwatch();
    };
  }

  #take(add: (chunk: unknown) => void): boolean {
    const stream = this.#stream;
    dropHold(stream);
    const chunk = stream.read();
    if (chunk === null) return false;
    add(chunk);
    if (this.#keepOpen) holdOpen(stream, typeof chunk === "string");
    return true;
  }

  #stopPulling(): void {
    this.#isPulling = false;
    this.#wake = undefined;
    this.#allowEnding?.();
    this.#allowEnding = undefined;
    // Removing a `readable` listener, even one that is not there, lets the stream flow again when it is asked to.
    this.#stream.off("resume", this.#pause).removeListener("readable", this.#onChange);
  }
}
