// This file turns the `source` argument of `linesAsync` or `lineBatches` into an object that reads it without blocking.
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
import { AsyncFdSource } from "./async-fd-source.js";
import { AsyncFileSource } from "./async-file-source.js";
import { stdinSource } from "./async-stdin.js";
import { iterableAdapter, webStreamAdapter } from "./iterable-adapters.js";
import { NodeStreamAdapter } from "./node-stream-adapter.js";
import type { AsyncSource } from "./source.js";
import { type StreamAdapter, StreamSource } from "./stream-source.js";

/**
 * An AsyncLineSource is any input that `lines` accepts, or a Node stream, a web stream or another async iterable of
 * bytes or strings.
 */
export type AsyncLineSource =
  LineSource | AsyncIterable<Uint8Array | string> | ReadableStream<Uint8Array> | ReadableStream<string>;

function adapterFor(stream: object, keepOpen: boolean): StreamAdapter {
  const isNodeStream = "readableFlowing" in stream && typeof (stream as Readable).unshift === "function";
  if (isNodeStream) return new NodeStreamAdapter(stream as Readable, keepOpen);
  if ("getReader" in stream) return webStreamAdapter(stream as ReadableStream<unknown>);
  return iterableAdapter(stream as AsyncIterable<unknown>);
}

/** Wraps in-memory bytes as an async source that yields to the event loop between reads, as reading a file does. */
function asyncMemorySource(memory: MemorySource): AsyncSource {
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

/** Returns the async source for an input's bytes as they are stored, that is, before any decompression. */
function storedSource(given: AsyncLineSource, settings: ReaderSettings, keepOpen: boolean): AsyncSource {
  const { range, bufferSize, decoder = UTF8 } = settings;
  if (isStdin(given)) adoptStdin(given);
  const source = range !== undefined && isStdin(given) ? 0 : resolveStdinPath(given);
  if (isBytes(source)) return asyncMemorySource(new MemorySource(source, range));
  if (isFdOrHandle(source) && range === undefined) return new AsyncFdSource(source, bufferSize);
  if (typeof Object(source)[Symbol.asyncIterator] !== "function") {
    if (isFdOrHandle(source) || isPath(source)) return new AsyncFileSource(new FileSource(source, settings));
    const takes = "an fd, a FileHandle, a path, a file URL, a Uint8Array, a stream or an async iterable";
    throw badArgument("source", takes, source);
  }
  if (range !== undefined) throw notSeekable("stream");
  const options = { keepOpen, isUtf8: decoder === UTF8 };
  if (isStdin(source)) return stdinSource(source, options, bufferSize);
  return new StreamSource(source as object, adapterFor(source as object, keepOpen), options);
}

export function asyncSource(source: AsyncLineSource, settings: ReaderSettings, keepOpen: boolean): AsyncSource {
  const stored = storedSource(source, settings, keepOpen);
  return settings.decompresses && settings.range === undefined ? new AsyncDecompressingSource(stored) : stored;
}
