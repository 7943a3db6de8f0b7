// The whole idea: one map from each fd to its stash of unread bytes, and one loop that takes a line from the stash, or
// else reads BUFFER_SIZE more bytes into it. The calls of the 42 school's get_next_line are fronts on that loop.
import { isVector } from "../lib/bytes.js";
import { fs, isEndOfInput, mayWait, waitToRetry } from "../lib/fd.js";
import type { Vector } from "../lib/vector.js";
import type { StashWriter } from "./core/input-stash.js";
import { LONGEST_LINE } from "./core/resolve-format.js";
import { NEEDS_BYTES, nextBytes, nextText, type ReadStep, Splitter } from "./core/splitter.js";
import type { LineFormat } from "./core/types.js";
import { getBufferSize } from "./fd/buffer-size.js";
import { getLastError, type ReadError, setLastError } from "./fd/last-error.js";
import { OpenFile } from "./fd/open-file.js";
import { adoptStdin, isStdin, nameOfFd, type Stdin, takeBufferedStdin, toFd } from "./fd/stdin.js";
import { readWindowsConsole } from "./fd/windows-console.js";
import { finishWritersOfFd, flushBufferedOutput } from "./output/unfinished.js";
import { badArgument, withPartial } from "./system/errors.js";
import { emitWarning } from "./system/warnings.js";

const inputs = new Map<number, FdInput>();

/** Whatever can add one read to a splitter's stash. */
type Fillable = { readonly splitter: Splitter; fill(size: number): void };

/** The loop of every synchronous reader: take, and if that needs more bytes, read once and try again. */
export function pull<T>(source: Fillable, step: ReadStep<T>, format: LineFormat, size: number): T | null {
  for (;;) {
    const taken = step(source.splitter, format);
    if (taken !== NEEDS_BYTES) return taken;
    source.fill(size);
  }
}

/** Adds one read of `size` bytes to the stash, and returns how many came. It waits, even on a non-blocking fd. */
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

/** An fd that the caller owns, with its unread bytes. Every reader of the fd shares it. */
export class FdInput {
  readonly splitter: Splitter;
  readonly openFile: OpenFile;

  constructor(openFile: OpenFile) {
    this.splitter = new Splitter(nameOfFd(openFile.fd));
    this.openFile = openFile;
  }

  /** Whether the fd still maps to this input. */
  get isCurrent(): boolean {
    return inputs.get(this.openFile.fd) === this;
  }

  fill(size: number): void {
    const { openFile } = this;
    const { stash } = this.splitter;
    if (openFile.fd === 0 && takeBufferedStdin(stash)) return;
    if (!openFile.hasPosition && mayWait(openFile.file)) flushBufferedOutput();
    // In raw mode a terminal's Enter key sends a lone CR.
    stash.setLive(openFile.isTerminal);
    try {
      const typed = openFile.isTerminal && process.platform === "win32" ? readWindowsConsole(openFile.fd) : undefined;
      const count = typed ? stash.append(typed) : readInto(stash, openFile.fd, size, null);
      openFile.warnIfReused(stash.name, count);
      openFile.noteRead(stash, count, size);
    } catch (error) {
      throw withPartial(error, this.release());
    }
  }

  /**
   * Called at the end of input. A file may grow, so it keeps its encoding and counts. What a pipe gives later is a new
   * input.
   */
  finish(): void {
    if (this.openFile.hasPosition) this.splitter.discard();
    else this.release();
  }

  /** Forgets the fd, and returns its unread bytes. */
  release(): Buffer {
    if (this.isCurrent) inputs.delete(this.openFile.fd);
    return this.splitter.drain();
  }
}

/** The fd's input; a new one if its number has been reused. `previous` is taken up again if the map has none. */
export function inputOf(fd: number, size: number, isNewReader: boolean, previous?: FdInput): FdInput {
  const known = inputs.get(fd) ?? previous;
  const { openFile, probe } = OpenFile.check(fd, known, size, isNewReader);
  const input = openFile === known?.openFile ? known : new FdInput(openFile);
  if (input !== known) known?.release();
  const { stash } = input.splitter;
  if (probe?.bytes.length) openFile.noteRead(stash, stash.append(probe.bytes), probe.size);
  inputs.set(fd, input);
  return input;
}

const TEXT_LINE: LineFormat = {
  delimiter: "\n",
  crEndsLine: false,
  keepEnds: true,
  decoder: undefined,
  onInvalid: "warn",
  maxLineBytes: LONGEST_LINE,
  skipsTooLong: false,
  detectsBom: true,
  byPosition: false,
  decompresses: false,
  unsupportedOptions: ["encoding", "decompress"],
  warn: emitWarning,
};
const STORED_LINE: LineFormat = { ...TEXT_LINE, detectsBom: false };
const BARE_STORED_LINE: LineFormat = { ...STORED_LINE, keepEnds: false };

/** The latest fd's splitter, so that most calls need neither the map nor a `try`. */
const latest: { fd: unknown; splitter: Splitter | undefined } = { fd: -1, splitter: undefined };

/** Runs the loop for a classic call, which never throws. */
function read<T>(source: number | Stdin, step: ReadStep<T>, format: LineFormat): T | null {
  let input: FdInput | undefined;
  try {
    const size = getBufferSize();
    const fd = toFd(source);
    input = inputs.get(fd);
    if (input === undefined || input.openFile.isDueForCheck) input = inputOf(fd, size, false);
    const line = pull(input, step, format, size);
    latest.fd = source;
    latest.splitter = input.openFile.isDueForCheck ? undefined : input.splitter;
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
 * The next line of `fd` with its `\n`, or `null` at the end or on an error: `getLastError()` tells which.
 *
 * @example
 * for (let line = getNextLine(0); line !== null; line = getNextLine(0)) print(line.trimEnd());
 */
export function getNextLine(fd: number | Stdin): string | null {
  return (fd === latest.fd ? latest.splitter?.fastText(TEXT_LINE) : null) ?? read(fd, nextText, TEXT_LINE);
}

/**
 * As `getNextLine`, but the bytes as stored, in a Buffer that is the caller's to keep.
 *
 * @example
 * const firstLine = getNextLineBytes(0)?.toString("hex");
 */
export function getNextLineBytes(fd: number | Stdin): Buffer | null {
  return (fd === latest.fd ? latest.splitter?.fastBytes(STORED_LINE) : null) ?? read(fd, nextBytes, STORED_LINE);
}

/**
 * Puts the next line, without its `\n`, in `out`. Returns 1 for a line, 0 at the end and -1 on an error.
 *
 * @example
 * const out = { line: "" };
 * while (getNextLineInto(0, out) === 1) print(out.line);
 */
export function getNextLineInto(fd: number | Stdin, out: { line: string } | Vector): 1 | 0 | -1 {
  if (isVector<Vector>(out)) {
    const bytes = read(fd, nextBytes, BARE_STORED_LINE);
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
 * Forgets `fd`, and returns the bytes that were read from it but not handed out.
 *
 * @example
 * const header = getNextLine(fd);
 * const startOfBody = releaseFd(fd);
 */
export function releaseFd(fd: number | Stdin): Buffer {
  return inputs.get(isStdin(fd) ? adoptStdin(fd) : fd)?.release() ?? Buffer.alloc(0);
}

/**
 * Finishes the writers of `fd`, forgets its unread bytes and closes it. `fs.closeSync` does only the last.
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
