// The string functions that libft adds to C's.
import { checkSize, isBytes, type Text } from "./bytes.js";
import { strchr, strcmp, strlen, strncmp, strndup } from "./c-strings.js";
import { memjoin } from "./memory.js";
import { byteOf, type Char, type CharOf, cBytes, charOf, cString, cText, type Like, like, part } from "./text.js";

/** At most `len` of `s` from `start`; empty if `start` is past the end. */
export function substr<T extends Text>(s: T, start: number, len: number): Like<T> {
  return like(s, part(cText(s), checkSize("start", start), start + checkSize("len", len)));
}

/** `a` then `b`. */
export function strjoin<T extends Text>(a: T, b: Text): Like<T> {
  return like(a, memjoin(cText(a), typeof a === "string" ? cString(b) : cBytes(b)));
}

/** `s` without the characters of `set` at either end. */
export function strtrim<T extends Text>(s: T, set: Text): Like<T> {
  const characters: ArrayLike<Char> = typeof s === "string" ? [...s] : cBytes(s);
  const unwanted = new Set<Char>(typeof s === "string" ? cString(set) : cBytes(set));
  let from = 0;
  let to = characters.length;
  while (from < to && unwanted.has(characters[from])) from++;
  while (from < to && unwanted.has(characters[to - 1])) to--;
  return like(s, Array.isArray(characters) ? characters.slice(from, to).join("") : part(s, from, to));
}

/** The non-empty fields of `s` between `c`s; without `c`, between spaces, tabs and newlines. */
export function split<T extends Text>(s: T, c?: Char): Like<T>[] {
  const isString = typeof s === "string";
  // Latin-1 gives each byte a character of its own, so the native split serves both kinds.
  const text = isString ? s : cBytes(s).toString("latin1");
  const fields = text.split(c === undefined ? /[ \t\n]/ : charOf(isString ? c : byteOf(c)));
  return fields.filter(Boolean).map((field) => like(s, isString ? field : Buffer.from(field, "latin1")));
}

/** A new text of what `f` returns for each index and character. */
export function strmapi<T extends Text>(s: T, f: (index: number, c: CharOf<T>) => Char): Like<T> {
  if (typeof s !== "string")
    return like(
      s,
      cBytes(s).map((byte, index) => byteOf(f(index, byte as CharOf<T>))),
    );
  const mapped = s.replace(/./gsu, (character, index) => {
    const result = f(index, character as CharOf<T>);
    return typeof result === "string" ? result : charOf(result);
  });
  return like(s, mapped);
}

/** Calls `f` on each byte of `s`, and stores in its place what `f` returns, if anything. */
// biome-ignore lint/suspicious/noConfusingVoidType: a callback that only looks returns nothing
export function striter(s: Uint8Array, f: (byte: number, index: number) => Char | void): void {
  if (!isBytes(s)) throw new TypeError(`s must be a Uint8Array, since it changes in place; got ${typeof s}`);
  cBytes(s).forEach((byte, index) => {
    const result = f(byte, index);
    if (result !== undefined) s[index] = byteOf(result);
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
  for (const character of cText(s)) if (!test(character as CharOf<T>)) return false;
  return true;
}
