// This file holds the core idea of the package. A map gives each fd a stash, which buffers the bytes that have been
// read but not yet returned. One loop, `pull`, takes a line from the stash, or else reads BUFFER_SIZE more bytes into
// it and tries again. `getNextLine` and its variants, modelled on the 42 school's get_next_line, wrap that loop.
import { isVector } from "../lib/bytes.js";
import { fs, isEndOfInput, mayWait, waitToRetry } from "../lib/fd.js";
import type { Vector } from "../lib/vector.js";
import type { StashWriter } from "./core/input-stash.js";
import { LineSplitter, NEEDS_BYTES, nextBytes, nextText, type ReadStep } from "./core/line-splitter.js";
import { MAX_LINE_BYTES } from "./core/resolve-format.js";
import type { LineFormat } from "./core/types.js";
import { getBufferSize } from "./fd/buffer-size.js";
import { getLastError, type ReadError, setLastError } from "./fd/last-error.js";
import { OpenFile } from "./fd/open-file.js";
import { adoptStdin, isStdin, nameOfFd, type Stdin, takeBufferedStdin, toFd } from "./fd/stdin.js";
import { readWindowsConsole } from "./fd/windows-console.js";
import { finishWritersOfFd, flushBufferedOutput } from "./output/writer-registry.js";
import { badArgument, withPartial } from "./system/errors.js";
import { emitWarning } from "./system/warnings.js";

const inputs = new Map<number, SharedFdInput>();

/** A source of bytes that has a splitter, and whose `fill` adds one read to that splitter's stash. */
type FillableSource = { readonly splitter: LineSplitter; fill(size: number): void };

/**
 * `pull` is the read loop of every synchronous reader. It runs `step` to get a result, such as a line, from the
 * buffered bytes. While the step needs more bytes, it reads `size` more and tries again. It returns `null` at EOF.
 */
export function pull<T>(source: FillableSource, step: ReadStep<T>, format: LineFormat, size: number): T | null {
  for (;;) {
    const result = step(source.splitter, format);
    if (result !== NEEDS_BYTES) return result;
    source.fill(size);
  }
}

/**
 * `readInto` reads up to `size` bytes from `fd` into the stash, and returns how many it read, which is 0 at EOF. It
 * blocks until there is data, even on a non-blocking fd.
 */
export function readInto(stash: StashWriter, fd: number, size: number, position: number | null): number {
  for (let waitMs = 0; ; ) {
    try {
      return stash.fill(size, (buffer, at) => fs.readSync(fd, buffer, at, size, position));
    } catch (error) {
      if (isEndOfInput(error, fd)) return 0;
      waitMs = waitToRetry(error, waitMs);
    }
  }
}

/**
 * SharedFdInput holds the buffered, unread bytes of an fd that the caller owns. All readers of that fd share one
 * SharedFdInput.
 */
export class SharedFdInput {
  readonly splitter: LineSplitter;
  readonly openFile: OpenFile;

  constructor(openFile: OpenFile) {
    this.splitter = new LineSplitter(nameOfFd(openFile.fd));
    this.openFile = openFile;
  }

  /** Whether this SharedFdInput is still the one registered for its fd. Releasing or reusing the fd makes it stale. */
  get isCurrent(): boolean {
    return inputs.get(this.openFile.fd) === this;
  }

  fill(size: number): void {
    const { openFile } = this;
    const { stash } = this.splitter;
    if (openFile.fd === 0 && takeBufferedStdin(stash)) return;
    if (!openFile.hasPosition && mayWait(openFile.file)) flushBufferedOutput();
    // In raw mode a terminal's Enter key sends a lone CR, so terminal input must not wait for an LF after a CR.
    stash.setLive(openFile.isTerminal);
    try {
      const consoleBytes =
        openFile.isTerminal && process.platform === "win32" ? readWindowsConsole(openFile.fd) : undefined;
      const count = consoleBytes ? stash.append(consoleBytes) : readInto(stash, openFile.fd, size, null);
      openFile.warnIfReused(stash.name, count);
      openFile.noteRead(stash, count, size);
    } catch (error) {
      throw withPartial(error, this.release());
    }
  }

  /**
   * `finish` resets the fd's state at EOF. A regular file may grow, so it keeps its encoding, line number and offset. A
   * pipe or terminal is forgotten, because any bytes that it sends later are a new input.
   */
  finish(): void {
    if (this.openFile.hasPosition) this.splitter.discard();
    else this.release();
  }

  /** `release` removes the fd from the map of inputs, and returns its buffered, unread bytes. */
  release(): Buffer {
    if (this.isCurrent) inputs.delete(this.openFile.fd);
    return this.splitter.drain();
  }
}

/**
 * `sharedInputOf` returns the SharedFdInput of `fd`, or a new one if the fd is unknown or its number has been reused
 * for another file. A reader can pass its `previous` SharedFdInput, which is restored if the map has none for the fd.
 */
export function sharedInputOf(fd: number, size: number, isNewReader: boolean, previous?: SharedFdInput): SharedFdInput {
  const known = inputs.get(fd) ?? previous;
  const { openFile, probe } = OpenFile.check(fd, known, size, isNewReader);
  const input = openFile === known?.openFile ? known : new SharedFdInput(openFile);
  if (input !== known) known?.release();
  const { stash } = input.splitter;
  if (probe?.bytes.length) openFile.noteRead(stash, stash.append(probe.bytes), probe.size);
  inputs.set(fd, input);
  return input;
}

