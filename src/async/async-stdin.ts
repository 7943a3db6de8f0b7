// This file has the async sources for `process.stdin`. Their bytes always go into the stash (the buffer of unread
// bytes) of fd 0, which every reader of stdin shares.
import type { Readable } from "node:stream";
import { statOpenFd } from "../../lib/fd.js";
import type { LineSplitter } from "../core/line-splitter.js";
import { hasListeners, takeBufferedStdin } from "../fd/stdin.js";
import type { StopReason } from "../sources/source.js";
import { nextTurn } from "../system/timers.js";
import { AsyncFdSource } from "./async-fd-source.js";
import { NodeStreamAdapter } from "./node-stream-adapter.js";
import { giveBackOnDemand } from "./node-stream-workarounds.js";
import type { AsyncSource } from "./source.js";
import { StreamChunkBuffer } from "./stream-chunk-buffer.js";
import { type StreamOptions, StreamSource } from "./stream-source.js";

/**
 * StdinFileSource reads stdin directly from fd 0 when stdin is redirected from a file. The `process.stdin` stream is
 * bypassed, because it would read ahead and hold bytes that the next reader needs.
 */
class StdinFileSource extends AsyncFdSource {
  readonly #stream: Readable;
  #hasBegun = false;

  constructor(stream: Readable, readSize: number) {
    super(0, readSize);
    this.#stream = stream;
    if (stream.readableFlowing) stream.pause();
  }

  override fill(size: number): Promise<void> {
    if (this.#hasBegun) return super.fill(size);
    this.#hasBegun = true;
    // The first `fill` only waits for a turn of the event loop. After `process.stdin.resume()` the stream starts a read
    // some ticks later, even if it has been paused since, and our read must not race with that one.
    return nextTurn();
  }

  override async stop(reason: StopReason): Promise<void> {
    const stream = this.#stream;
    await super.stop(reason);
    if (reason === "eof") {
      // At EOF the bypassed stdin stream is ended too, as the program or `pipeline` may be waiting for its `end` event.
      stream.push(null);
      stream.resume();
      await nextTurn();
    } else {
      while (takeBufferedStdin(this.splitter.stash));
      giveBackOnDemand(stream, new StreamChunkBuffer(this.splitter));
    }
  }
}

/** StdinStreamSource reads stdin through the `process.stdin` stream, and from fd 0 once that stream is destroyed. */
class StdinStreamSource implements AsyncSource {
  readonly isBorrowed = true;
  readonly #stream: Readable;
  readonly #fd: AsyncFdSource;
  #streamSource: StreamSource | undefined;

  constructor(stream: Readable, options: StreamOptions, readSize: number) {
    this.#stream = stream;
    this.#fd = new AsyncFdSource(0, readSize);
    if (stream.destroyed) return;
    this.#streamSource = new StreamSource(
      stream,
      new NodeStreamAdapter(stream, options.keepOpen),
      options,
      this.#fd.splitter,
    );
  }

  get splitter(): LineSplitter {
    return (this.#streamSource ?? this.#fd).splitter;
  }

  get staysOpen(): boolean {
    return this.#streamSource?.staysOpen === true;
  }

  refresh(): void {
    if (this.#streamSource === undefined) this.#fd.refresh();
  }

  fill(size: number): Promise<void> {
    return this.#streamSource?.fill() ?? this.#fd.fill(size);
  }

  async stop(reason: StopReason): Promise<void> {
    const streamSource = this.#streamSource;
    if (streamSource !== undefined) {
      if (reason === "bad line" && streamSource.staysOpen) return;
      await streamSource.stop(reason);
      if (this.#stream.destroyed) takeBufferedStdin(streamSource.splitter.stash);
      if (streamSource.staysOpen) this.#streamSource = undefined;
      streamSource.splitter.stash.setLive(false);
    }
    await this.#fd.stop(reason);
  }
}

/**
 * Returns whether the program has customized the stdin stream with listeners, an encoding other than UTF-8 or an `end`
 * position. Such a stream cannot be bypassed by reading fd 0 directly.
 */
function isCustomized(stream: Readable): boolean {
  const decodes = (stream.readableEncoding ?? "utf8") !== "utf8";
  return decodes || hasListeners(stream) || Number.isFinite(Reflect.get(stream, "end"));
}

function isFile(): boolean {
  try {
    return statOpenFd(0, "read")?.isFile() === true;
  } catch {
    // An error from a closed fd 0 is ignored here, because the first `next()` reports it.
    return false;
  }
}

export function stdinSource(stream: Readable, options: StreamOptions, readSize: number): AsyncSource {
  const isFromFile = isFile();
  if (isFromFile && !isCustomized(stream)) return new StdinFileSource(stream, readSize);
  // A stdin stream that reads a file is never destroyed. That would lose the bytes of its pending read, and on newer
  // versions of Node it would also close fd 0.
  const mustStayOpen = isFromFile || "autoClose" in stream;
  return new StdinStreamSource(stream, mustStayOpen ? { ...options, keepOpen: true } : options, readSize);
}
