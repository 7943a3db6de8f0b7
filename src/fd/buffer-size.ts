import { readVariable } from "../system/environment.js";
import { badArgument, type CodedError } from "../system/errors.js";

const DEFAULT_SIZE = 65_536;
const LARGEST_SIZE = 2 ** 30;
const SIZE_PATTERN = /^(\d+|\d+(?:_\d+)+|\d{1,3}(?:,\d{3})+)([km]?)$/;
const FACTORS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20 };

let currentSize: number | undefined;
let envValue: string | undefined;

function isBufferSize(bytes: unknown): bytes is number {
  return Number.isInteger(bytes) && (bytes as number) >= 1 && (bytes as number) <= LARGEST_SIZE;
}

function badBufferSize(name: string, got: unknown, type: "number" | "string"): CodedError {
  const examples = type === "string" ? ", such as 42, 10_000_000 or 64K" : "";
  const error = badArgument(name, `a whole number from 1 to ${LARGEST_SIZE}${examples}`, got, type);
  return Object.assign(error, { code: "ERR_INVALID_BUFFER_SIZE" });
}

// A buffer size must be validated, because `fs.readSync` treats a length of NaN, 0.5 or 2^32 as 0, and a read of 0
// bytes would look like EOF.
export function checkBufferSize(name: string, bytes: unknown): number {
  if (isBufferSize(bytes)) return bytes;
  throw badBufferSize(name, bytes, "number");
}

export function parseBufferSize(name: string, text: string): number {
  const match = SIZE_PATTERN.exec(text.trim().toLowerCase());
  const bytes = match && Number(match[1].replace(/[_,]/g, "")) * FACTORS[match[2]];
  if (isBufferSize(bytes)) return bytes;
  throw badBufferSize(name, text, "string");
}

/**
 * Returns the number of bytes that each read asks for. That is the value given to `setBufferSize`, or else the
 * `BUFFER_SIZE` environment variable, or else 65,536.
 *
 * @example
 * print(`Reading ${getBufferSize()} bytes at a time`);
 */
export function getBufferSize(): number {
  if (currentSize !== undefined) return currentSize;
  envValue ??= readVariable("BUFFER_SIZE");
  currentSize = envValue.trim() === "" ? DEFAULT_SIZE : parseBufferSize("BUFFER_SIZE", envValue);
  return currentSize;
}

/**
 * Sets how many bytes each later read asks for, from 1 to 2^30. Readers that already exist keep their buffer size.
 *
 * @example
 * setBufferSize(42);
 */
export function setBufferSize(bytes: number): void {
  currentSize = checkBufferSize("BUFFER_SIZE", bytes);
}
