// `process.stdin` as a source. Its bytes always go to the stash of fd 0, which every reader of stdin shares.
import type { Readable } from "node:stream";
import { statOpenFd } from "../../lib/fd.js";
import type { Splitter } from "../core/splitter.js";
import { hasListeners, takeBufferedStdin } from "../fd/stdin.js";
import type { StopReason } from "../sources/source.js";
import { nextTurn } from "../system/timers.js";
import { AsyncFd } from "./async-fd.js";
import { Chunks } from "./chunks.js";
import { giveBackOnDemand } from "./node-stream-workarounds.js";
import { NodeStreamFeed } from "./node-streams.js";
import type { AsyncSource } from "./source.js";
import { type StreamOptions, StreamSource } from "./stream-source.js";

/** Stdin that is a file, read by its fd. The stream would read ahead, and hold bytes that the next reader needs. */
class StdinFile extends AsyncFd {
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
    // After `process.stdin.resume()` the stream begins a read some ticks later, even if it has been paused since.
    return nextTurn();
  }

  override async stop(reason: StopReason): Promise<void> {
    const stream = this.#stream;
    await super.stop(reason);
    if (reason === "eof") {
      // The program, or `pipeline`, may be waiting for the stream's `end` event.
      stream.push(null);
      stream.resume();
      await nextTurn();
    } else {
      while (takeBufferedStdin(this.splitter.stash));
      giveBackOnDemand(stream, new Chunks(this.splitter));
    }
  }
}

/** Stdin read through its stream while that lasts, and by the fd once the stream has been destroyed. */
class StdinStream implements AsyncSource {
  readonly isBorrowed = true;
  readonly #stream: Readable;
  readonly #fd: AsyncFd;
  #streamed: StreamSource | undefined;

  constructor(stream: Readable, options: StreamOptions, readSize: number) {
    this.#stream = stream;
    this.#fd = new AsyncFd(0, readSize);
    if (stream.destroyed) return;
    this.#streamed = new StreamSource(stream, new NodeStreamFeed(stream, options.keepOpen), options, this.#fd.splitter);
  }

  get splitter(): Splitter {
    return (this.#streamed ?? this.#fd).splitter;
  }

  get staysOpen(): boolean {
    return this.#streamed?.staysOpen === true;
  }

  refresh(): void {
    if (this.#streamed === undefined) this.#fd.refresh();
  }

  fill(size: number): Promise<void> {
    return this.#streamed?.fill() ?? this.#fd.fill(size);
  }

  async stop(reason: StopReason): Promise<void> {
    const streamed = this.#streamed;
    if (streamed !== undefined) {
      if (reason === "bad line" && streamed.staysOpen) return;
      await streamed.stop(reason);
      if (this.#stream.destroyed) takeBufferedStdin(streamed.splitter.stash);
      if (streamed.staysOpen) this.#streamed = undefined;
      streamed.splitter.stash.setLive(false);
    }
    await this.#fd.stop(reason);
  }
}

/** Whether the program has set the stream up to do more than pass the file's bytes on. */
function isSetUp(stream: Readable): boolean {
  const decodes = (stream.readableEncoding ?? "utf8") !== "utf8";
  return decodes || hasListeners(stream) || Number.isFinite(Reflect.get(stream, "end"));
}

function isFile(): boolean {
  try {
    return statOpenFd(0, "read")?.isFile() === true;
  } catch {
    // A closed fd is for the first `next()` to report.
    return false;
  }
}

export function stdinSource(stream: Readable, options: StreamOptions, readSize: number): AsyncSource {
  const isOfFile = isFile();
  if (isOfFile && !isSetUp(stream)) return new StdinFile(stream, readSize);
  // Destroying a file's stream would lose the read that it has begun. On newer Nodes it also closes fd 0.
  const mustStayOpen = isOfFile || "autoClose" in stream;
  return new StdinStream(stream, mustStayOpen ? { ...options, keepOpen: true } : options, readSize);
}
