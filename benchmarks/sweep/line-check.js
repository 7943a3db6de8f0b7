// Checks lines against a split that shares no code with the package: decode all the bytes, and cut after each "\n".
import fs from "node:fs";

const BOMS = { "utf-8": [0xef, 0xbb, 0xbf], "utf-16le": [0xff, 0xfe], "utf-16be": [0xfe, 0xff] };

const encodingOf = (bytes) =>
  Object.keys(BOMS).find((name) => BOMS[name].every((byte, index) => bytes[index] === byte)) ?? "utf-8";

/** The first `length` bytes of a file, or all of a shorter file. */
export function readStart(path, length) {
  const fd = fs.openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, fs.readSync(fd, buffer, 0, length, 0));
  } finally {
    fs.closeSync(fd);
  }
}

/** Whether the start of a file is valid text. Its last character may be cut short. */
export function isText(bytes) {
  try {
    new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes, { stream: true });
    return true;
  } catch {
    return false;
  }
}

/** Calls `nextLine` until it returns `null`, and throws unless it gave the lines of `bytes`. Returns their count. */
export function checkLines(bytes, nextLine) {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  for (let count = 0, start = 0; ; count++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const expected = start < text.length ? text.slice(start, end) : null;
    if (nextLine() !== expected) throw new Error(`line ${count + 1} is wrong, or the file changed`);
    if (expected === null) return count;
    start = end;
  }
}
