import type { Readable } from "node:stream";
import { statOpenFd } from "../../lib/fd.js";
import type { Splitter } from "../core/splitter.js";
import { takeBufferedStdin } from "../stdin.js";
import type { Stop } from "../sync/source.js";
import { AsyncFd } from "./async-fd.js";
import { untilNotReading } from "./node-stream-workarounds.js";
import { NodeStreamFeed } from "./node-streams.js";
import type { AsyncSource } from "./source.js";
import { type StreamOptions, StreamSource } from "./stream-source.js";

/** `process.stdin`, read into the stash of fd 0: through the stream while that lasts, and then by the fd. */
export class AsyncStdin implements AsyncSource {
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

  async stop(why: Stop): Promise<void> {
    const streamed = this.#streamed;
    const stream = this.#stream;
    if (streamed !== undefined) {
      if (why === "bad line" && streamed.staysOpen) return;
      // The stream of a file reads ahead. Those bytes must arrive before it is destroyed, or the fd is read directly.
      const isFile = statOpenFd(0, "read")?.isFile() === true;
      if (isFile && streamed.staysOpen) await untilNotReading(stream);
      await streamed.stop(why);
      if (isFile) await untilNotReading(stream);
      if (stream.destroyed) takeBufferedStdin(streamed.splitter.stash);
      if (streamed.staysOpen) this.#streamed = undefined;
      streamed.splitter.setLive(false);
    }
    await this.#fd.stop(why);
  }
}
