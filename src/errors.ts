// The errors and warnings that the package makes itself.

import { builtin } from "../lib/builtin.js";

export type CodedError = Error & { code: string };

export function codedError(code: string, message: string, Kind: ErrorConstructor = Error): CodedError {
  return Object.assign(new Kind(message), { code });
}

export function show(value: unknown): string {
  return builtin("node:util").inspect(value, { depth: 0, maxStringLength: 80, maxArrayLength: 16 });
}

/** A `RangeError` if `got` is at least of the right `type`, else a `TypeError`. */
export function badArgument(name: string, takes: string, got: unknown, type?: "number" | "string"): CodedError {
  const message = `${name} must be ${takes}; got ${show(got)}`;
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

export function notSeekable(name: string): CodedError {
  return codedError("ERR_NOT_SEEKABLE", `${name}: not a regular file, so it cannot be read in ranges or in reverse`);
}

const undelivered = new Set<Error>();

function deliverNow(): void {
  for (const warning of undelivered) process.emit("warning", warning);
}

export type Warn = (code: string, message: string) => void;

export function emitWarning(code: string, message: string): void {
  const warning = Object.assign(codedError(code, message), { name: "Warning" });
  // Node delivers it on the next tick, which never comes in a script that ends with `process.exit()`.
  if (undelivered.add(warning).size === 1) process.prependOnceListener("exit", deliverNow);
  // Just before Node's own tick, in which a listener may exit.
  process.nextTick(() => {
    undelivered.delete(warning);
    if (undelivered.size === 0) process.off("exit", deliverNow);
  });
  process.emitWarning(warning);
}

export const INVALID_TEXT = "GNL_INVALID_TEXT";
