// `field` extracts one column of a line. It is faster than `split`, which spends most of its time making a string for
// every column.
import { badArgument } from "./system/errors.js";

/**
 * One RegExp skips at most this many words. A later word is reached in several steps, which bounds the number of
 * RegExps.
 */
const LONGEST_STEP = 32;
/** `steps[n]` is a cached RegExp that skips `n` words and the whitespace around them, which is faster than a loop. */
const steps: RegExp[] = [];

/** V8 stores a substring of this length or more as a view, which keeps its whole parent string in memory. */
const SHORTEST_VIEW = 13;

/**
 * `copyOf` returns `line.substring(start, end)` as a copy, so that keeping it does not keep the line's 8 KiB block in
 * memory.
 */
function copyOf(line: string, start: number, end: number): string {
  if (end - start < SHORTEST_VIEW) return line.substring(start, end);
  const joined = line[start] + line.substring(start + 1, end);
  // V8 flattens `joined` into a string of its own before it trims. `charCodeAt` would do so too, but from Node 22 the
  // optimiser removes that call.
  joined.trimEnd();
  return joined;
}

function isBlank(line: string, at: number): boolean {
  const code = line.charCodeAt(at);
  return code <= 0x20 && (code === 0x20 || code === 0x09 || code === 0x0d || code === 0x0a);
}

function word(line: string, index: number): string | undefined {
  let start = 0;
  for (let left = index; left > 0; left -= LONGEST_STEP) {
    const count = Math.min(left, LONGEST_STEP);
    steps[count] ??= new RegExp(`[ \t\r\n]*${"[^ \t\r\n]+[ \t\r\n]+".repeat(count)}`, "y");
    const step = steps[count];
    step.lastIndex = start;
    if (!step.test(line)) return undefined;
    start = step.lastIndex;
  }
  while (start < line.length && isBlank(line, start)) start++;
  let end = start;
  while (end < line.length && !isBlank(line, end)) end++;
  return end > start ? copyOf(line, start, end) : undefined;
}

function wordFromEnd(line: string, index: number): string | undefined {
  let start = line.length;
  let end = start;
  for (let left = index; left < 0; left++) {
    end = start;
    while (end > 0 && isBlank(line, end - 1)) end--;
    if (end === 0) return undefined;
    start = end;
    while (start > 0 && !isBlank(line, start - 1)) start--;
  }
  return copyOf(line, start, end);
}

function column(line: string, index: number, separator: string): string | undefined {
  let start = 0;
  for (let left = index; left > 0; left--) {
    const at = line.indexOf(separator, start);
    if (at < 0) return undefined;
    start = at + separator.length;
  }
  const end = line.indexOf(separator, start);
  return copyOf(line, start, end < 0 ? line.length : end);
}

/**
 * `columnFromEnd` counts the separators from the start of the line, as `split` does. A backward search would find the
 * separator "aa" at another place in "aaa".
 */
function columnFromEnd(line: string, index: number, separator: string): string | undefined {
  let count = 1;
  for (let at = line.indexOf(separator); at >= 0; at = line.indexOf(separator, at + separator.length)) count++;
  return count + index < 0 ? undefined : column(line, count + index, separator);
}

/**
 * Returns one column of `line`, or `undefined` if the line has too few. The first column is 0, and the last is -1. With
 * no `separator`, any run of spaces and tabs divides the columns, as in awk. `field` ignores quotes, so it is not a CSV
 * parser.
 *
 * @example
 * for (const line of inputLines()) if (field(line, 8) === "500") print(field(line, 0), field(line, -1, ","));
 */
export function field(line: string, index: number, separator?: string): string | undefined {
  if (typeof line !== "string") throw badArgument("line", "a string", line);
  if (!Number.isInteger(index)) throw badArgument("index", "an integer", index, "number");
  if (separator === undefined) return index < 0 ? wordFromEnd(line, index) : word(line, index);
  if (typeof separator !== "string" || separator === "") {
    throw badArgument("separator", "a non-empty string", separator, "string");
  }
  return index < 0 ? columnFromEnd(line, index, separator) : column(line, index, separator);
}
