import { sleep } from "../../lib/fd.js";
import { UTF8 } from "../core/text/decoder.js";
import type { ReaderSettings } from "../sources/options.js";
import { badArgument } from "../system/errors.js";
import { editFile } from "./edit-lines.js";
import { isConflict } from "./file-being-edited.js";
import { checkEditOptions, SET_LINE_OPTIONS, type SetLineOptions } from "./options.js";

const LONGEST_PAUSE_MS = 100;
/** Retries end after this much pausing. The attempts themselves do not count, so a busy machine gets as many. */
const TOTAL_PAUSE_MS = 3000;
/** No retry begins later than this, which matters for a huge file that keeps changing. */
const DEADLINE_MS = 30_000;

/** Runs `attempt` until no other writer comes first. The pauses are random, so that rivals do not collide again. */
function retryingConflicts(attempt: () => number): number {
  const deadline = Date.now() + DEADLINE_MS;
  for (let pausedMs = 0, longestMs = 4; ; longestMs = Math.min(2 * longestMs, LONGEST_PAUSE_MS)) {
    try {
      return attempt();
    } catch (error) {
      if (!isConflict(error) || pausedMs > TOTAL_PAUSE_MS || Date.now() > deadline) throw error;
    }
    const pauseMs = Math.random() * longestMs;
    sleep(pauseMs);
    pausedMs += pauseMs;
  }
}

function matcherOf(match: unknown): (line: string) => boolean {
  // An empty string is rejected because it would match every line, and so wipe out the file.
  if (typeof match === "string" && match !== "") return (line) => line.startsWith(match);
  // `search` is used because `test` would continue from the `lastIndex` of a /g pattern.
  if (Object.prototype.toString.call(match) === "[object RegExp]") return (line) => line.search(match as RegExp) >= 0;
  throw badArgument("match", "a non-empty string or a RegExp", match, "string");
}

function hasLineEnd(line: string, { delimiter, decoder = UTF8 }: ReaderSettings): boolean {
  if (delimiter === undefined) return /[\r\n]/.test(line);
  const end = typeof delimiter === "string" ? delimiter : decoder.lossy(delimiter, 0, delimiter.length);
  // The delimiter is appended before the search, because "a|" followed by the delimiter "||" would be read back as "a".
  return `${line}${end}`.indexOf(end) < line.length;
}

/**
 * Makes sure that a file contains `line`, and returns the number of lines that were changed or added. Each line that
 * matches is replaced. If no line matches, and `line` is not in the file yet, it is added at the end. A string `match`
 * is compared with the start of each line.
 *
 * @example
 * setLine(".env", "PORT=", "PORT=3000", { create: true });
 */
export function setLine(
  path: string | URL,
  match: string | RegExp,
  line: string,
  options?: SetLineOptions | null,
): number {
  const matches = matcherOf(match);
  const settings = checkEditOptions(options, SET_LINE_OPTIONS);
  if (typeof line !== "string" || hasLineEnd(line, settings.reading)) {
    throw badArgument("line", "a string with no line end in it", line, "string");
  }
  return retryingConflicts(() => {
    let isPresent = false;
    const edit = (old: string): string[] | undefined => {
      if (old !== line && !matches(old)) return undefined;
      isPresent = true;
      // An empty line in an array gets a line end, even as the last line. Without one, the next call would add it
      // again.
      return [line];
    };
    return editFile(path, edit, { ...settings, atEnd: () => (isPresent ? undefined : line) });
  });
}