/** `TEXT_LINE` is the line format of `getNextLine`, which takes no options. */
export const TEXT_LINE: LineFormat = {
  delimiter: "\n",
  crEndsLine: false,
  keepEnds: true,
  decoder: undefined,
  onInvalid: "warn",
  maxLineBytes: MAX_LINE_BYTES,
  skipsTooLong: false,
  detectsBom: true,
  byPosition: false,
  decompresses: false,
  unsupportedOptions: ["encoding", "decompress"],
  warn: emitWarning,
};
const RAW_LINE: LineFormat = { ...TEXT_LINE, detectsBom: false };
const RAW_LINE_WITHOUT_END: LineFormat = { ...RAW_LINE, keepEnds: false };

/**
 * `lastRead` caches the most recently read fd and its splitter. This is the fast path of `getNextLine`: most calls need
 * neither a map lookup nor a `try`.
 */
const lastRead: { fd: unknown; splitter: LineSplitter | undefined } = { fd: -1, splitter: undefined };

/**
 * `readOrSetError` is the slow path of `getNextLine` and its variants. Those functions never throw, so it stores any
 * error for `getLastError` and returns `null`.
 */
function readOrSetError<T>(source: number | Stdin, step: ReadStep<T>, format: LineFormat): T | null {
  let input: SharedFdInput | undefined;
  try {
    const size = getBufferSize();
    const fd = toFd(source);
    input = inputs.get(fd);
    if (input === undefined || input.openFile.isDueForCheck) input = sharedInputOf(fd, size, false);
    const line = pull(input, step, format, size);
    lastRead.fd = source;
    lastRead.splitter = input.openFile.isDueForCheck ? undefined : input.splitter;
    if (line !== null) return line;
    input.finish();
    setLastError(null);
  } catch (error) {
    input?.openFile.checkAgain();
    setLastError(error as ReadError);
  }
  return null;
}

/**
 * Returns the next line of `fd`, including its `\n`. Returns `null` at EOF or on an error; `getLastError()` tells
 * which.
 *
 * @example
 * for (let line = getNextLine(0); line !== null; line = getNextLine(0)) print(line.trimEnd());
 */
export function getNextLine(fd: number | Stdin): string | null {
  return (
    (fd === lastRead.fd ? lastRead.splitter?.fastText(TEXT_LINE) : null) ?? readOrSetError(fd, nextText, TEXT_LINE)
  );
}

/**
 * Returns the next line of `fd` as undecoded bytes, including its `\n`, in a Buffer that the caller may keep. Returns
 * `null` at EOF or on an error; `getLastError()` tells which.
 *
 * @example
 * const firstLine = getNextLineBytes(0)?.toString("hex");
 */
export function getNextLineBytes(fd: number | Stdin): Buffer | null {
  return (
    (fd === lastRead.fd ? lastRead.splitter?.fastBytes(RAW_LINE) : null) ?? readOrSetError(fd, nextBytes, RAW_LINE)
  );
}

/**
 * Stores the next line of `fd`, without its `\n`, in `out`. Returns 1 for a line, 0 at EOF and -1 on an error.
 *
 * @example
 * const out = { line: "" };
 * while (getNextLineInto(0, out) === 1) print(out.line);
 */
export function getNextLineInto(fd: number | Stdin, out: { line: string } | Vector): 1 | 0 | -1 {
  if (isVector<Vector>(out)) {
    const bytes = readOrSetError(fd, nextBytes, RAW_LINE_WITHOUT_END);
    out.copyFrom(bytes ?? "");
    if (bytes !== null) return 1;
  } else if (typeof out === "object" && out !== null && Reflect.set(out, "line", "")) {
    const line = getNextLine(fd);
    if (line !== null) out.line = line.endsWith("\n") ? line.slice(0, -1) : line;
    if (line !== null) return 1;
  } else {
    setLastError(badArgument("out", "an object with a writable `line`, or a Vector", out));
  }
  return getLastError() === null ? 0 : -1;
}

/**
 * Drops the buffer of `fd` without closing the fd, and returns the bytes that were read from it but not yet consumed.
 *
 * @example
 * const header = getNextLine(fd);
 * const startOfBody = releaseFd(fd);
 */
export function releaseFd(fd: number | Stdin): Buffer {
  return inputs.get(isStdin(fd) ? adoptStdin(fd) : fd)?.release() ?? Buffer.alloc(0);
}

/**
 * Finishes any writers of `fd`, discards its buffered input and closes it. Use `closeFd` rather than `fs.closeSync`,
 * which leaves the buffered lines behind for the next file that gets the same fd number.
 *
 * @example
 * const fd = openSync("notes.txt", "r");
 * const first = getNextLine(fd);
 * closeFd(fd);
 */
export function closeFd(fd: number | Stdin): void {
  releaseFd(fd);
  const number = toFd(fd);
  try {
    finishWritersOfFd(number);
  } finally {
    fs.closeSync(number);
  }
}
