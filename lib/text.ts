// The rules that let one function serve strings and bytes alike.
import { find, type Text, toBytes, view } from "./bytes.js";
import { checkText, outOfRange, wrongType } from "./checks.js";

/** A code, or a one-character string. */
export type Char = number | string;

/** A string for a string, bytes for bytes. */
export type Like<T extends Text> = T extends string ? string : T;

/** What a callback is given for each character of `T`. */
export type CharOf<T extends Text> = T extends string ? string : number;

export function codeOf(c: Char, name = "c"): number {
  if (Number.isInteger(c)) return c as number;
  const code = typeof c === "string" ? c.codePointAt(0) : undefined;
  if (code !== undefined && (c as string).length === (code > 0xffff ? 2 : 1)) return code;
  throw wrongType(name, "a whole number or a one-character string", c);
}

/** `c` where there is room for just one byte: a code modulo 256, or an ASCII character. */
export function byteOf(c: Char, name = "c"): number {
  const code = codeOf(c, name);
  if (typeof c === "number" || code < 0x80) return code & 0xff;
  throw outOfRange(name, "one byte: a number or an ASCII character", c);
}

/** `c` for use on a string. */
export function charOf(c: Char, name = "c"): string {
  const code = codeOf(c, name);
  if (code >= 0 && code <= 0x10ffff) return String.fromCodePoint(code);
  throw outOfRange(name, "a code point from 0 to 0x10ffff", c);
}

/** `c` as bytes: a string as UTF-8, a code as the byte it is in C. */
export function charBytes(c: Char, name = "c"): Buffer {
  return typeof c === "string" ? Buffer.from(charOf(c, name)) : Buffer.of(byteOf(c, name));
}

/** What stands for `c` in a search of bytes: one byte where that will do, since it is found faster. */
export function needleOf(c: Char): number | Buffer {
  if (typeof c === "number" || codeOf(c) < 0x80) return byteOf(c);
  // Half a surrogate pair has no UTF-8, and would be encoded as U+FFFD.
  if (!c.isWellFormed()) throw outOfRange("c", "a whole character", c);
  return charBytes(c);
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
export function checkRoom(dst: Uint8Array, size: number): void {
  if (size > dst.length) throw new RangeError(`dst must have room for ${size} bytes; got ${dst.length}`);
}

/** The arguments `a` and `b`: two strings as they are, otherwise both as bytes. */
export function alike(a: Text, b: Text): [Text, Text] {
  if (typeof a === "string" && typeof b === "string") return [a, b];
  return [toBytes(checkText("a", a)), toBytes(checkText("b", b))];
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
