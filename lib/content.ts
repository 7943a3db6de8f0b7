// How Vector and HashMap look from outside. Deep equality, JSON, spread and structuredClone all go by own enumerable
// properties and never see #private ones, so each instance has exactly one: `content`.
import { builtin } from "./builtin.js";

/** Text where the bytes are UTF-8, else the bytes. Different bytes never give equal results. */
export type Readable = string | Buffer;

/** Well within the longest string that an engine can make. */
const LONGEST_TEXT = 2 ** 28;

/** A copy of `bytes` for people to read. */
export function readable(bytes: Buffer): Readable {
  const text = bytes.length <= LONGEST_TEXT ? bytes.toString() : null;
  if (text !== null && !text.includes("\ufffd")) return text;
  // Not from Buffer's shared pool, all of which a clone or `showHidden` would give away.
  const copy = Buffer.alloc(bytes.length);
  copy.set(bytes);
  return copy;
}

export function inspect(value: unknown, options?: object): string {
  return builtin("node:util").inspect(value, options);
}
