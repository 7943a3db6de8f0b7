// After logrotate's `copytruncate`, a writer that did not open the log in append mode continues at its old offset,
// which leaves a hole of NUL bytes at the start of the file. This module measures that hole so that it can be skipped.
import type { LogFile } from "./log-file.js";

const READ_SIZE = 2 ** 20;
/**
 * A shorter run of NUL bytes at the start of a file is not treated as a hole, since UTF-16 text may begin with NULs.
 */
const MIN_HOLE_BYTES = 4;

function leadingNuls(bytes: Buffer): number {
  // If a buffer equals itself shifted by one byte, all of its bytes are the same. That comparison is much faster than
  // searching for a byte that is not NUL.
  const isAll = !bytes[0] && bytes.subarray(1).equals(bytes.subarray(0, -1));
  return isAll ? bytes.length : bytes.findIndex(Boolean);
}

/**
 * Returns the byte length of the run of NULs at the start of `bytes`, rounded down to whole code units, or 0 if the run
 * is too short to be a hole.
 */
export function holeIn(bytes: Buffer, unit: number): number {
  const length = leadingNuls(bytes);
  return length < MIN_HOLE_BYTES ? 0 : length - (length % unit);
}

/** Returns the byte length of the hole of NULs at the start of `file`, reading as far as the hole extends. */
export async function holeOf(file: LogFile, unit: number): Promise<number> {
  if (holeIn(file.head(), unit) === 0) return 0;
  for (let length = 0; ; ) {
    const bytes = await file.readAhead(length, READ_SIZE);
    const nuls = leadingNuls(bytes);
    length += nuls;
    if (nuls === 0 || nuls < bytes.length) return length - (length % unit);
  }
}
