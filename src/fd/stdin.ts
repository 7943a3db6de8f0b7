// `process.stdin` is fd 0. This file never touches it unasked, as that would make fd 0 non-blocking.
import type { Readable } from "node:stream";
import { statOpenFd } from "../../lib/fd.js";
import type { StashWriter } from "../core/input-stash.js";
import { badArgument } from "../system/errors.js";
import { emitWarning } from "../system/warnings.js";

/** `process.stdin`. */
export type Stdin = NodeJS.ReadStream & { fd: 0 };

/** The stream, once some call has been handed it. It may hold bytes that it has read from fd 0 already. */
let stream: Readable | undefined;

/** Whether `source` is a stream of fd 0. One with a `start` reads by position, and is not. */
export function isStdin(source: unknown): source is Stdin {
  const { fd, unshift, start } = Object(source);
  return fd === 0 && typeof unshift === "function" && start === undefined;
}

/** From now on, reads of fd 0 first take what `stdin` has buffered. Returns that fd. */
export function adoptStdin(stdin: Stdin): 0 {
  stream = stdin;
  return 0;
}

export const nameOfFd = (fd: number): string => (fd === 0 ? "stdin" : `fd ${fd}`);

/** The fd that a classic call was given. */
export function toFd(source: number | Stdin): number {
  if (typeof source === "number") return source;
  if (isStdin(source)) return adoptStdin(source);
  const remedy =
    typeof source === "string" || "href" in Object(source) ? " (for a path, use lines or fs.openSync)" : "";
  throw badArgument("fd", `a file descriptor or process.stdin${remedy}`, source);
}

export const hasListeners = (readable: Readable): boolean =>
  readable.listenerCount("data") + readable.listenerCount("readable") > 0;

const isReading = (readable: Readable): boolean =>
  Reflect.get(readable, "_readableState").reading && !readable.destroyed && !readable.errored;

/** Whether the stream is in a read that the program began, and that nobody is listening for any more. */
export function isStdinFinishingRead(): boolean {
  return stream !== undefined && isReading(stream) && !stream.readableFlowing && !hasListeners(stream);
}

let hasWarned = false;

/** A file's stream reads in the thread pool. The bytes of a read that is under way there are out of our reach. */
function warnIfMidFile(busy: Readable): void {
  const file = hasWarned ? undefined : statOpenFd(0, "read");
  if (!file?.isFile() || file.size <= Reflect.get(busy, "bytesRead")) return;
  hasWarned = true;
  const problem = "process.stdin is reading the same file, so lines may be missing or out of order";
  emitWarning("GNL_STDIN_BUSY", `stdin: ${problem}; pass 0 to every reader, and do not use process.stdin`);
}

/** After `setEncoding`, the stream's decoder holds back the first bytes of a character that a read has cut in two. */
function takeCutCharacter(readable: Readable): Buffer {
  const { decoder } = Reflect.get(readable, "_readableState");
  if (readable.readableEncoding !== "utf8" || !decoder?.lastNeed) return Buffer.alloc(0);
  const bytes = Buffer.from(decoder.lastChar.subarray(0, decoder.lastTotal - decoder.lastNeed));
  decoder.end();
  return bytes;
}

function takeBuffer(readable: Readable): Buffer {
  const state = Reflect.get(readable, "_readableState");
  const { reading } = state;
  // `read()` would also begin the stream's next read, in a race with ours, unless one seems to be under way.
  state.reading = true;
  const chunk = readable.read(readable.readableLength) ?? "";
  state.reading = reading;
  return typeof chunk === "string" ? Buffer.from(chunk, readable.readableEncoding ?? "utf8") : chunk;
}

/** Moves some of what the stream holds to `stash`. `false` once it holds nothing, and the fd is to be read. */
export function takeBufferedStdin(stash: StashWriter): boolean {
  if (stream === undefined) return false;
  if (isReading(stream)) warnIfMidFile(stream);
  return stash.append(stream.readableLength > 0 ? takeBuffer(stream) : takeCutCharacter(stream)) > 0;
}
