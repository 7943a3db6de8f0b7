// This module finds delimiters that are longer than one code unit, using Node's native search. It writes the same line
// index rows as the other scanners.
import { find, view } from "../../lib/bytes.js";
import { isAscii } from "../../lib/encodings.js";
import { MAX_ROWS } from "./rows.js";

/** A `LineTerminator` describes the bytes that end a line in the input's encoding, and how a CR is treated. */
export interface LineTerminator {
  /** `terminator` holds the encoded bytes of the custom delimiter, or of an LF if there is no custom delimiter. */
  readonly terminator: Buffer;
  /** `unit` is the number of bytes per code unit: 2 when splitting UTF-16 text, and otherwise 1. */
  readonly unit: number;
  readonly crRule: number;
}

type RowWriter = (row: number, bytes: number, units: number, special: number, terminatorLength: number) => void;

/**
 * Writes a line index row for each match of the delimiter in `bytes[from, to)`, and returns the number of lines. The
 * code unit counts are correct only for UTF-16. Unless the whole range is ASCII with no NUL, every byte is counted as
 * special, so that no line is mistaken for plain ASCII.
 */
export function searchDelimiter(
  bytes: Buffer,
  from: number,
  to: number,
  { terminator, unit }: LineTerminator,
  writeRow: RowWriter,
): number {
  const window = view(bytes, from, to);
  const isPlain = unit === 1 && isAscii(window) && find(window, 0, 0, window.length) < 0;
  let lines = 0;
  let end = 0;
  for (let at = find(window, terminator, 0, window.length); at >= 0 && lines < MAX_ROWS; ) {
    if (at % unit === 0) {
      end = at + terminator.length;
      writeRow(++lines, end, end / unit, isPlain ? 0 : end, terminator.length / unit);
    }
    at = find(window, terminator, Math.max(end, at + 1), window.length);
  }
  if (lines < MAX_ROWS) end = Math.max(end, Math.ceil((window.length - terminator.length + 1) / unit) * unit);
  writeRow(lines + 1, end, end / unit, isPlain ? 0 : end, 0);
  return lines;
}

/**
 * Returns the first position at which a delimiter could begin whose remaining bytes, after `to`, have not been read
 * yet. The search stops once it is past the position `most`.
 */
export function firstPossibleStart(
  bytes: Buffer,
  from: number,
  to: number,
  most: number,
  lineEnd: LineTerminator,
): number {
  const { terminator, unit } = lineEnd;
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
