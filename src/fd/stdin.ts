// These helpers let a caller pass `process.stdin` in place of fd 0. They never access `process.stdin` unless the caller
// passes it, because creating that stream would make fd 0 non-blocking.
import type { Readable } from "node:stream";
import { statOpenFd } from "../../lib/fd.js";
import type { StashWriter } from "../core/input-stash.js";
import { badArgument } from "../system/errors.js";
import { emitWarning } from "../system/warnings.js";

/** The type of `process.stdin`. */
export type Stdin = NodeJS.ReadStream & { fd: 0 };

/** The `process.stdin` stream, once a caller has passed it in. It may have buffered bytes from fd 0 already. */
let stream: Readable | undefined;

/**
 * Whether `source` is a readable stream on fd 0, such as `process.stdin`. A file stream with a `start` option does not
 * count, because it reads at explicit positions.
 */
export function isStdin(source: unknown): source is Stdin {
  const { fd, unshift, start } = Object(source);
  return fd === 0 && typeof unshift === "function" && start === undefined;
}

/**
 * `adoptStdin` registers the stdin stream, so that later reads of fd 0 first consume the bytes that the stream has
 * buffered. It returns the stream's fd, 0.
 */
export function adoptStdin(stdin: Stdin): 0 {
  stream = stdin;
  return 0;
}

export const nameOfFd = (fd: number): string => (fd === 0 ? "stdin" : `fd ${fd}`);

/** `toFd` converts the argument of `getNextLine` or a variant, a number or `process.stdin`, to an fd number. */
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

/** Whether `process.stdin` still has a read in flight that the program started, but no longer listens for. */
export function isStdinFinishingRead(): boolean {
  return stream !== undefined && isReading(stream) && !stream.readableFlowing && !hasListeners(stream);
}

let hasWarned = false;

/**
 * When stdin is a file, `process.stdin` reads it in the thread pool. The bytes of a read that is in flight there cannot
 * be recovered, so the user is warned unless the stream has already read the whole file.
 */
function warnIfStreamIsReadingFile(readable: Readable): void {
  const file = hasWarned ? undefined : statOpenFd(0, "read");
  if (!file?.isFile() || file.size <= Reflect.get(readable, "bytesRead")) return;
  hasWarned = true;
  const problem = "process.stdin is reading the same file, so lines may be missing or out of order";
  emitWarning("GNL_STDIN_BUSY", `stdin: ${problem}; pass 0 to every reader, and do not use process.stdin`);
}

/**
 * After `setEncoding`, a stream's decoder holds back the first bytes of a UTF-8 character that is split between two
 * reads. `takePartialCharacter` removes those bytes from the decoder and returns them.
 */
function takePartialCharacter(readable: Readable): Buffer {
  const { decoder } = Reflect.get(readable, "_readableState");
  if (readable.readableEncoding !== "utf8" || !decoder?.lastNeed) return Buffer.alloc(0);
  const bytes = Buffer.from(decoder.lastChar.subarray(0, decoder.lastTotal - decoder.lastNeed));
  decoder.end();
  return bytes;
}

function takeBuffer(readable: Readable): Buffer {
  const state = Reflect.get(readable, "_readableState");
  const { reading } = state;
  // Calling `read()` on the stdin stream would also start its next read of fd 0, which would race with our own. Setting
  // the `reading` flag prevents that, because the stream then believes that a read is already in flight.
  state.reading = true;
  const chunk = readable.read(readable.readableLength) ?? "";
  state.reading = reading;
  return typeof chunk === "string" ? Buffer.from(chunk, readable.readableEncoding ?? "utf8") : chunk;
}

/**
 * `takeBufferedStdin` moves bytes that `process.stdin` has buffered into `stash`. It returns `false` when the stream
 * has none left, and the caller must then read fd 0 itself.
 */
export function takeBufferedStdin(stash: StashWriter): boolean {
  if (stream === undefined) return false;
  if (isReading(stream)) warnIfStreamIsReadingFile(stream);
  return stash.append(stream.readableLength > 0 ? takeBuffer(stream) : takePartialCharacter(stream)) > 0;
}
