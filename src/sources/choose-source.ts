// This file turns the `source` argument of a synchronous reader, such as `lines`, into the object that reads it.
import type { FileHandle } from "node:fs/promises";
import { isBytes } from "../../lib/bytes.js";
import { isFdOrHandle } from "../fd/fd-or-handle.js";
import { adoptStdin, isStdin, type Stdin } from "../fd/stdin.js";
import { badArgument } from "../system/errors.js";
import { isPath, standardFdOf } from "../system/paths.js";
import { BorrowedFdSource } from "./borrowed-fd-source.js";
import { DecompressingSource } from "./decompressing-source.js";
import { FileSource } from "./file-source.js";
import { MemorySource } from "./memory-source.js";
import type { ReaderSettings } from "./options.js";
import type { SeekableSource, SyncSource } from "./source.js";

/**
 * A LineSource is an input to read: an fd, `process.stdin`, a FileHandle, a path, a file URL, or the bytes themselves.
 */
export type LineSource = number | Stdin | FileHandle | string | URL | Uint8Array;

/** Returns fd 0 if `source` is a path that names standard input, such as /dev/stdin, and otherwise `source` itself. */
export function resolveStdinPath<T>(source: T): T | 0 {
  return isPath(source) && standardFdOf(source) === 0 ? 0 : source;
}

const resolveStdin = (source: LineSource): LineSource =>
  isStdin(source) ? adoptStdin(source) : resolveStdinPath(source);

/** Returns an open source that can seek. It serves every path and byte array, and an fd that is read by position. */
export function seekableSource(given: LineSource, settings: ReaderSettings): SeekableSource {
  const source = resolveStdin(given);
  if (isPath(source) || isFdOrHandle(source)) return new FileSource(source, settings).open();
  if (isBytes(source)) return new MemorySource(source, settings.range);
  // An array is rejected rather than read as a list of paths, because `linesAsync` treats an iterable as the content.
  if (Array.isArray(source)) throw badArgument("source", "one input (inputLines takes a list of paths)", source);
  const isStream = Symbol.asyncIterator in Object(source) || "pipe" in Object(source);
  // The error suggests `linesAsync` only for a plain read, because no reader can take a range of a stream or reverse
  // one.
  const hint = isStream && settings.range === undefined ? " (linesAsync takes streams)" : "";
  throw badArgument("source", `an fd, process.stdin, a FileHandle, a path, a file URL or a Uint8Array${hint}`, source);
}

export function syncSource(given: LineSource, settings: ReaderSettings): SyncSource {
  if (settings.range !== undefined) return seekableSource(given, settings);
  const source = resolveStdin(given);
  const stored = isFdOrHandle(source)
    ? new BorrowedFdSource(source, settings.bufferSize)
    : seekableSource(source, settings);
  return settings.decompresses ? new DecompressingSource(stored) : stored;
}
