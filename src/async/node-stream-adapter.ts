import type { Duplex, Readable } from "node:stream";
import { builtin } from "../../lib/builtin.js";
import { nextTurn } from "../system/timers.js";
import {
  detachHttpSocket,
  holdOpen,
  keepAtChildExit,
  keepWritable,
  removePlaceholder,
  skipIncomingBytes,
  stopReadingStdin,
} from "./node-stream-workarounds.js";
import type { StreamChunkBuffer } from "./stream-chunk-buffer.js";
import type { StreamAdapter } from "./stream-source.js";

/**
 * NodeStreamAdapter pulls chunks from a Node stream with `read()` and events. The stream's own async iterator is not
 * used, because it cannot be interrupted and it destroys a socket at EOF.
 */
export class NodeStreamAdapter implements StreamAdapter {
  readonly isOneShot = true;
  readonly #stream: Readable;
  readonly #keepOpen: boolean;
  /**
   * How the stream finished: `error` is falsy after a normal end. The field is undefined while the stream is active.
   */
  #outcome: { error: unknown } | undefined;
  #unwatch: (() => void) | undefined;
  #wake: (() => void) | undefined;
  #isPulling = false;
  #allowEnding: (() => void) | undefined;
  readonly #onChange = (): void => this.#wake?.();
  /**
   * This `resume` listener keeps the stream paused until the first pull. Node resumes a child process's pipes when the
   * child exits, which would lose their data.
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

  release(chunks: StreamChunkBuffer): Promise<unknown> {
    const stream = this.#stream;
    removePlaceholder(stream);
    // Unread bytes go back into the stream unless it has finished. In that case we keep them for our next reader of it.
    if (this.#outcome === undefined && !stream.destroyed && !stream.readableEnded) this.#giveBack(chunks);
    // The stream needs a turn of the event loop to notice that our listener is gone. That turn is scheduled before
    // `#stopPulling`, so that the code after the user's loop runs before a socket is allowed to end.
    const turn = nextTurn();
    this.#stopPulling();
    this.#unwatch?.();
    return turn.then(() => stopReadingStdin(stream));
  }

  cancel(): { hasLostData: boolean } {
    const stream = this.#stream;
    // A stream is not destroyed if other code has been reading it and this reader has not.
    const isReadByOthers = !this.#isPulling && stream.readableDidRead;
    const hasLostData = !isReadByOthers && !this.#outcome?.error;
    this.#stopPulling();
    if (hasLostData) detachHttpSocket(stream);
    // The `finished` listener stays on a destroyed stream until the stream has closed, so that an error during closing
    // does not crash the process.
    if (isReadByOthers) this.#unwatch?.();
    else stream.destroy();
    return { hasLostData };
  }

  #giveBack(chunks: StreamChunkBuffer): void {
    const stream = this.#stream;
    while (!chunks.splitter.finishSkip() && stream.readableLength > 0) chunks.add(stream.read(), true);
    if (chunks.splitter.pendingSkip === "none") {
      const rest = chunks.takeBack(stream.readableEncoding !== null);
      if (rest.length > 0) stream.unshift(rest, stream.readableEncoding ?? undefined);
    } else {
      skipIncomingBytes(stream, chunks);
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
    removePlaceholder(stream);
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
    // Removing a `readable` listener, even one that was never added, allows the stream to flow again when it is
    // resumed.
    this.#stream.off("resume", this.#pause).removeListener("readable", this.#onChange);
  }
}
