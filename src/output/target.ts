// This file turns the `target` argument of LineWriter, such as a path, an fd or a stream, into an open FileSink.

import type { FileHandle } from "node:fs/promises";
import { fs } from "../../lib/fd.js";
import { isFdOrHandle } from "../fd/fd-or-handle.js";
import { badArgument } from "../system/errors.js";
import { isPath, type Path, pathText, standardFdOf } from "../system/paths.js";
import { FileSink } from "./file-sink.js";
import { finishWriterOfFile, flushBeforeOpening } from "./writer-registry.js";

/** The destination of a LineWriter: an fd, a path, a file URL, a FileHandle, `process.stdout` or `process.stderr`. */
export type WriterTarget = number | string | URL | FileHandle | typeof process.stdout | typeof process.stderr;

function standardFdOfStream(stream: NodeJS.WritableStream & { fd?: unknown }): number | undefined {
  if (stream.fd === 1 || stream.fd === 2) return stream.fd;
  // In a worker, `process.stdout` and `process.stderr` have no `fd`, so they are compared by identity. That comes last,
  // because merely accessing either of them makes its pipe non-blocking.
  if (stream === process.stdout) return 1;
  return stream === process.stderr ? 2 : undefined;
}

function openPath(path: Path, appends: boolean): FileSink {
  const standard = standardFdOf(path);
  if (standard > 0) return new FileSink(standard);
  flushBeforeOpening(path);
  if (!appends) finishWriterOfFile(path);
  return new FileSink(fs.openSync(path, appends ? "a" : "w"), { path: pathText(path), isTruncated: !appends });
}

export function openTarget(target: WriterTarget, appends: boolean): FileSink {
  if (isPath(target)) return openPath(target, appends);
  if (isFdOrHandle(target)) return new FileSink(target);
  const standard = typeof Object(target).write === "function" ? standardFdOfStream(target) : undefined;
  if (standard !== undefined) return new FileSink(standard);
  throw badArgument("target", "an fd, a path, a file URL, a FileHandle, process.stdout or process.stderr", target);
}
