// The slow path: where one line lies, with every boundary case. The rule for a line that is too long is here.
import type { LineIndex } from "./line-index.js";
import { CR_ENDS } from "./rows.js";
import { firstPossibleStart } from "./scan-word.js";
import type { Stash } from "./stash.js";
import type { Format, Line, PendingSkip, Syntax } from "./types.js";

export interface Cursor {
  /** The index's row at which the line begins. The index has been filled. */
  readonly row: number;
  /** The length of the byte-order mark, if this is the first line. */
  readonly markLength: number;
  readonly isLive: boolean;
}

/** The next line, or `undefined` if the bytes in hand hold none. */
export function measure(
  { store, head, tail, isEnded }: Stash,
  index: LineIndex,
  { row, markLength, isLive }: Cursor,
  { maxLineBytes, keepEnds }: Format,
  syntax: Syntax,
): Line | undefined {
  const start = head + index.span(0, row);
  const scanned = head + index.span(0, row + 1);
  const from = start + markLength;
  const line = (to: number, end: number, rest: PendingSkip): Line => {
    return { start, from, to, end, rest, isTooLong: to - from > maxLineBytes };
  };
  if (row < index.count) return line(scanned - index.terminatorAt(row + 1) * syntax.unit, scanned, "none");
  // A mark that was seen, and then given back to a stream, may not all be in hand again.
  if (tail === start || tail < from) return undefined;
  if (isEnded) return line(tail, tail, "none");
  // A scan leaves a whole code unit unread only if it is a CR, whose LF may follow.
  const endsInCr = syntax.crRule === CR_ENDS && tail - scanned === syntax.unit;
  if (endsInCr && isLive && !keepEnds) return line(scanned, tail, "lf");
  if (tail - from <= maxLineBytes) return undefined;
  const textEnd = firstPossibleStart(store, scanned, tail, from + maxLineBytes, syntax);
  const unfinished = line(textEnd, textEnd, "line");
  return unfinished.isTooLong ? unfinished : undefined;
}

/** The row, up to `last`, before which no line comes near the limit, so that none needs measuring. */
export function surelyShortTo(index: LineIndex, first: number, last: number, { maxLineBytes }: Format): number {
  if (index.span(first, last) <= maxLineBytes) return last;
  let row = first;
  // Only a little way, since this is asked again after each long line.
  while (row < Math.min(last, first + 256) && index.span(row, row + 1) <= maxLineBytes) row++;
  return row;
}
