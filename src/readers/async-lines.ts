import { isBytes } from "../../lib/bytes.js";
import { UTF8 } from "../core/decoder.js";
import type { Step } from "../core/input.js";
import { badArgument, notSeekable } from "../errors.js";
import { AsyncFd } from "../sources/async-fd.js";
import { AsyncFile } from "../sources/async-file.js";
import { Memory } from "../sources/memory.js";
import { isPath } from "../sources/own-file.js";
import { pullIterable, pullWebStream } from "../sources/pull-iterable.js";
import { isNodeStream, NodeStreamPuller } from "../sources/pull-node-stream.js";
import type { AsyncSource } from "../sources/source.js";
import { type Puller, StreamSource } from "../sources/stream.js";
import { AsyncLines } from "./async-iterator.js";
import { checkFlag, checkOptions, checkSignal, type LineOptions, type Settings } from "./options.js";
import { isLent, type LineSource } from "./reader.js";
import { TEXT } from "./steps.js";

/** What `lines` takes, or a Node stream, a web stream or any async iterable, of bytes or of strings. */
export type AsyncLineSource =
  LineSource | AsyncIterable<Uint8Array | string> | ReadableStream<Uint8Array> | ReadableStream<string>;

interface AsyncLineOptions extends LineOptions {
  /** Aborting rejects the pending and later reads with an `AbortError`, and cleans up as `break` does. */
  signal?: AbortSignal | undefined;
  /** Leaving early does not destroy a stream, and its unread bytes are kept for its next reader. */
  keepOpen?: boolean | undefined;
}

/** In lines and in characters. A batch that is still in use at a garbage collection is copied, so it is kept small. */
const LARGEST_BATCH = 4096;
const LONGEST_BATCH = 32_768;

function pullerOf(stream: object, keepOpen: boolean): Puller {
  if (isNodeStream(stream)) return new NodeStreamPuller(stream, keepOpen);
  if ("getReader" in stream) return pullWebStream(stream as ReadableStream<unknown>);
  return pullIterable(stream as AsyncIterable<unknown>);
}

function asyncSource(source: AsyncLineSource, settings: Settings, keepOpen: boolean): AsyncSource {
  const { range, bufferSize, decoder = UTF8 } = settings;
  if (isBytes(source)) return new Memory(source, range);
  if (isLent(source) && range === undefined) return new AsyncFd(source, bufferSize);
  if (typeof Object(source)[Symbol.asyncIterator] !== "function") {
    if (isLent(source) || isPath(source)) return new AsyncFile(source, range);
    throw badArgument(
      "source",
      "an fd, a FileHandle, a path, a file URL, a Uint8Array, a stream or an async iterable",
      source,
    );
  }
  if (range !== undefined) throw notSeekable("stream");
  return new StreamSource(source as object, pullerOf(source as object, keepOpen), {
    keepOpen,
    isUtf8: decoder === UTF8,
  });
}

function read<T>(source: AsyncLineSource, options: AsyncLineOptions | undefined, step: Step<T>): AsyncLines<T> {
  const settings = checkOptions(options, ["signal", "keepOpen"]);
  const signal = checkSignal(options?.signal);
  const keepOpen = checkFlag("keepOpen", options?.keepOpen, false);
  return new AsyncLines(asyncSource(source, settings, keepOpen), settings, { step, givesText: step === TEXT, signal });
}

/** The lines in hand. A bad line among them is left unread, to be the first of the next batch. */
const BATCH: Step<string[]> = (input, format) => {
  const { block } = input;
  const first = input.text(format);
  if (typeof first !== "string") return first;
  const batch = [first];
  try {
    for (let length = 0; batch.length < LARGEST_BATCH && length < LONGEST_BATCH; ) {
      const line = block.nextText(format) ?? input.text(format, true, false);
      if (typeof line !== "string") break;
      batch.push(line);
      length += line.length;
    }
  } catch {
    // The next step meets it again.
  }
  return batch;
};

/** As `lines`, for `for await`. It never blocks the event loop. */
export function linesAsync(
  source: AsyncLineSource,
  options?: AsyncLineOptions,
): AsyncIterableIterator<string> & AsyncDisposable {
  return read(source, options, TEXT);
}

/** As `linesAsync`, but each step gives the lines that have arrived, in an array that is never empty. */
export function lineBatches(
  source: AsyncLineSource,
  options?: AsyncLineOptions,
): AsyncIterableIterator<string[]> & AsyncDisposable {
  return read(source, options, BATCH);
}
