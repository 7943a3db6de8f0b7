import { fs } from "../../lib/fd.js";

/**
 * This registry closes the fd of an abandoned reader after the reader is garbage-collected. A registered callback must
 * not hold a reference to the reader, or the reader would never be collected.
 */
export const closeWhenCollected = /* @__PURE__ */ new FinalizationRegistry<() => void>((close) => close());

/**
 * Returns a callback that closes `fd` and ignores errors. It is created here so that its closure captures no reader.
 */
export function closerOf(fd: number): () => void {
  return () => fs.close(fd, () => {});
}
