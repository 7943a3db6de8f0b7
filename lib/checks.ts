// The argument checks that the whole layer shares. An error names the argument, what it takes and what came.
import { isBytes, type Text } from "./bytes.js";

const LONGEST_QUOTE = 40;

/** What sort of thing `value` is, without giving away what it holds. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const kind: string = (typeof value === "object" && Object.getPrototypeOf(value)?.constructor?.name) || typeof value;
  return `${/^[aeio]/i.test(kind) ? "an" : "a"} ${kind}`;
}

/** `value` for a message, written so that 5, 5n and "5" look different. */
function describe(value: unknown): string {
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "string") return kindOf(value);
  return `the string ${JSON.stringify(value.slice(0, LONGEST_QUOTE))}${value.length > LONGEST_QUOTE ? "…" : ""}`;
}

export function wrongType(name: string, takes: string, got: unknown): TypeError {
  return new TypeError(`${name} must be ${takes}; got ${describe(got)}`);
}

export function outOfRange(name: string, takes: string, got: unknown): RangeError {
  return new RangeError(`${name} must be ${takes}; got ${describe(got)}`);
}

export function isText(value: unknown): value is Text {
  return typeof value === "string" || isBytes(value);
}

export function checkText<T extends Text>(name: string, text: T): T {
  if (isText(text)) return text;
  throw wrongType(name, "a string or a Uint8Array", text);
}

export function checkBytes<T extends Uint8Array>(name: string, bytes: T): T {
  if (isBytes(bytes)) return bytes;
  throw wrongType(name, "a Uint8Array", bytes);
}

export function checkNumber(name: string, value: number): number {
  if (typeof value === "number") return value;
  throw wrongType(name, "a number", value);
}

/** Returns `value` if it is a whole number from `least` to `most`. `Infinity` counts as whole. */
export function checkRange(name: string, value: number, least: number, most: number): number {
  if ((Number.isInteger(value) || value === Infinity) && value >= least && value <= most) return value;
  const takes = most === Infinity ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`;
  throw (typeof value === "number" ? outOfRange : wrongType)(name, takes, value);
}

export function checkSize(name: string, size: number, most = Infinity): number {
  return checkRange(name, size, 0, most);
}

export function checkFd(fd: number): number {
  return checkSize("fd", fd, 2 ** 31 - 1);
}

/** A boolean, or C's 0 or 1. */
export function checkFlag(name: string, flag: boolean | number): boolean {
  if (typeof flag === "boolean" || flag === 0 || flag === 1) return Boolean(flag);
  throw wrongType(name, "true or false", flag);
}

export function checkChoice<T extends string>(name: string, choice: T, choices: readonly T[]): T {
  if (choices.includes(choice)) return choice;
  const takes = `one of "${choices.join('", "')}"`;
  throw (typeof choice === "string" ? outOfRange : wrongType)(name, takes, choice);
}

/** Refuses a Map, an array or an unknown key, which would otherwise be taken for "no options". */
export function checkOptions<T extends object>(options: T, known: readonly string[]): T {
  const takes = `an object with no key but ${known.join(" and ")}`;
  if (Object.prototype.toString.call(options) !== "[object Object]" || Symbol.iterator in options) {
    throw wrongType("options", takes, options);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return options;
  throw new TypeError(`options must be ${takes}; got the key ${JSON.stringify(unknown)}`);
}

export function checkFunction(name: string, callback: unknown): void {
  if (typeof callback !== "function") throw wrongType(name, "a function", callback);
}

/** Returns a callback's yes or no. An async callback's promise would always count as yes. */
export function checkVerdict(name: string, verdict: unknown): unknown {
  if (typeof (verdict as PromiseLike<unknown> | null)?.then !== "function") return verdict;
  throw wrongType(name, "true or false", verdict);
}

/** What `allocate` returns. If the engine refuses, the error blames the argument that asked for so much. */
export function allocated<T>(name: string, size: number, allocate: () => T): T {
  try {
    return allocate();
  } catch (cause) {
    throw Object.assign(outOfRange(name, "a size that fits in memory", size), { cause });
  }
}
