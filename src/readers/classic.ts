// The calls of the 42 school's get_next_line: an fd in, a line out, and never a throw.
import { fs } from "../../lib/fd.js";
import { Vector } from "../../lib/vector.js";
import type { Block } from "../core/block.js";
import { DEFAULT_FORMAT, type Format } from "../core/format.js";
import type { Step } from "../core/input.js";
import { badArgument, type CodedError, emitWarning, INVALID_TEXT } from "../errors.js";
import { FdState } from "../sources/fd-map.js";
import { getBufferSize } from "./buffer-size.js";
import { BYTES, TEXT } from "./steps.js";

/** An error from a reading call. */
export interface ReadError extends Error {
  /** Node's code, such as `EBADF`, or one of this package's. */
  code?: string;
  /** After a failed read: the bytes of the line that it cut short. */
  partial?: Buffer;
}

const TEXT_LINE: Format = { ...DEFAULT_FORMAT, delimiter: "\n", keepEnds: true };
const STORED_LINE: Format = { ...TEXT_LINE, findsMark: false };
const BARE_STORED_LINE: Format = { ...STORED_LINE, keepEnds: false };

let lastError: ReadError | null = null;
let hasWarnedOfSize = false;

// The latest fd's block, so that most calls need neither a map lookup nor a `try`.
const hot: { fd: number; block?: Block | undefined } = { fd: -1, block: undefined };

function read<T>(fd: number, step: Step<T>, format: Format): T | null {
  let state: FdState | undefined;
  try {
    const size = getBufferSize();
    state = FdState.forCall(fd, size);
    const { input } = state;
    const { block, warnings } = input;
    let line = step(input, format);
    while (line === undefined) {
      state.fill(size);
      line = step(input, format);
    }
    const warning = warnings.take();
    if (warning !== undefined) emitWarning(INVALID_TEXT, warning);
    hot.fd = fd;
    hot.block = state.checksLeft === 0 ? block : undefined;
    if (line !== null) return line;
    state.finish(false);
    lastError = null;
  } catch (error) {
    state?.watch();
    fail(error as CodedError);
  }
  return null;
}

function fail(error: CodedError): void {
  lastError = error;
  // Otherwise a mistyped variable would look just like empty input.
  if (error.code === "ERR_INVALID_BUFFER_SIZE" && !hasWarnedOfSize) {
    hasWarnedOfSize = true;
    emitWarning(error.code, error.message);
  }
}

/** The next line of `fd` with its `\n`, or `null` at the end or on an error: `getLastError()` tells which. */
export function getNextLine(fd: number): string | null {
  return (fd === hot.fd ? hot.block?.nextText(TEXT_LINE) : null) ?? read(fd, TEXT, TEXT_LINE);
}

/** As `getNextLine`, but the bytes as stored, in a Buffer that is the caller's to keep. */
export function getNextLineBytes(fd: number): Buffer | null {
  return (fd === hot.fd ? hot.block?.nextBytes(STORED_LINE) : null) ?? read(fd, BYTES, STORED_LINE);
}

/** Puts the next line, without its `\n`, in `out`. Returns 1 for a line, 0 at the end and -1 on an error. */
export function getNextLineInto(fd: number, out: { line: string } | Vector): 1 | 0 | -1 {
  if (out instanceof Vector) {
    const bytes = read(fd, BYTES, BARE_STORED_LINE);
    out.copyFrom(bytes ?? "");
    if (bytes !== null) return 1;
  } else if (typeof out === "object" && out !== null && Reflect.set(out, "line", "")) {
    const line = getNextLine(fd);
    if (line !== null) {
      out.line = line.endsWith("\n") ? line.slice(0, -1) : line;
      return 1;
    }
  } else {
    fail(badArgument("out", "an object with a writable `line`, or a Vector", out));
  }
  return lastError === null ? 0 : -1;
}

/** Why the latest `null`, 0 or -1 came: `null` for the end of input, else the error. */
export function getLastError(): ReadError | null {
  return lastError;
}

/** Forgets `fd`, and returns the bytes that were read from it but not handed out. */
export function releaseFd(fd: number): Buffer {
  return FdState.release(fd);
}

/** Forgets `fd` and closes it. Use this rather than `fs.closeSync` when you stop before the end. */
export function closeFd(fd: number): void {
  FdState.release(fd);
  fs.closeSync(fd);
}
