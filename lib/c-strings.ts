// The functions of <string.h>. Bytes end at their first NUL; a string is taken whole.
import type { Text } from "./bytes.js";
import { checkBytes, checkSize, checkText } from "./checks.js";
import { memchr, memrchr } from "./memory.js";
import {
  alike,
  type Char,
  cBytes,
  checkRoom,
  codeOf,
  cString,
  cText,
  difference,
  type Like,
  like,
  needleOf,
  part,
} from "./text.js";

function sourceBytes(src: Text): Buffer {
  return cBytes(checkText("src", src));
}

/** Writes `src` at `at`, then NULs up to `end`. */
function put<T extends Uint8Array>(dst: T, at: number, src: Uint8Array, end = at + src.length + 1): T {
  checkRoom(checkBytes("dst", dst), end);
  dst.set(src, at);
  return dst.fill(0, at + src.length, end);
}

/** The length of `s`. */
export function strlen(s: Text): number {
  return cText(checkText("s", s)).length;
}

/** A copy of `s`. */
export function strdup<T extends Text>(s: T): Like<T> {
  return strndup(s, Infinity);
}

/** A copy of at most `n` of `s`. */
export function strndup<T extends Text>(s: T, n: number): Like<T> {
  return like(s, cText(part(checkText("s", s), 0, checkSize("n", n))));
}

/** Copies `src` and a NUL to `dst`, and returns `dst`. */
export function strcpy<T extends Uint8Array>(dst: T, src: Text): T {
  return put(dst, 0, sourceBytes(src));
}

/** Writes exactly `n` bytes to `dst`: `src`, cut short or padded with NULs. Returns `dst`. */
export function strncpy<T extends Uint8Array>(dst: T, src: Text, n: number): T {
  return put(dst, 0, sourceBytes(src).subarray(0, checkSize("n", n)), n);
}

/** Appends `src` and a NUL to `dst`, and returns `dst`. */
export function strcat<T extends Uint8Array>(dst: T, src: Text): T {
  return strncat(dst, src, Infinity);
}

/** Appends at most `n` bytes of `src`, and a NUL, to `dst`. Returns `dst`. */
export function strncat<T extends Uint8Array>(dst: T, src: Text, n: number): T {
  return put(dst, strlen(checkBytes("dst", dst)), sourceBytes(src).subarray(0, checkSize("n", n)));
}

/** Copies what fits of `src`, NUL included, in `size` bytes. Returns the length of `src`. */
export function strlcpy(dst: Uint8Array, src: Text, size: number): number {
  // C measures `src` with a NULL `dst` and a size of 0.
  if (dst !== null) checkBytes("dst", dst);
  const bytes = sourceBytes(src);
  if (checkSize("size", size) > 0) put(dst, 0, bytes.subarray(0, size - 1));
  return bytes.length;
}

/** Appends what fits of `src`, NUL included, in `size` bytes in all. Returns the length that it tried to make. */
export function strlcat(dst: Uint8Array, src: Text, size: number): number {
  const used = Math.min(strlen(checkBytes("dst", dst)), checkSize("size", size));
  const bytes = sourceBytes(src);
  if (used < size) put(dst, used, bytes.subarray(0, size - used - 1));
  return used + bytes.length;
}

function isNul(s: Text, c: Char): boolean {
  return (typeof checkText("s", s) === "string" ? codeOf(c) : needleOf(c)) === 0;
}

/** The first index of `c` in `s`, or -1. NUL is found at the end. */
export function strchr(s: Text, c: Char): number {
  return isNul(s, c) ? strlen(s) : memchr(cText(s), c, Infinity);
}

/** The last index of `c` in `s`, or -1. NUL is found at the end. */
export function strrchr(s: Text, c: Char): number {
  return isNul(s, c) ? strlen(s) : memrchr(cText(s), c, Infinity);
}

/** The first index of `needle` in `s`, or -1. */
export function strstr(s: Text, needle: Text): number {
  return strnstr(s, needle, Infinity);
}

/** As `strstr`, for a match that lies wholly in the first `n` of `s`. */
export function strnstr(s: Text, needle: Text, n: number): number {
  const scope = cText(part(checkText("s", s), 0, checkSize("n", n)));
  checkText("needle", needle);
  return typeof scope === "string" ? scope.indexOf(cString(needle)) : scope.indexOf(cBytes(needle));
}

/** The difference at the first place where `a` and `b` differ, or 0. */
export function strcmp(a: Text, b: Text): number {
  return strncmp(a, b, Infinity);
}

/** As `strcmp`, on at most the first `n`. */
export function strncmp(a: Text, b: Text, n: number): number {
  const [left, right] = alike(a, b).map((text) => cText(part(text, 0, checkSize("n", n))));
  return difference(left, right);
}
