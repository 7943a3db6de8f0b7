import { readVariable } from "../system/environment.js";
import { badArgument, type CodedError } from "../system/errors.js";

const DEFAULT_SIZE = 65_536;
const LARGEST_SIZE = 2 ** 30;
const SPELLING = /^(\d+|\d+(?:_\d+)+|\d{1,3}(?:,\d{3})+)([km]?)$/;
const FACTORS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20 };

let chosen: number | undefined;
let variable: string | undefined;

function isBufferSize(bytes: unknown): bytes is number {
  return Number.isInteger(bytes) && (bytes as number) >= 1 && (bytes as number) <= LARGEST_SIZE;
}

function badBufferSize(name: string, got: unknown, type: "number" | "string"): CodedError {
  const spellings = type === "string" ? ", such as 42, 10_000_000 or 64K" : "";
  const error = badArgument(name, `a whole number from 1 to ${LARGEST_SIZE}${spellings}`, got, type);
  return Object.assign(error, { code: "ERR_INVALID_BUFFER_SIZE" });
}

// `readSync` takes a length of NaN, 0.5 or 2^32 as 0, which would look like the end of input.
export function checkBufferSize(name: string, bytes: unknown): number {
  if (isBufferSize(bytes)) return bytes;
  throw badBufferSize(name, bytes, "number");
}

export function parseBufferSize(name: string, text: string): number {
  const match = SPELLING.exec(text.trim().toLowerCase());
  const bytes = match && Number(match[1].replace(/[_,]/g, "")) * FACTORS[match[2]];
  if (isBufferSize(bytes)) return bytes;
  throw badBufferSize(name, text, "string");
}

/**
 * The number of bytes that each read asks for: from `setBufferSize`, else the `BUFFER_SIZE` variable, else 65,536.
 *
 * @example
 * print(`Reading ${getBufferSize()} bytes at a time`);
 */
export function getBufferSize(): number {
  if (chosen !== undefined) return chosen;
  variable ??= readVariable("BUFFER_SIZE");
  chosen = variable.trim() === "" ? DEFAULT_SIZE : parseBufferSize("BUFFER_SIZE", variable);
  return chosen;
}

/**
 * Sets the size of later reads, from 1 to 2^30 bytes. Readers already made keep theirs.
 *
 * @example
 * setBufferSize(42);
 */
export function setBufferSize(bytes: number): void {
  chosen = checkBufferSize("BUFFER_SIZE", bytes);
}
