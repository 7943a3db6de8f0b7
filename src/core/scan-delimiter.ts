// Delimiters of several code units. They fill the same rows, by Node's native search.
import { find, view } from "../../lib/bytes.js";
import { isAscii } from "../../lib/encodings.js";
import { MOST_ROWS } from "./rows.js";

/** What ends a line, as stored. */
export interface LineTerminator {
  /** The delimiter, or an LF. */
  readonly terminator: Buffer;
  /** Bytes per code unit. */
  readonly unit: number;
  readonly crRule: number;
}

type Put = (row: number, bytes: number, units: number, special: number, terminatorLength: number) => void;

/** Units are counted only in UTF-16. Elsewhere, unless the window is plain ASCII, every byte counts as special. */
export function searchDelimiter(
  bytes: Buffer,
  from: number,
  to: number,
  { terminator, unit }: LineTerminator,
  put: Put,
): number {
  const window = view(bytes, from, to);
  const isPlain = unit === 1 && isAscii(window) && find(window, 0, 0, window.length) < 0;
  let lines = 0;
  let end = 0;
  for (let at = find(window, terminator, 0, window.length); at >= 0 && lines < MOST_ROWS; ) {
    if (at % unit === 0) {
      end = at + terminator.length;
      put(++lines, end, end / unit, isPlain ? 0 : end, terminator.length / unit);
    }
    at = find(window, terminator, Math.max(end, at + 1), window.length);
  }
  if (lines < MOST_ROWS) end = Math.max(end, Math.ceil((window.length - terminator.length + 1) / unit) * unit);
  put(lines + 1, end, end / unit, isPlain ? 0 : end, 0);
  return lines;
}

/** Where a delimiter that is cut off at `to` could begin. The search gives up once it is past `most`. */
export function firstPossibleStart(
  bytes: Buffer,
  from: number,
  to: number,
  most: number,
  ending: LineTerminator,
): number {
  const { terminator, unit } = ending;
  let at = from;
  while (
    terminator.length > unit &&
    at <= most &&
    at + unit <= to &&
    bytes.compare(terminator, 0, to - at, at, to) !== 0
  )
    at += unit;
  return at;
}
