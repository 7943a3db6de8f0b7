// This module is the slow path for finding the bounds of one line. It handles every boundary case, such as a BOM or
// EOF, and decides whether a line exceeds `maxLineBytes`.

import type { InputStash } from "./input-stash.js";
import type { LineIndex } from "./line-index.js";
import { CR_ENDS, ROW_SIZE, TERMINATOR } from "./rows.js";
import { firstPossibleStart } from "./scan-delimiter.js";
import type { LineFormat, MeasuredLine, PendingSkip, ResolvedFormat } from "./types.js";

/**
 * Returns the bounds of the line at `row` of the line index, or `undefined` if no line can be returned from the
 * buffered bytes. The index must have been filled, and the line's text begins after a BOM of `bomLength` bytes.
 */
export function measure(
  { store, head, tail, atEof, isLive }: InputStash,
  index: LineIndex,
  { row, bomLength }: { row: number; bomLength: number },
  { maxLineBytes, keepEnds }: LineFormat,
  resolved: ResolvedFormat,
): MeasuredLine | undefined {
  const start = head + index.span(0, row);
  const scanned = head + index.span(0, row + 1);
  const from = start + bomLength;
  const line = (to: number, end: number, rest: PendingSkip): MeasuredLine => {
    return { start, from, to, end, rest, isTooLong: to - from > maxLineBytes };
  };
  if (row < index.count)
    return line(scanned - index.rows[(row + 1) * ROW_SIZE + TERMINATOR] * resolved.unit, scanned, "none");
  // After unread bytes have been pushed back into a stream, the stash may hold fewer bytes than the BOM's length.
  if (tail === start || tail < from) return undefined;
  if (atEof) return line(tail, tail, "none");
  // The scan for line ends leaves a whole code unit unscanned only if it is a final CR, whose LF may still arrive.
  const endsInCr = resolved.crRule === CR_ENDS && Math.floor((tail - scanned) / resolved.unit) === 1;
  if (endsInCr && isLive && !keepEnds) return line(scanned, scanned + resolved.unit, "lf");
  if (tail - from <= maxLineBytes) return undefined;
  const textEnd = firstPossibleStart(store, scanned, tail, from + maxLineBytes, resolved);
  const unfinished = line(textEnd, textEnd, "line");
  return unfinished.isTooLong ? unfinished : undefined;
}

/**
 * Returns whether a stash with no complete line needs more input: it is not at EOF, and is within the line length
 * limit.
 */
export const mustWait = ({ head, tail, atEof }: InputStash, format: LineFormat): boolean =>
  !atEof && tail - head <= format.maxLineBytes;

/**
 * Returns the row, up to `last`, before which every line is certainly within `maxLineBytes`, so that those lines need
 * no exact length check.
 */
export function shortLinesEnd(index: LineIndex, first: number, last: number, { maxLineBytes }: LineFormat): number {
  if (index.span(first, last) <= maxLineBytes) return last;
  let row = first;
  // The search for a long line looks at most 256 lines ahead, because it is repeated after each long line.
  while (row < Math.min(last, first + 256) && index.span(row, row + 1) <= maxLineBytes) row++;
  return row;
}
