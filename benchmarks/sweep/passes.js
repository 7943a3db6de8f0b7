// One pass over the start of a file, by getNextLine or by a bare readSync loop.
import fs from "node:fs";
import { closeFd, getBufferSize, getLastError, getNextLine } from "../../dist/index.js";

const { readSync } = fs;
const current = { fd: -1, bytesLeft: 0, reads: 0 };

// This wrapper counts getNextLine's reads, and reports EOF after the pass's last byte. Stopping between two lines
// would not bound the time, because a single line can be as long as the file.
fs.readSync = (fd, buffer, offset, length, position) => {
  if (fd !== current.fd || position !== null) return readSync(fd, buffer, offset, length, position);
  const count = readSync(fd, buffer, offset, Math.min(length, current.bytesLeft), null);
  current.bytesLeft -= count;
  if (count > 0) current.reads++;
  return count;
};

/** Calls `use` with a function that returns each line of the file's first `bytes` bytes, and then `null`. */
export function withLines(path, bytes, use) {
  const fd = fs.openSync(path, "r");
  Object.assign(current, { fd, bytesLeft: bytes, reads: 0 });
  const result = use(() => {
    const line = getNextLine(fd);
    if (line === null && getLastError()) throw getLastError();
    return line;
  });
  current.fd = -1;
  closeFd(fd);
  if (current.bytesLeft > 0) throw new Error("the file shrank while it was being read");
  return result;
}

/** Times getNextLine. The lines' lengths are added up, so that the compiler cannot leave the lines unmade. */
export function timeGetNextLine(path, bytes) {
  return withLines(path, bytes, (nextLine) => {
    const started = performance.now();
    let characters = 0;
    for (let line = nextLine(); line !== null; line = nextLine()) characters += line.length;
    return { ms: performance.now() - started, reads: current.reads, characters };
  });
}

let bareBuffer;

/** Times the same reads with no splitting or decoding, into one buffer that every pass reuses. */
export function timeBareReads(path, bytes) {
  const size = getBufferSize();
  bareBuffer ??= Buffer.allocUnsafe(size);
  const fd = fs.openSync(path, "r");
  const started = performance.now();
  for (let left = bytes; left > 0; left -= size) readSync(fd, bareBuffer, 0, Math.min(size, left), null);
  const ms = performance.now() - started;
  fs.closeSync(fd);
  return ms;
}
