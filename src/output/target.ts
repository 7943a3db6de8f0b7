// From what a caller passes as `target` to the open file.
import type { FileHandle } from "node:fs/promises";
import { fs, mayWait } from "../../lib/fd.js";
import { badArgument } from "../errors.js";
import { isPath, type Path, pathText } from "../paths.js";
import { FileSink } from "./file-sink.js";
import { flushHeldOutput, isHoldingOutput } from "./unfinished.js";

/** An fd, a path, a file URL, a FileHandle, `process.stdout` or `process.stderr`. */
export type Target = number | string | URL | FileHandle | typeof process.stdout | typeof process.stderr;

/** Opening these would empty a file that the shell appends to. A socket cannot be opened by them, and Windows lacks them. */
const STANDARD_PATH = /^\/(?:dev\/std(?<name>out|err)|(?:dev|proc\/self)\/fd\/(?<number>[12]))$/;

function standardFdOfPath(path: Path): number | undefined {
  const match = STANDARD_PATH.exec(typeof path === "string" ? path : path.href.replace("file://", ""));
  if (match === null) return undefined;
  return match.groups?.name === "out" || match.groups?.number === "1" ? 1 : 2;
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
