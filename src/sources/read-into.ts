import { view } from "../../lib/bytes.js";
import { readSome } from "../../lib/fd.js";
import type { Stash } from "../core/stash.js";

const LARGEST_KEPT = 2 ** 20;

/** Shared by all stashes, so that a thousand small files do not each hold BUFFER_SIZE bytes. */
let scratch: Buffer | undefined;

function dropScratch(): void {
  scratch = undefined;
}

/** Adds one `fs.readSync` of `size` bytes to the stash, and returns how many came. */
export function readInto(stash: Stash, fd: number, size: number, position: number | null): number {
  // Once an input has given that many, room for another read will not be wasted, and it saves a copy.
  if (stash.offset + stash.length >= size) {
    stash.reserve(size);
    const count = readSome(fd, stash.store, stash.tail, size, position);
    stash.tail += count;
    return count;
  }
  if (scratch === undefined || scratch.length < size) {
    scratch = Buffer.allocUnsafeSlow(size);
    if (size > LARGEST_KEPT) queueMicrotask(dropScratch);
  }
  const count = readSome(fd, scratch, 0, size, position);
  if (count > 0) stash.append(view(scratch, 0, count));
  if (count > LARGEST_KEPT) dropScratch();
  return count;
}
