// `getNextLine` and its variants never throw. Their latest error is stored here, and is emitted as a warning if the
// script does not fetch it with `getLastError`.
import { runSoon } from "../system/run-soon.js";
import { emitWarning } from "../system/warnings.js";

/** An error that occurred while reading lines. */
export interface ReadError extends Error {
  /** The error code: either one of Node's, such as `EBADF`, or one of this package's. */
  code?: string;
  /** The bytes of the incomplete line that was buffered when a read failed. */
  partial?: Buffer;
  /** The number of the line that is too long or invalid, or `undefined` if reading began in the middle of the file. */
  lineNumber?: number | undefined;
  /** The byte offset at which the too long or invalid line begins. */
  offset?: number;
  /** The path of the file that could not be opened or read. */
  path?: string;
}

let lastError: ReadError | null = null;
/**
 * The read errors that the script has not yet fetched with `getLastError`. They are stored by message, so that a
 * repeated error causes only one warning.
 */
const unfetchedErrors = new Set<string>();
let hasWarnedOfSize = false;

function warnOfUnfetchedErrors(): void {
  for (const message of unfetchedErrors) {
    unfetchedErrors.delete(message);
    emitWarning("GNL_READ_FAILED", `getNextLine gave null after an error, not at the end of input: ${message}`);
  }
}

/** `setLastError` records why `getNextLine` or a variant returned no line: an error, or `null` for EOF. */
export function setLastError(error: ReadError | null): void {
  lastError = error;
  if (error === null) return;
  if (error.code !== "ERR_INVALID_BUFFER_SIZE") {
    unfetchedErrors.add(error.message);
    runSoon(warnOfUnfetchedErrors);
  } else if (!hasWarnedOfSize) {
    // A bad BUFFER_SIZE is the mistake of whoever runs the script, so the warning is emitted even if the script fetches
    // the error with `getLastError`.
    hasWarnedOfSize = true;
    emitWarning(error.code, error.message);
  }
}

/**
 * Tells why `getNextLine` or one of its variants last returned no line. Returns `null` if the reason was EOF, and
 * otherwise the error.
 *
 * @example
 * if (getNextLine(0) === null && getLastError()) throw getLastError();
 */
export function getLastError(): ReadError | null {
  if (lastError !== null) unfetchedErrors.delete(lastError.message);
  return lastError;
}
