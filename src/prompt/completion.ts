// Decides what the Tab key does. Left to itself, readline would replace the typed text with the common prefix of the
// matches, even if that prefix is shorter than the text or ends in half a surrogate pair.
import type { CompleterResult } from "node:readline";
import { badArgument } from "../system/errors.js";
import { stripColours } from "./colours.js";
import type { PromptOptions } from "./options.js";

/**
 * Matches one character as a person sees it: a flag, or a code point with its accents, skin tone and joined emoji.
 * `Intl.Segmenter` would be exact, but it crashes builds of Node with small ICU (github.com/nodejs/node/issues/51752).
 */
const GRAPHEME = /\p{RI}{2}|.(?:\u200d.|[\p{M}\p{Emoji_Modifier}\u1160-\u11ff\u{e0020}-\u{e007f}])*/gsu;

/** Upper case is used for comparing, because the lower case of a Greek sigma depends on the letter after it. */
export const startsWithIgnoringCase = (text: string, prefix: string): boolean =>
  text.toUpperCase().startsWith(prefix.toUpperCase());

/** Whether `text` contains all the characters of `typed` in order. Case is ignored, and `text` may add accents. */
function keepsTyped(text: string, typed: string): boolean {
  const fold = (each: string): string[] => [...each.toUpperCase().normalize("NFD")];
  const wanted = fold(typed);
  let found = 0;
  for (const character of fold(text)) if (character === wanted[found]) found++;
  return found === wanted.length;
}

/** Returns the longest run of whole characters that all of `texts` start with. */
function commonPrefix(texts: string[]): string {
  const [first = [], ...others] = texts.map((text): string[] => text.match(GRAPHEME) ?? []);
  const end = first.findIndex((grapheme, at) => others.some((other) => other[at] !== grapheme));
  return (end < 0 ? first : first.slice(0, end)).join("");
}

/** Returns the candidates that match the end of `typed`, and the index in `typed` at which they start. */
function findMatches(candidates: string[], typed: string, isFiltered: boolean): { matches: string[]; start: number } {
  // A candidate can have several words, so each word of `typed` is tried as its start, from left to right.
  let start = 0;
  for (;;) {
    const tail = typed.slice(start);
    const matches = candidates.filter((candidate) => startsWithIgnoringCase(candidate, tail));
    if (matches.length > 0) return { matches, start };
    if (!tail.includes(" ")) break;
    start += tail.indexOf(" ") + 1;
  }
  // A `complete` function may have filtered the candidates in its own way, such as by a fuzzy search. They complete the
  // last word, unless they repeat the earlier words and so stand for the whole text.
  const matches = isFiltered ? candidates : [];
  const repeatsEarlierWords = matches.every((match) => ` ${match}`.includes(` ${typed.slice(0, start)}`));
  return { matches, start: repeatsEarlierWords ? 0 : start };
}

/** Runs the `complete` option on `typed`, the text before the cursor, and returns what readline's completer must. */
export function completeText(complete: NonNullable<PromptOptions["complete"]>, typed: string): CompleterResult {
  const given = typeof complete === "function" ? complete(typed) : complete;
  if (!Array.isArray(given)) throw badArgument("The result of complete", "an array of strings", given);
  const candidates = given.map((each) => stripColours(String(each))).filter((each) => each !== "");
  const { matches, start } = findMatches(candidates, typed, typeof complete === "function");
  const tail = typed.slice(start);
  const prefix = commonPrefix(matches);
  // Given a single completion, readline puts it in place of `tail`.
  if (prefix !== tail && keepsTyped(prefix, tail)) return [[prefix], tail];
  // Told that a whole match has been typed, readline leaves the line alone, and lists the matches at a second Tab.
  return [matches, matches[0] ?? ""];
}
