// From what a caller passes as `source` to what reads it without blocking.
import type { Readable } from "node:stream";
import { isBytes } from "../../lib/bytes.js";
import { UTF8 } from "../core/text/decoder.js";
import { isFdOrHandle } from "../fd/fd-or-handle.js";
import { adoptStdin, isStdin } from "../fd/stdin.js";
import { type LineSource, resolveStdinPath } from "../sources/choose-source.js";
import { FileSource } from "../sources/file-source.js";
import { MemorySource } from "../sources/memory-source.js";
import type { ReaderSettings } from "../sources/options.js";
import { badArgument, notSeekable } from "../system/errors.js";
import { isPath } from "../system/paths.js";
import { nextTurn } from "../system/timers.js";
import { AsyncDecompressingSource } from "./async-decompressing-source.js";
import { AsyncFd } from "./async-fd.js";
import { AsyncFile } from "./async-file.js";
import { stdinSource } from "./async-stdin.js";
import { iterableFeed, webStreamFeed } from "./iterables.js";
import { NodeStreamFeed } from "./node-streams.js";
import type { AsyncSource } from "./source.js";
import { type Feed, StreamSource } from "./stream-source.js";

/** What `lines` takes, or a Node stream, a web stream or any async iterable, of bytes or of strings. */
export type AsyncLineSource =
  LineSource | AsyncIterable<Uint8Array | string> | ReadableStream<Uint8Array> | ReadableStream<string>;

function feedOf(stream: object, keepOpen: boolean): Feed {
  const isNodeStream = "readableFlowing" in stream && typeof (stream as Readable).unshift === "function";
  if (isNodeStream) return new NodeStreamFeed(stream as Readable, keepOpen);
  if ("getReader" in stream) return webStreamFeed(stream as ReadableStream<unknown>);
  return iterableFeed(stream as AsyncIterable<unknown>);
}

/** Lets the event loop turn between reads, as a file does. */
function inTurns(memory: MemorySource): AsyncSource {
  const { splitter } = memory;
  let turn = 0;
  return {
    splitter,
    storedSize: () => memory.size,
    async fill(size) {
      const began = turn;
      if (splitter.stash.position > 0) await nextTurn();
      if (turn === began) memory.fill(size);
    },
    stop(reason) {
      turn++;
      return void memory.stop(reason);
    },
  };
}

function storedSource(given: AsyncLineSource, settings: ReaderSettings, keepOpen: boolean): AsyncSource {
  const { range, bufferSize, decoder = UTF8 } = settings;
  if (isStdin(given)) adoptStdin(given);
  const source = range !== undefined && isStdin(given) ? 0 : resolveStdinPath(given);
  if (isBytes(source)) return inTurns(new MemorySource(source, range));
  if (isFdOrHandle(source) && range === undefined) return new AsyncFd(source, bufferSize);
  if (typeof Object(source)[Symbol.asyncIterator] !== "function") {
    if (isFdOrHandle(source) || isPath(source)) return new AsyncFile(new FileSource(source, settings));
    const takes = "an fd, a FileHandle, a path, a file URL, a Uint8Array, a stream or an async iterable";
    throw badArgument("source", takes, source);
  }
  if (range !== undefined) throw notSeekable("stream");
  const options = { keepOpen, isUtf8: decoder === UTF8 };
  if (isStdin(source)) return stdinSource(source, options, bufferSize);
  return new StreamSource(source as object, feedOf(source as object, keepOpen), options);
}

export function asyncSource(source: AsyncLineSource, settings: ReaderSettings, keepOpen: boolean): AsyncSource {
  const stored = storedSource(source, settings, keepOpen);
  return settings.decompresses && settings.range === undefined ? new AsyncDecompressingSource(stored) : stored;
}
