import fs from "node:fs";
import { getNextLine } from "get-next-line";

/** Calls `next` until it gives `null`. */
export function until(next) {
  const all = [];
  for (let value = next(); value !== null; value = next()) all.push(value);
  return all;
}

export const getAllLines = (fd) => until(() => getNextLine(fd));

const LINE_ERRORS = ["ERR_LINE_TOO_LONG", "ERR_INVALID_TEXT"];

/** All that a sync or async iterator gives, batches flattened, with `{ error: code }` for each spoilt line. */
export async function collect(iterator) {
  const all = [];
  for (;;) {
    try {
      const { done, value } = await iterator.next();
      if (done) return all;
      all.push(...[value].flat());
    } catch (error) {
      if (!LINE_ERRORS.includes(error.code)) throw error;
      all.push({ error: error.code });
    }
  }
}

/** What `action` throws or rejects with. */
export async function failure(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error("Expected a failure");
}

export async function* chunksOf(content, size) {
  for (let at = 0; at < content.length; at += size) yield content.subarray(at, at + size);
}

export const systemError = (code) => Object.assign(new Error(code), { code });

/** Lists the arguments of each `fs.readSync` from now on. */
export function spyOnReads() {
  const { readSync } = fs;
  const reads = [];
  fs.readSync = (fd, buffer, offset, length, position) => {
    reads.push({ length, position });
    return readSync(fd, buffer, offset, length, position);
  };
  return reads;
}
