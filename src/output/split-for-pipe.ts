import { find, findLast, view } from "../../lib/bytes.js";

/**
 * PIPE_BUF is the largest write that a pipe handles atomically. Another thread's bytes can land in the middle of a
 * larger one. Linux guarantees 4096 bytes, and POSIX only 512.
 */
const PIPE_BUF = process.platform === "linux" ? 4096 : 512;

/**
 * Splits `bytes` at newlines into chunks that are small enough for a pipe to write atomically. A line that is longer
 * than that limit becomes a chunk of its own.
 */
export function* splitForPipe(bytes: Uint8Array): Generator<Uint8Array> {
  let from = 0;
  while (bytes.length - from > PIPE_BUF) {
    const limit = from + PIPE_BUF;
    const to = findLast(bytes, 0x0a, from, limit) + 1 || find(bytes, 0x0a, limit, bytes.length) + 1 || bytes.length;
    yield view(bytes, from, to);
    from = to;
  }
  yield view(bytes, from);
}
