// The rules that let one function serve strings and bytes alike.
import { checkSize, find, isBytes, type Text, toBytes, view } from "./bytes.js";

/** A code, or a one-character string. */
export type Char = number | string;

/** A string for a string, bytes for bytes. */
export type Like<T extends Text> = T extends string ? string : T;

/** What a callback is given for each character of `T`. */
export type CharOf<T extends Text> = T extends string ? string : number;

export function codeOf(c: Char): number {
  if (Number.isInteger(c)) return c as number;
  const code = typeof c === "string" ? c.codePointAt(0) : undefined;
  if (code !== undefined && (c as string).length === (code > 0xffff ? 2 : 1)) return code;
  throw new TypeError(`c must be a character code or a one-character string; got ${JSON.stringify(String(c))}`);
}

export function byteOf(c: Char): number {
  return codeOf(c) & 0xff;
}

export function charOf(c: Char): string {
  return String.fromCodePoint(codeOf(c));
}

/** One character for output: a string as UTF-8, a code as the byte it is in C. */
export function charBytes(c: Char): Buffer {
  return typeof c === "string" ? Buffer.from(charOf(c)) : Buffer.of(byteOf(c));
}

/** The bytes before the first NUL, not copied. */
export function cBytes(text: Text): Buffer {
  const bytes = toBytes(text);
  const nul = find(bytes, 0, 0, bytes.length);
  return nul < 0 ? bytes : view(bytes, 0, nul);
}

/** A string whole; bytes up to their first NUL. */
export function cText(text: Text): string | Buffer {
  return typeof text === "string" ? text : cBytes(text);
}

export function cString(text: Text): string {
  return cText(text).toString();
}

/** `text[from, to)`, not copied. */
export function part(text: Text, from: number, to: number): string | Buffer {
  return typeof text === "string" ? text.slice(from, to) : toBytes(text).subarray(from, to);
}

/** A fresh copy of `content`, of the kind of `model`: a string, a Buffer or a plain Uint8Array. */
export function like<T extends Text>(model: T, content: Text): Like<T> {
  if (typeof model === "string") return (typeof content === "string" ? content : view(content).toString()) as Like<T>;
  const bytes = toBytes(content);
  return (Buffer.isBuffer(model) ? Buffer.from(bytes) : new Uint8Array(bytes)) as Like<T>;
}

/** Checks, before anything changes, that `size` bytes can be written to `dst`. */
export function checkRoom(dst: Uint8Array, size: number): number {
  if (!isBytes(dst)) throw new TypeError(`dst must be a Uint8Array; got ${typeof dst}`);
  if (checkSize("size", size) <= dst.length) return size;
  throw new RangeError(`dst must have room for ${size} bytes; it has ${dst.length}`);
}

/** Two strings as they are; otherwise both as bytes. */
export function alike(a: Text, b: Text): [Text, Text] {
  return typeof a === "string" && typeof b === "string" ? [a, b] : [toBytes(a), toBytes(b)];
}

/** The difference at the first unequal index, or 0, for two texts of one kind. Their ends count as NUL. */
export function difference(a: Text, b: Text): number {
  if (typeof a === "string" ? a === b : Buffer.compare(a, b as Uint8Array) === 0) return 0;
  const length = Math.max(a.length, b.length);
  const codeAt = (text: Text, at: number): number => (typeof text === "string" ? text.charCodeAt(at) : text[at]) || 0;
  let at = 0;
  while (at < length && codeAt(a, at) === codeAt(b, at)) at++;
  // Strings that differ only by trailing NULs are still not equal.
  return at === length ? Math.sign(a.length - b.length) : codeAt(a, at) - codeAt(b, at);
}
