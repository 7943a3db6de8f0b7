// Numbers to and from text, with C's integer widths.
import type { Text } from "./bytes.js";
import { checkFlag, checkNumber, checkRange, checkSize, checkText, outOfRange, wrongType } from "./checks.js";
import { cString } from "./text.js";

type Integer = number | bigint;
type NumberArray = { length: number; [index: number]: number };

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";
const ULONG_MAX = 2n ** 64n - 1n;
const LONG_MAX = 2n ** 63n - 1n;

function bigintOf(n: Integer, name = "n"): bigint {
  if (typeof n === "bigint" || Number.isInteger(n)) return BigInt(n);
  throw (typeof n === "number" ? outOfRange : wrongType)(name, "a whole number or a bigint", n);
}

function wrap(value: bigint, bits: number, signed: boolean): bigint {
  checkRange("bits", bits, 1, 4096);
  return checkFlag("signed", signed) ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** The number that C would find at the start of `s`. Digits past the 21st cannot bring it back into 64 bits. */
function leadingInteger(s: Text): bigint {
  const [, sign, digits] = /^[ \t-\r]*([+-]?)0*(\d{0,21})/.exec(cString(checkText("s", s))) as RegExpExecArray;
  return sign === "-" ? -BigInt(digits) : BigInt(digits);
}

/** The 32-bit integer at the start of `s`, after whitespace and one sign; else 0. Overflows as glibc's does. */
export function atoi(s: Text): number {
  const value = leadingInteger(s);
  const long = value > LONG_MAX ? LONG_MAX : value < ~LONG_MAX ? ~LONG_MAX : value;
  return Number(wrap(long, 32, true));
}

/** The unsigned 64-bit integer at the start of `s`, as `strtoul` reads it in base 10. */
export function atoul(s: Text): bigint {
  const value = leadingInteger(s);
  return abs(value) > ULONG_MAX ? ULONG_MAX : wrap(value, 64, false);
}

/** `n` in decimal. */
export function itoa(n: Integer): string {
  return bigintOf(n).toString();
}

/** `n`, as a signed 64-bit integer, in a base from 2 to 36. */
export function ltoaBase(n: Integer, base: number): string {
  return btoa(bigintOf(n), base, 64, true);
}

/** `n`, as an unsigned 64-bit integer, in a base from 2 to 36. */
export function ultoaBase(n: Integer, base: number): string {
  return btoa(bigintOf(n), base, 64, false);
}

/** All of `text` as an integer of `bits` bits: an optional sign, then digits. `null` if malformed or out of range. */
export function atob(text: Text, base: number, bits: number, signed: boolean): bigint | null {
  const digits = DIGITS.slice(0, checkRange("base", base, 2, 36));
  const largest = wrap(-1n, bits, false);
  checkFlag("signed", signed);
  const match = new RegExp(`^([+-]?)([${digits}]+)$`, "i").exec(cString(checkText("text", text)));
  if (match === null) return null;
  let magnitude = 0n;
  for (const digit of match[2]) {
    magnitude = magnitude * BigInt(base) + BigInt(Number.parseInt(digit, base));
    if (magnitude > largest) return null;
  }
  const value = match[1] === "-" ? -magnitude : magnitude;
  return wrap(value, bits, signed) === value ? value : null;
}

/** `value`, wrapped to an integer of `bits` bits, in a base from 2 to 36. */
export function btoa(value: Integer, base: number, bits: number, signed: boolean, uppercase = false): string {
  const text = wrap(bigintOf(value, "value"), bits, signed).toString(checkRange("base", base, 2, 36));
  return checkFlag("uppercase", uppercase) ? text.toUpperCase() : text;
}

/** The low 32 bits of `n` as four bytes, least significant first. */
export function intToChar(n: Integer): Uint8Array {
  const bytes = new Uint8Array(4);
  new DataView(bytes.buffer).setUint32(0, Number(wrap(bigintOf(n), 32, false)), true);
  return bytes;
}

/** `n` without its sign. */
export function abs(n: number): number;
export function abs(n: bigint): bigint;
export function abs(n: Integer): Integer {
  if (typeof n === "number") return Math.abs(n);
  if (typeof n !== "bigint") throw wrongType("n", "a number or a bigint", n);
  return n < 0n ? -n : n;
}

/** `base` to the power `exponent`, in floating point. */
export function lfpow(base: number, exponent: number): number {
  return checkNumber("base", base) ** checkNumber("exponent", exponent);
}

/** The number of decimal digits of `n`, sign not counted. */
export function getSizeOfNb(n: Integer): number {
  return itoa(abs(bigintOf(n))).length;
}

/** Checks the first `size` of `tab`, by default all of it, and returns how many that is. */
function checkTab(tab: ArrayLike<number>, size: number | undefined): number {
  if (typeof tab !== "object" || !Number.isInteger(tab?.length)) throw wrongType("tab", "an array of numbers", tab);
  const count = size === undefined ? checkSize("tab.length", tab.length) : checkSize("size", size, tab.length);
  for (let index = 0; index < count; index++) {
    const value = tab[index];
    if (typeof value !== "number") throw wrongType(`tab[${index}]`, "a number", value);
    if (Number.isNaN(value)) throw outOfRange(`tab[${index}]`, "a number that can be ordered", value);
  }
  return count;
}

/** The index of the first smallest of the first `size` numbers, or -1 if there are none. */
export function minIndex(tab: ArrayLike<number>, size?: number): number {
  const count = checkTab(tab, size);
  let best = count === 0 ? -1 : 0;
  for (let index = 1; index < count; index++) if (tab[index] < tab[best]) best = index;
  return best;
}

/** Sorts the first `size` numbers in place, smallest first, and returns `tab`. */
export function sortIntTab<T extends NumberArray>(tab: T, size?: number): T {
  const sorted = Float64Array.from({ length: checkTab(tab, size) }, (_, index) => tab[index]).sort();
  sorted.forEach((value, index) => {
    if (!Reflect.set(tab, index, value)) throw new TypeError("tab must be writable; got a read-only array");
  });
  return tab;
}
