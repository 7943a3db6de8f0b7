// The words of `includes`: as bytes, to rule lines out, and as a test of a string, to be sure.

/** The usual searches may compare the whole word at every position, so they get no more of it than this. */
const LONGEST_NEEDLE = 64;
/** A pass goes over its bytes once for each word. This many fit well into the kernel's memory. */
const MOST_NEEDLES = 1000;

/** Bytes that the UTF-8 of every line with `text` holds. It is empty if no such bytes are known. */
function needleOf(text: string): Buffer {
  // Half of a surrogate pair matches in a string, but has no UTF-8.
  const [whole] = text.split(/\p{Surrogate}/u, 1);
  return Buffer.from(whole).subarray(0, LONGEST_NEEDLE);
}

/** The words as `passOver` takes them, or `undefined` if every line must be tested as a string. */
export function packWords(words: readonly string[]): Uint8Array | undefined {
  if (words.length > MOST_NEEDLES) return undefined;
  const needles = words.map(needleOf);
  if (needles.some((needle) => needle.length === 0)) return undefined;
  return Uint8Array.from(needles.flatMap((needle) => [needle.length, ...needle]));
}

/** A test that gives what `line.includes(text)` does. For a long text it is the search of Knuth, Morris and Pratt. */
function includesTest(text: string): (line: string) => boolean {
  if (text.length <= LONGEST_NEEDLE) return (line) => line.includes(text);
  /** For each number of units matched, how many of them still match after a mismatch. */
  const fallback = new Int32Array(text.length + 1);
  function matchedAfter(before: number, unit: number): number {
    let matched = before;
    while (matched > 0 && text.charCodeAt(matched) !== unit) matched = fallback[matched];
    return text.charCodeAt(matched) === unit ? matched + 1 : 0;
  }
  for (let at = 1; at < text.length; at++) fallback[at + 1] = matchedAfter(fallback[at], text.charCodeAt(at));
  const start = text.slice(0, LONGEST_NEEDLE);
  return (line) => {
    let matched = 0;
    for (let at = line.indexOf(start); at >= 0 && at < line.length && matched < text.length; at++) {
      matched = matchedAfter(matched, line.charCodeAt(at));
    }
    return matched === text.length;
  };
}

/** A test that gives what `words.some((word) => line.includes(word))` does, in time linear in the line. */
export function wordsTest(words: readonly string[]): (line: string) => boolean {
  if (words.length === 1) return includesTest(words[0]);
  const short = words.filter((word) => word.length <= LONGEST_NEEDLE);
  const long = words.filter((word) => word.length > LONGEST_NEEDLE).map(includesTest);
  return (line) => short.some((word) => line.includes(word)) || long.some((test) => test(line));
}
