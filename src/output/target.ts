// From what a caller passes as `target` to the open file.
import type { FileHandle } from "node:fs/promises";
import { fs, mayWait } from "../../lib/fd.js";
import { badArgument } from "../system/errors.js";
import { isPath, type Path, pathText } from "../system/paths.js";
import { FileSink } from "./file-sink.js";
import { flushHeldOutput, isHoldingOutput } from "./unfinished.js";

/** An fd, a path, a file URL, a FileHandle, `process.stdout` or `process.stderr`. */
export type Target = number | string | URL | FileHandle | typeof process.stdout | typeof process.stderr;

/** Opening these would empty a file that the shell appends to. A socket cannot be opened so, and Windows lacks them. */
const STDOUT_PATHS = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];
const STDERR_PATHS = ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"];

function standardFdOfPath(path: Path): number | undefined {
  const name = typeof path === "string" ? path : path.href.replace("file://", "");
  if (STDOUT_PATHS.includes(name)) return 1;
  return STDERR_PATHS.includes(name) ? 2 : undefined;
}

function standardFdOfStream(stream: NodeJS.WritableStream & { fd?: unknown }): number | undefined {
  if (stream.fd === 1 || stream.fd === 2) return stream.fd;
  // In a worker they have no `fd`. They are asked for only now, as that makes a pipe non-blocking.
  if (stream === process.stdout) return 1;
  return stream === process.stderr ? 2 : undefined;
}

function openingMayWait(path: Path): boolean {
  try {
    return mayWait(fs.statSync(path));
  } catch {
    // It is a new file, or opening it gives the better error.
    return false;
  }
}

function openPath(path: Path, appends: boolean): FileSink {
  const standard = standardFdOfPath(path);
  if (standard !== undefined) return new FileSink(standard);
  // Opening a FIFO waits for its reader.
  if (isHoldingOutput() && openingMayWait(path)) flushHeldOutput();
  return new FileSink(fs.openSync(path, appends ? "a" : "w"), pathText(path));
}

export function openTarget(target: Target, appends: boolean): FileSink {
  if (isPath(target)) return openPath(target, appends);
  const { fd, stat, write } = Object(target);
  // Node does not export the class of a FileHandle. A file stream has an `fd` too, but no `stat`.
  const isHandle = typeof fd === "number" && typeof stat === "function";
  if (typeof target === "number" || isHandle) return new FileSink(target as number | FileHandle);
  const standard = typeof write === "function" ? standardFdOfStream(target as NodeJS.WriteStream) : undefined;
  if (standard !== undefined) return new FileSink(standard);
  throw badArgument("target", "an fd, a path, a file URL, a FileHandle, process.stdout or process.stderr", target);
}
