import { find, findLast, view } from "../../lib/bytes.js";

/** PIPE_BUF: another thread's bytes can come in the middle of a larger write to a pipe. POSIX promises only 512. */
const KEPT_TOGETHER = process.platform === "linux" ? 4096 : 512;

/** Cuts `bytes` at line ends, into pieces that a pipe keeps together. A longer line is a piece of its own. */
export function* pipePieces(bytes: Uint8Array): Generator<Uint8Array> {
  let from = 0;
  while (bytes.length - from > KEPT_TOGETHER) {
    const limit = from + KEPT_TOGETHER;
    const to = findLast(bytes, 0x0a, from, limit) + 1 || find(bytes, 0x0a, limit, bytes.length) + 1 || bytes.length;
    yield view(bytes, from, to);
    from = to;
  }
  yield view(bytes, from);
}
