// The string functions that libft adds to C's.
import { memberAfter, memberBefore, membersOf } from "./byte-sets.js";
import type { Text } from "./bytes.js";
import { strchr, strcmp, strlen, strncmp, strndup } from "./c-strings.js";
import { checkBytes, checkFunction, checkSize, checkText, checkVerdict } from "./checks.js";
import { memjoin } from "./memory.js";
import {
  byteOf,
  type Char,
  type CharOf,
  cBytes,
  charOf,
  cString,
  cText,
  type Like,
  like,
  needleOf,
  part,
} from "./text.js";

const RESULT_OF_F = "the result of f";

/** At most `len` of `s` from `start`; empty if `start` is past the end. */
export function substr<T extends Text>(s: T, start: number, len: number): Like<T> {
  return like(s, part(cText(checkText("s", s)), checkSize("start", start), start + checkSize("len", len)));
}

/** `a` then `b`. */
export function strjoin<T extends Text>(a: T, b: Text): Like<T> {
  checkText("a", a);
  checkText("b", b);
  return like(a, memjoin(cText(a), typeof a === "string" ? cString(b) : cBytes(b)));
}

function trimString(s: string, set: string): string {
  const characters = [...s];
  const unwanted = new Set(set);
  const isWanted = (character: string): boolean => !unwanted.has(character);
  return characters.slice(characters.findIndex(isWanted), characters.findLastIndex(isWanted) + 1).join("");
}

function trimBytes(bytes: Buffer, set: Text): Buffer {
  const unwanted = membersOf(typeof set === "string" ? cBytes(set).toString() : cBytes(set));
  let from = 0;
  let to = bytes.length;
  while (memberAfter(bytes, unwanted, from) > 0) from += memberAfter(bytes, unwanted, from);
  while (from < to && memberBefore(bytes, unwanted, to) > 0) to -= memberBefore(bytes, unwanted, to);
  return bytes.subarray(from, to);
}

/** `s` without the characters of `set` at either end. */
export function strtrim<T extends Text>(s: T, set: Text): Like<T> {
  checkText("s", s);
  checkText("set", set);
  return like(s, typeof s === "string" ? trimString(s, cString(set)) : trimBytes(cBytes(s), set));
}

function latin1Of(c: Char): string {
  const needle = needleOf(c);
  return typeof needle === "number" ? charOf(needle) : needle.toString("latin1");
}

/** The non-empty fields of `s` between `c`s; without `c`, between spaces, tabs and newlines. */
export function split<T extends Text>(s: T, c?: Char): Like<T>[] {
  checkText("s", s);
  const isString = typeof s === "string";
  // Latin-1 gives each byte a character of its own, so the native split serves both kinds.
  const text = isString ? s : cBytes(s).toString("latin1");
  const fields = text.split(c === undefined ? /[ \t\n]/ : (isString ? charOf : latin1Of)(c));
  return fields.filter(Boolean).map((field) => like(s, isString ? field : Buffer.from(field, "latin1")));
}

/** A new text of what `f` returns for each index and character. */
export function strmapi<T extends Text>(s: T, f: (index: number, c: CharOf<T>) => Char): Like<T> {
  checkText("s", s);
  checkFunction("f", f);
  const mapByte = (byte: number, index: number): number => byteOf(f(index, byte as CharOf<T>), RESULT_OF_F);
  const mapCharacter = (character: string, index: number): string => {
    const result = f(index, character as CharOf<T>);
    return typeof result === "string" ? result : charOf(result, RESULT_OF_F);
  };
  return like(s, typeof s === "string" ? s.replace(/./gsu, mapCharacter) : cBytes(s).map(mapByte));
}

/** Calls `f` on each byte of `s`, and stores in its place what `f` returns, if anything. */
// biome-ignore lint/suspicious/noConfusingVoidType: a callback that only looks returns nothing
export function striter(s: Uint8Array, f: (byte: number, index: number) => Char | void): void {
  const bytes = cBytes(checkBytes("s", s));
  checkFunction("f", f);
  // `f` may look at what it has stored so far, so a bad result is undone, not held back.
  const before = Buffer.from(bytes);
  bytes.forEach((byte, index) => {
    const result = f(byte, index);
    try {
      if (result !== undefined) bytes[index] = byteOf(result, RESULT_OF_F);
    } catch (error) {
      bytes.set(before);
      throw error;
    }
  });
}

/** Whether `a` and `b` are equal. */
export function strequ(a: Text, b: Text): boolean {
  return strcmp(a, b) === 0;
}

/** Whether `a` and `b` are equal in their first `n`. */
export function strnequ(a: Text, b: Text, n: number): boolean {
  return strncmp(a, b, n) === 0;
}

/** The length of `s` up to the first `c`, or all of it. */
export function strclen(s: Text, c: Char): number {
  const at = strchr(s, c);
  return at < 0 ? strlen(s) : at;
}

/** A copy of `s` up to the first `c`, or of all of it. */
export function strcdup<T extends Text>(s: T, c: Char): Like<T> {
  return strndup(s, strclen(s, c));
}

/** Whether every character of `s` passes `test`. */
export function strcheck<T extends Text>(s: T, test: (c: CharOf<T>) => unknown): boolean {
  checkText("s", s);
  checkFunction("test", test);
  for (const character of cText(s)) {
    if (!checkVerdict("the result of test", test(character as CharOf<T>))) return false;
  }
  return true;
}
