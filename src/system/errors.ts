// The errors that the package makes itself.
import { builtin } from "../../lib/builtin.js";
import { isBytes } from "../../lib/bytes.js";

export type CodedError = Error & { code: string };

export function codedError(code: string, message: string, Kind: ErrorConstructor = Error): CodedError {
  return Object.assign(new Kind(message), { code });
}

/** `value` for a message, on one line. Of an object it gives only the class, as in `[Socket]`. */
export function describeValue(value: unknown): string {
  const options = { depth: -1, customInspect: isBytes(value), maxStringLength: 80, breakLength: Infinity };
  return builtin("node:util").inspect(value, options).split("\n")[0];
}

/** A `RangeError` if `got` is at least of the right `type`, else a `TypeError`. */
export function badArgument(name: string, takes: string, got: unknown, type?: "number" | "string"): CodedError {
  const message = `${name} must be ${takes}; got ${describeValue(got)}`;
  return typeof got === type
    ? codedError("ERR_OUT_OF_RANGE", message, RangeError)
    : codedError("ERR_INVALID_ARG_TYPE", message, TypeError);
}

export function wholeNumber(name: string, value: unknown, least: number): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw badArgument(name, `a whole number, ${least} or more`, value, "number");
}

/** The `code` of whatever was thrown. */
export function codeOf(error: unknown): string | undefined {
  return (error as Partial<CodedError> | null | undefined)?.code;
}

/** Whether `error` is about one line only, so that reading can go on. */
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

/** `use` is what only a regular file can be, such as "followed". */
export function notRegularFile(path: string, isDirectory: boolean, use: string): CodedError {
  const [code, kind] = isDirectory ? ["EISDIR", "a directory"] : ["ERR_NOT_SEEKABLE", "a pipe or a device"];
  return Object.assign(codedError(code, `${path}: is ${kind}, and only a regular file can be ${use}`), { path });
}

export function readerClosed(message = "The reader was closed before the end of its input"): CodedError {
  return codedError("ERR_READER_CLOSED", message);
}

/** Hands the unfinished line to a read error, which may be anything, or come from another realm. */
export function withPartial(error: unknown, partial: Buffer): unknown {
  if (typeof error === "object" && error !== null) Reflect.set(error, "partial", partial);
  return error;
}

/** Node names the path when an open fails, but not when a read, a write or a close does. */
export function withPath(error: unknown, path: string | undefined): unknown {
  if (path === undefined) return error;
  return Object.assign(error as Error, { path, message: `${(error as Error).message} '${path}'` });
}
