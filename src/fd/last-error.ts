// The classic calls never throw. Their error waits here, and becomes a warning if nobody asks for it.
import { runSoon } from "../system/run-soon.js";
import { emitWarning } from "../system/warnings.js";

/** An error from a reading call. */
export interface ReadError extends Error {
  /** Node's code, such as `EBADF`, or one of this package's. */
  code?: string;
  /** After a failed read: the bytes of the line that it cut short. */
  partial?: Buffer;
  /** Of a line that is too long or invalid. It is `undefined` if reading began in the middle of the file. */
  lineNumber?: number | undefined;
  /** Where that line begins, in bytes. */
  offset?: number;
  /** The file that could not be opened or read. */
  path?: string;
}

let lastError: ReadError | null = null;
/** The errors that the script has not asked for. They are kept by message, so that a repeated one warns once. */
const untold = new Set<string>();
let hasWarnedOfSize = false;

function warnOfUntold(): void {
  for (const message of untold) {
    untold.delete(message);
    emitWarning("GNL_READ_FAILED", `getNextLine gave null after an error, not at the end of input: ${message}`);
  }
}

/** `null` stands for the end of input. */
export function setLastError(error: ReadError | null): void {
  lastError = error;
  if (error === null) return;
  if (error.code !== "ERR_INVALID_BUFFER_SIZE") {
    untold.add(error.message);
    runSoon(warnOfUntold);
  } else if (!hasWarnedOfSize) {
    // A bad BUFFER_SIZE is the mistake of whoever runs the script, so they are warned even if the script reads the
    // error.
    hasWarnedOfSize = true;
    emitWarning(error.code, error.message);
  }
}

/**
 * Why the latest `null`, 0 or -1 came: `null` for the end of input, else the error.
 *
 * @example
 * if (getNextLine(0) === null && getLastError()) throw getLastError();
 */
export function getLastError(): ReadError | null {
  if (lastError !== null) untold.delete(lastError.message);
  return lastError;
}
