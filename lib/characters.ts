// ASCII character classes and case. Nothing above 127 is in any class, or changes case.
import type { Text } from "./bytes.js";
import { isText, wrongType } from "./checks.js";
import { type Char, cBytes, codeOf, type Like, like } from "./text.js";

function within(c: Char, first: number, last: number): boolean {
  const code = codeOf(c);
  return code >= first && code <= last;
}

/** Whether `c` is a letter. */
export function isalpha(c: Char): boolean {
  return within(c, 0x41, 0x5a) || within(c, 0x61, 0x7a);
}

/** Whether `c` is a decimal digit. */
export function isdigit(c: Char): boolean {
  return within(c, 0x30, 0x39);
}

/** Whether `c` is a letter or a digit. */
export function isalnum(c: Char): boolean {
  return isalpha(c) || isdigit(c);
}

/** Whether `c` is from 0 to 127. */
export function isascii(c: Char): boolean {
  return within(c, 0, 0x7f);
}

/** Whether `c` is printable, space included. */
export function isprint(c: Char): boolean {
  return within(c, 0x20, 0x7e);
}

/** Whether `c` is a comma. */
export function iscomma(c: Char): boolean {
  return codeOf(c) === 0x2c;
}

/** Whether `c` is a space or a tab. */
export function iswhitespace(c: Char): boolean {
  return codeOf(c) === 0x20 || codeOf(c) === 0x09;
}

/** Whether `c` is a space, a tab or a comma. */
export function iswhitespacecomma(c: Char): boolean {
  return iswhitespace(c) || iscomma(c);
}

/** Whether `c` is a space, a tab or a digit. */
export function iswhitespacedigit(c: Char): boolean {
  return iswhitespace(c) || isdigit(c);
}

function flipCase(value: number | Text, first: number): number | Text {
  const flip = (code: number): number => (within(code, first, first + 25) ? code ^ 0x20 : code);
  if (typeof value === "number") return flip(value);
  if (!isText(value)) throw wrongType("c", "a whole number, a string or a Uint8Array", value);
  if (typeof value !== "string") return like(value, cBytes(value).map(flip));
  return value.replace(/[a-z]/gi, (letter) => String.fromCharCode(flip(letter.charCodeAt(0))));
}

/** A code, or a whole text, in upper case. */
export function toupper(code: number): number;
export function toupper<T extends Text>(text: T): Like<T>;
export function toupper(value: number | Text): number | Text {
  return flipCase(value, 0x61);
}

/** A code, or a whole text, in lower case. */
export function tolower(code: number): number;
export function tolower<T extends Text>(text: T): Like<T>;
export function tolower(value: number | Text): number | Text {
  return flipCase(value, 0x41);
}
