// This module prepares the search strings of the `includes` option in two forms: as bytes, to rule lines out without
// decoding them, and as a predicate on a decoded line, to confirm a match.

/**
 * A naive substring search may compare the whole search string at every position. To bound that cost, such a search is
 * given at most `MAX_NEEDLE_LENGTH` bytes or code units of the string.
 */
const MAX_NEEDLE_LENGTH = 64;
/**
 * `MAX_NEEDLES` limits the number of search strings in a bulk skip, which searches its bytes once for each string. This
 * number of strings fits easily into the WebAssembly memory.
 */
const MAX_NEEDLES = 1000;

/** Returns bytes that must occur in the UTF-8 of any line that contains `text`, or no bytes if none are known. */
function needleOf(text: string): Buffer {
  // A lone surrogate can match in a string but has no UTF-8 encoding, so only the text before it is searched for.
  const [whole] = text.split(/\p{Surrogate}/u, 1);
  return Buffer.from(whole).subarray(0, MAX_NEEDLE_LENGTH);
}

/**
 * Packs the search strings into one array for a bulk skip, each as a length byte followed by its bytes. Returns
 * `undefined` if a byte search is not possible, so that every line must be decoded and tested.
 */
export function packWords(words: readonly string[]): Uint8Array | undefined {
  if (words.length > MAX_NEEDLES) return undefined;
  const needles = words.map(needleOf);
  if (needles.some((needle) => needle.length === 0)) return undefined;
  return Uint8Array.from(needles.flatMap((needle) => [needle.length, ...needle]));
}

/**
 * Returns a predicate that is equivalent to `line.includes(text)`. For a long `text`, the predicate uses the
 * Knuth-Morris-Pratt algorithm, which takes linear time.
 */
function includesTest(text: string): (line: string) => boolean {
  if (text.length <= MAX_NEEDLE_LENGTH) return (line) => line.includes(text);
  /**
   * `fallback` is the Knuth-Morris-Pratt failure table: after `n` code units have matched, `fallback[n]` of them still
   * match following a mismatch.
   */
  const fallback = new Int32Array(text.length + 1);
  function matchedAfter(before: number, unit: number): number {
    let matched = before;
    while (matched > 0 && text.charCodeAt(matched) !== unit) matched = fallback[matched];
    return text.charCodeAt(matched) === unit ? matched + 1 : 0;
  }
  for (let at = 1; at < text.length; at++) fallback[at + 1] = matchedAfter(fallback[at], text.charCodeAt(at));
  const start = text.slice(0, MAX_NEEDLE_LENGTH);
  return (line) => {
    let matched = 0;
    for (let at = line.indexOf(start); at >= 0 && at < line.length && matched < text.length; at++) {
      matched = matchedAfter(matched, line.charCodeAt(at));
    }
    return matched === text.length;
  };
}

/** Returns a predicate that tests whether a line contains any of `words`, in time linear in the line's length. */
export function wordsTest(words: readonly string[]): (line: string) => boolean {
  if (words.length === 1) return includesTest(words[0]);
  const short = words.filter((word) => word.length <= MAX_NEEDLE_LENGTH);
  const long = words.filter((word) => word.length > MAX_NEEDLE_LENGTH).map(includesTest);
  return (line) => short.some((word) => line.includes(word)) || long.some((test) => test(line));
}
