// The walk behind Vector's split.
import { memberAfter } from "./byte-sets.js";
import { find, view } from "./bytes.js";

export type Separators = "drop" | "each" | "runs";

/** Views of the non-empty stretches of `bytes` between any of `words`, and of the words unless they are dropped. */
export function* piecesOf(bytes: Buffer, words: Buffer[], separators: Separators): IterableIterator<Buffer> {
  const nextWord = (from: number): number => {
    if (words.length === 1) return find(bytes, words[0], from, bytes.length);
    for (let at = from; at < bytes.length; at++) if (memberAfter(bytes, words, at) > 0) return at;
    return -1;
  };
  for (let from = 0; from < bytes.length; ) {
    const at = nextWord(from);
    let to = at < 0 ? bytes.length : at;
    if (at === from) {
      do to += memberAfter(bytes, words, to);
      while (separators === "runs" && memberAfter(bytes, words, to) > 0);
    }
    if (at !== from || separators !== "drop") yield view(bytes, from, to);
    from = to;
  }
}
