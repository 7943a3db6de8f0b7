import { fs } from "../../lib/fd.js";

/** Closes what a reader had open once the reader has been collected. A `close` must not refer to the reader. */
export const closeWhenCollected = /* @__PURE__ */ new FinalizationRegistry<() => void>((close) => close());

export function closerOf(fd: number): () => void {
  return () => fs.close(fd, () => {});
}
