// The mem* functions. Here NUL is data.
import { find, findLast, isBytes, type Text, toBytes } from "./bytes.js";
import { allocated, checkBytes, checkSize, checkText, wrongType } from "./checks.js";
import {
  alike,
  byteOf,
  type Char,
  charBytes,
  charOf,
  checkRoom,
  difference,
  type Like,
  like,
  needleOf,
  part,
} from "./text.js";

/** The first `n` of `text`, which must have that many. */
function first(text: Text, n: number): string | Buffer {
  return part(text, 0, checkSize("n", n, text.length));
}

/** Sets the first `n` bytes of `dst` to `c`, and returns `dst`. */
export function memset<T extends Uint8Array>(dst: T, c: Char, n: number): T {
  checkRoom(checkBytes("dst", dst), checkSize("n", n));
  return dst.fill(byteOf(c), 0, n);
}

/** Zeroes the first `n` bytes of `dst`. */
export function bzero(dst: Uint8Array, n: number): void {
  memset(dst, 0, n);
}

/** Copies `n` bytes from `src` to `dst`, which may overlap, and returns `dst`. */
export function memmove<T extends Uint8Array>(dst: T, src: Text, n: number): T {
  checkRoom(checkBytes("dst", dst), checkSize("n", n));
  dst.set(first(toBytes(checkText("src", src)), n) as Buffer);
  return dst;
}

/** The same as `memmove`: no overlap is undefined here. */
export function memcpy<T extends Uint8Array>(dst: T, src: Text, n: number): T {
  return memmove(dst, src, n);
}

/** Copies up to `n` bytes, stopping after `c`. Returns the index after `c`, or -1 if it was not met. */
export function memccpy(dst: Uint8Array, src: Text, c: Char, n: number): number {
  const at = memchr(toBytes(checkText("src", src)), c, n);
  const end = at < 0 ? -1 : at + charBytes(c).length;
  memmove(dst, src, at < 0 ? n : end);
  return end;
}

/** The first index of `c` in the first `n` of `s`, or -1. */
export function memchr(s: Text, c: Char, n: number): number {
  const scope = part(checkText("s", s), 0, checkSize("n", n));
  return typeof scope === "string" ? scope.indexOf(charOf(c)) : find(scope, needleOf(c), 0, scope.length);
}

/** The last index of `c` in the first `n` of `s`, or -1. */
export function memrchr(s: Text, c: Char, n: number): number {
  const scope = part(checkText("s", s), 0, checkSize("n", n));
  return typeof scope === "string" ? scope.lastIndexOf(charOf(c)) : findLast(scope, needleOf(c), 0, scope.length);
}

/** The difference at the first of `n` bytes where `a` and `b` differ, or 0. */
export function memcmp(a: Text, b: Text, n: number): number {
  const [left, right] = alike(a, b);
  return difference(first(left, n), first(right, n));
}

/** A copy of the first `n` of `src`; by default, of all of it. */
export function memdup<T extends Text>(src: T, n?: number): Like<T> {
  const { length } = checkText("src", src);
  return like(src, first(src, n === undefined ? length : n));
}

/** `a` then `b`, in new memory. */
export function memjoin<T extends Text>(a: T, b: Text): Like<T> {
  checkText("a", a);
  checkText("b", b);
  return like(a, typeof a === "string" ? a + like(a, b) : Buffer.concat([toBytes(a), toBytes(b)]));
}

/** `count` × `size` zero bytes. */
export function calloc(count: number, size: number): Uint8Array {
  const total = checkSize("count", count) * checkSize("size", size);
  // 0 × Infinity is NaN, where 0 × SIZE_MAX is 0.
  return allocated("count × size", total, () => new Uint8Array(total || 0));
}

/** A copy of `bytes`, cut or padded with zeros to `size`. `null` stands for no bytes. */
export function realloc<T extends Uint8Array = Uint8Array>(bytes: T | null, size: number): T {
  if (bytes !== null && !isBytes(bytes)) throw wrongType("bytes", "a Uint8Array or null", bytes);
  const resized = allocated("size", checkSize("size", size), () => new Uint8Array(size));
  if (bytes !== null) resized.set(toBytes(bytes).subarray(0, size));
  return (Buffer.isBuffer(bytes) ? toBytes(resized) : resized) as T;
}
