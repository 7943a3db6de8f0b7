// Unbuffered output. Every byte is written, through short writes and EAGAIN.
import type { Text } from "./bytes.js";
import { checkFd, checkText } from "./checks.js";
import { writeAll } from "./fd.js";
import { itoa } from "./numbers.js";
import { type Char, charBytes, cText } from "./text.js";

function bytesOf(s: Text): Buffer {
  return Buffer.from(cText(checkText("s", s)));
}

/** Writes one character: a string as UTF-8, a code as one byte. */
export function putcharFd(c: Char, fd: number): void {
  writeAll(checkFd(fd), charBytes(c));
}

/** Writes `s`. */
export function putstrFd(s: Text, fd: number): void {
  writeAll(checkFd(fd), bytesOf(s));
}

/** Writes `s` and a newline. */
export function putendlFd(s: Text, fd: number): void {
  writeAll(checkFd(fd), Buffer.concat([bytesOf(s), Buffer.of(0x0a)]));
}

/** Writes `n` in decimal. */
export function putnbrFd(n: number | bigint, fd: number): void {
  putstrFd(itoa(n), fd);
}
