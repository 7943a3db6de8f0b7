// `process.stdin` is fd 0. This file never touches it unasked, as that would make fd 0 non-blocking.
import type { Readable } from "node:stream";
import { statOpenFd } from "../lib/fd.js";
import type { StashInlet } from "./core/stash.js";
import { badArgument } from "./errors.js";
import { emitWarning } from "./warnings.js";

/** `process.stdin`. */
export type Stdin = NodeJS.ReadStream & { fd: 0 };

/** The stream, once some call has been handed it. It may hold bytes that it has read from fd 0 already. */
let stream: Readable | undefined;

/** Whether `source` is a stream of fd 0, which is then remembered. One with a `start` reads by position, and is not. */
export function isStdin(source: unknown): source is Stdin {
  const { fd, unshift, start } = Object(source);
  if (fd !== 0 || typeof unshift !== "function" || start !== undefined) return false;
  stream = source as Readable;
  return true;
}

export const nameOfFd = (fd: number): string => (fd === 0 ? "stdin" : `fd ${fd}`);

/** The fd that a classic call was given. */
export function toFd(source: number | Stdin): number {
  if (typeof source === "number") return source;
  if (isStdin(source)) return 0;
  const remedy =
    typeof source === "string" || "href" in Object(source) ? " (for a path, use lines or fs.openSync)" : "";
  throw badArgument("fd", `a file descriptor or process.stdin${remedy}`, source);
}

let hasWarned = false;

/** The stream of a file reads in the thread pool, and what it is reading there cannot be had now. */
function warnIfMidFile(busy: Readable): void {
  const file = hasWarned ? undefined : statOpenFd(0, "read");
  if (!file?.isFile() || file.size <= Reflect.get(busy, "bytesRead")) return;
  hasWarned = true;
  const remedy = "leave the loop over process.stdin first, or give every reader 0";
  emitWarning("GNL_STDIN_BUSY", `stdin: its stream is reading too, so lines may be missing or out of order; ${remedy}`);
}

/** Moves what the stream holds to `stash`, and says whether that was anything. */
export function takeBufferedStdin(stash: StashInlet): boolean {
  if (stream === undefined) return false;
  const state = Reflect.get(stream, "_readableState");
  const { reading } = state;
  if (reading && !stream.destroyed) warnIfMidFile(stream);
  if (stream.readableLength === 0) return false;
  // `read()` would also begin the stream's next read, in a race with ours, unless one seems to be under way.
  state.reading = true;
  const chunk = stream.read(stream.readableLength);
  state.reading = reading;
  if (chunk === null) return false;
  stash.append(typeof chunk === "string" ? Buffer.from(chunk, stream.readableEncoding ?? "utf8") : chunk);
  return true;
}
