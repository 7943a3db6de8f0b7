// From what a caller passes as `source` to what reads it.
import type { FileHandle } from "node:fs/promises";
import { isBytes } from "../../lib/bytes.js";
import { isFdOrHandle } from "../fd/fd-or-handle.js";
import { adoptStdin, isStdin, type Stdin } from "../fd/stdin.js";
import { badArgument } from "../system/errors.js";
import { isPath, standardFdOf } from "../system/paths.js";
import { BorrowedFd } from "./borrowed-fd.js";
import { DecompressingSource } from "./decompressing-source.js";
import { FileSource } from "./file-source.js";
import { MemorySource } from "./memory-source.js";
import type { ReaderSettings } from "./options.js";
import type { SeekableSource, SyncSource } from "./source.js";

/** An fd, `process.stdin`, a FileHandle, a path, a file URL, or the content itself. */
export type LineSource = number | Stdin | FileHandle | string | URL | Uint8Array;

/** 0 for each path of standard input; else `source`. */
export function resolveStdinPath<T>(source: T): T | 0 {
  return isPath(source) && standardFdOf(source) === 0 ? 0 : source;
}

const resolveStdin = (source: LineSource): LineSource =>
  isStdin(source) ? adoptStdin(source) : resolveStdinPath(source);

/** The source for reading by position, or for reading a path or bytes in any way. It is open. */
export function seekableSource(given: LineSource, settings: ReaderSettings): SeekableSource {
  const source = resolveStdin(given);
  if (isPath(source) || isFdOrHandle(source)) return new FileSource(source, settings).open();
  if (isBytes(source)) return new MemorySource(source, settings.range);
  // To `linesAsync` an array is the content, so it cannot mean a list of paths here.
  if (Array.isArray(source)) throw badArgument("source", "one input (inputLines takes a list of paths)", source);
  const isStream = Symbol.asyncIterator in Object(source) || "pipe" in Object(source);
  // No reader takes a range of a stream, or reverses one.
  const hint = isStream && settings.range === undefined ? " (linesAsync takes streams)" : "";
  throw badArgument("source", `an fd, process.stdin, a FileHandle, a path, a file URL or a Uint8Array${hint}`, source);
}

export function syncSource(given: LineSource, settings: ReaderSettings): SyncSource {
  if (settings.range !== undefined) return seekableSource(given, settings);
  const source = resolveStdin(given);
  const stored = isFdOrHandle(source) ? new BorrowedFd(source, settings.bufferSize) : seekableSource(source, settings);
  return settings.decompresses ? new DecompressingSource(stored) : stored;
}
