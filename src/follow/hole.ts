// After `copytruncate`, a writer that does not append goes on at its old position, and leaves a hole of NULs before it.
import type { LogFile } from "./log-file.js";

const STEP = 2 ** 20;
/** Fewer NULs than this are not a hole, since UTF-16 text may begin with some. */
const SHORTEST = 4;

function leadingNuls(bytes: Buffer): number {
  // Bytes that equal themselves shifted by one are all alike, and comparing is much faster than searching.
  const isAll = !bytes[0] && bytes.subarray(1).equals(bytes.subarray(0, -1));
  return isAll ? bytes.length : bytes.findIndex(Boolean);
}

/** The length of the hole that `bytes` begin with, in whole code units. */
export function holeIn(bytes: Buffer, unit: number): number {
  const length = leadingNuls(bytes);
  return length < SHORTEST ? 0 : length - (length % unit);
}

/** The length of the hole that `file` begins with, however long it is. */
export async function holeOf(file: LogFile, unit: number): Promise<number> {
  if (holeIn(file.head(), unit) === 0) return 0;
  for (let length = 0; ; ) {
    const bytes = await file.readAhead(length, STEP);
    const nuls = leadingNuls(bytes);
    length += nuls;
    if (nuls === 0 || nuls < bytes.length) return length - (length % unit);
  }
}
