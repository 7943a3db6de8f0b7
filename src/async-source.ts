// Filling a stash without blocking: from an fd, a file or a stream.
import type { Readable } from "node:stream";
import { isBytes, view } from "../lib/bytes.js";
import { fs, isEndOfPipe, nextWait } from "../lib/fd.js";
import { badArgument } from "./errors.js";
import { Input } from "./input.js";
import { OwnFile } from "./own-file.js";
import { type FdSource, type Path, Source } from "./source.js";

function open(path: Path): Promise<number> {
  return new Promise((resolve, reject) => fs.open(path, "r", (error, fd) => (error ? reject(error) : resolve(fd))));
}

async function read(fd: number, into: Buffer, position: number | null): Promise<number> {
  for (let waitMs = 0; ; ) {
    try {
      return await new Promise((resolve, reject) =>
        fs.read(fd, into, 0, into.length, position, (error, count) => (error ? reject(error) : resolve(count))),
      );
    } catch (error) {
      if (isEndOfPipe(error)) return 0;
      waitMs = nextWait(error, waitMs);
      await new Promise((resolve) => (waitMs < 1 ? setImmediate(resolve, 0) : setTimeout(resolve, waitMs)));
    }
  }
}

/** Adds one read to the stash. It goes through `scratch`, since other calls may move the stash in the meantime. */
export async function fillAsync(source: FdSource, scratch: Buffer): Promise<void> {
  if (source instanceof OwnFile && source.fd === undefined) source.adopt(await open(source.path as Path));
  const count = await read(source.open(), scratch, source.position);
  if (count === 0) source.end();
  else source.input.stash.append(view(scratch, 0, count));
}

function isNodeStream(source: object): source is Readable {
  return typeof (source as Readable).pipe === "function" && typeof (source as Readable).pause === "function";
}

/** A Node stream's chunks. It is guarded from now on, but not read until the first chunk is asked for. */
function chunksOf(stream: Readable): AsyncIterator<unknown> {
  // When a child process exits, Node resumes its unread pipes, which throws their bytes away.
  const pause = (): unknown => stream.pause();
  stream.pause().on("resume", pause);
  // An early error must not go unhandled; the stream's own iterator reports it later.
  stream.on("error", () => {});
  return (async function* (): AsyncGenerator<unknown> {
    stream.off("resume", pause);
    try {
      yield* stream;
    } catch (error) {
      // That iterator leaves behind what the stream had buffered when it failed.
      for (let chunk = stream.read(); chunk !== null; chunk = stream.read()) yield chunk;
      throw error;
    }
  })();
}

export class StreamSource extends Source {
  readonly endIsFinal = true;
  private readonly stream: AsyncIterable<unknown>;
  private readonly chunks: AsyncIterator<unknown>;
  private isOver = false;
  /** Settles when the stream has been told to stop. */
  closed: Promise<unknown> = Promise.resolve();

  constructor(stream: AsyncIterable<unknown>) {
    super(new Input("stream"));
    this.stream = stream;
    this.chunks = isNodeStream(stream) ? chunksOf(stream) : stream[Symbol.asyncIterator]();
  }

  async fill(): Promise<void> {
    const { done, value } = await this.chunks.next();
    if (done) {
      this.isOver = true;
      this.end();
    } else if (isBytes(value)) {
      this.input.stash.append(value);
    } else {
      throw badArgument(
        "Each chunk of source",
        "a Uint8Array (give the encoding to this reader, not the stream)",
        value,
      );
    }
  }

  close(): void {
    if (this.isOver) return;
    this.isOver = true;
    this.closed = Promise.resolve(this.chunks.return?.());
    // A failure to stop is for `return()` to report, and must not hide an error that is already on its way.
    this.closed.catch(() => {});
    // Its iterator does this too, but only once started.
    if (isNodeStream(this.stream) && !this.stream.readableDidRead) this.stream.destroy();
  }
}
