// This file has the helpers that create, classify and annotate the package's errors.
import { builtin } from "../../lib/builtin.js";
import { isBytes } from "../../lib/bytes.js";

export type CodedError = Error & { code: string };

export function codedError(code: string, message: string, Kind: ErrorConstructor = Error): CodedError {
  return Object.assign(new Kind(message), { code });
}

/** Formats `value` on one line for an error message. An object is shown only by its class, as in `[Socket]`. */
export function describeValue(value: unknown): string {
  const options = { depth: -1, customInspect: isBytes(value), maxStringLength: 80, breakLength: Infinity };
  return builtin("node:util").inspect(value, options).split("\n")[0];
}

/**
 * Creates the error for an invalid argument: a `RangeError` if the value has the expected `type` but is not allowed,
 * and otherwise a `TypeError`.
 */
export function badArgument(name: string, takes: string, got: unknown, type?: "number" | "string"): CodedError {
  const message = `${name} must be ${takes}; got ${describeValue(got)}`;
  return typeof got === type
    ? codedError("ERR_OUT_OF_RANGE", message, RangeError)
    : codedError("ERR_INVALID_ARG_TYPE", message, TypeError);
}

export function checkWholeNumber(name: string, value: unknown, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw badArgument(name, `a whole number, ${least} or more`, value, "number");
}

/** Returns the `code` property of a thrown value, which need not be an Error, or `undefined` if it has none. */
export function codeOf(error: unknown): string | undefined {
  return (error as Partial<CodedError> | null | undefined)?.code;
}

/** Returns whether `error` affects only one line (too long, or invalid text), so that reading can continue after it. */
export function isLineError(error: unknown): boolean {
  return codeOf(error) === "ERR_LINE_TOO_LONG" || codeOf(error) === "ERR_INVALID_TEXT";
}

export function badDelimiter(delimiter: unknown, why: string): CodedError {
  return codedError("ERR_UNSUPPORTED_DELIMITER", `The delimiter ${describeValue(delimiter)} ${why}`, RangeError);
}

export function utf32Error(): CodedError {
  const message = "The input has a UTF-32 byte-order mark; convert it first, as with `iconv -f UTF-32 -t UTF-8`";
  return codedError("ERR_UNSUPPORTED_ENCODING", message);
}

export function notSeekable(name: string, why = "not a regular file"): CodedError {
  return codedError("ERR_NOT_SEEKABLE", `${name}: ${why}, so it cannot be read in ranges or in reverse`);
}

/**
 * Creates the error for a path that is not a regular file. `use` completes the message "only a regular file can be
 * ...", as with "followed".
 */
export function notRegularFile(path: string, isDirectory: boolean, use: string): CodedError {
  const [code, kind] = isDirectory ? ["EISDIR", "a directory"] : ["ERR_NOT_SEEKABLE", "a pipe or a device"];
  return Object.assign(codedError(code, `${path}: is ${kind}, and only a regular file can be ${use}`), { path });
}

export function readerClosed(message = "The reader was closed before the end of its input"): CodedError {
  return codedError("ERR_READER_CLOSED", message);
}

/**
 * Attaches the bytes of the unfinished line to a read error, as `error.partial`. There is no `instanceof Error` check,
 * because the thrown value may be anything, or may come from another realm.
 */
export function withPartial(error: unknown, partial: Buffer): unknown {
  if (typeof error === "object" && error !== null) Reflect.set(error, "partial", partial);
  return error;
}

/**
 * Adds the file's path to an I/O error and its message. Node includes the path when an open fails, but not when a read,
 * a write or a close fails.
 */
export function withPath(error: unknown, path: string | undefined): unknown {
  if (path === undefined) return error;
  return Object.assign(error as Error, { path, message: `${(error as Error).message} '${path}'` });
}
