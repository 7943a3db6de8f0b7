// The slow path: where one line lies, with every boundary case. The rule for a line that is too long is here.

import type { InputStash } from "./input-stash.js";
import type { LineIndex } from "./line-index.js";
import { CR_ENDS, ROW, TERMINATOR } from "./rows.js";
import { firstPossibleStart } from "./scan-delimiter.js";
import type { Line, LineFormat, PendingSkip, ResolvedFormat } from "./types.js";

/** The line at `row` of a filled index, after a mark of `bomLength` bytes; or `undefined` if none is in hand. */
export function measure(
  { store, head, tail, atEof, isLive }: InputStash,
  index: LineIndex,
  { row, bomLength }: { row: number; bomLength: number },
  { maxLineBytes, keepEnds }: LineFormat,
  resolved: ResolvedFormat,
): Line | undefined {
  const start = head + index.span(0, row);
  const scanned = head + index.span(0, row + 1);
  const from = start + bomLength;
  const line = (to: number, end: number, rest: PendingSkip): Line => {
    return { start, from, to, end, rest, isTooLong: to - from > maxLineBytes };
  };
  if (row < index.count)
    return line(scanned - index.rows[(row + 1) * ROW + TERMINATOR] * resolved.unit, scanned, "none");
  // After unread bytes were given back to a stream, fewer bytes than the mark has may be in hand.
  if (tail === start || tail < from) return undefined;
  if (atEof) return line(tail, tail, "none");
  // A scan leaves a whole code unit unread only if it is a CR, whose LF may follow.
  const endsInCr = resolved.crRule === CR_ENDS && Math.floor((tail - scanned) / resolved.unit) === 1;
  if (endsInCr && isLive && !keepEnds) return line(scanned, scanned + resolved.unit, "lf");
  if (tail - from <= maxLineBytes) return undefined;
  const textEnd = firstPossibleStart(store, scanned, tail, from + maxLineBytes, resolved);
  const unfinished = line(textEnd, textEnd, "line");
  return unfinished.isTooLong ? unfinished : undefined;
}

/** Whether a stash that holds no line end can only wait for more: it has not ended, and is within the limit. */
export const mustWait = ({ head, tail, atEof }: InputStash, format: LineFormat): boolean =>
  !atEof && tail - head <= format.maxLineBytes;

/** The row, up to `last`, before which no line comes near the limit, so that none needs measuring. */
export function surelyShortTo(index: LineIndex, first: number, last: number, { maxLineBytes }: LineFormat): number {
  if (index.span(first, last) <= maxLineBytes) return last;
  let row = first;
  // Only a little way, since this is asked again after each long line.
  while (row < Math.min(last, first + 256) && index.span(row, row + 1) <= maxLineBytes) row++;
  return row;
}
