// This module finds line ends, with WebAssembly SIMD where that is available and worthwhile, and otherwise in
// JavaScript.
import { view } from "../../lib/bytes.js";
import { kernelFor } from "./kernel.js";
import { BYTES, CR_ENDS, CR_IS_DATA, MAX_ROWS, ROW_SIZE, SPECIAL, TERMINATOR, UNITS } from "./rows.js";
import { type LineTerminator, searchDelimiter } from "./scan-delimiter.js";

/**
 * `rows` is the scratch table that the scans of all readers write their line ends to. Once the WebAssembly scanner is
 * in use, the table is a view of its memory.
 */
let rows: Int32Array = new Int32Array(0);

function writeRow(row: number, bytes: number, units: number, special: number, terminatorLength: number): void {
  rows[row * ROW_SIZE + BYTES] = bytes;
  rows[row * ROW_SIZE + UNITS] = units;
  rows[row * ROW_SIZE + SPECIAL] = special;
  rows[row * ROW_SIZE + TERMINATOR] = terminatorLength;
}

const codeAt = (bytes: Buffer, at: number, unit: number): number => bytes[at] | (unit === 2 ? bytes[at + 1] << 8 : 0);
/**
 * Returns the value that `codeAt` reads for a CR, or -1 if CR has no special meaning. An LF that begins with a zero
 * byte shows that the input is UTF-16BE, in which the CR's bytes are swapped too.
 */
const crOf = ({ terminator, crRule }: LineTerminator): number =>
  crRule === CR_IS_DATA ? -1 : terminator[0] === 0 ? 0x0d00 : 0x0d;

function scanInJs(bytes: Buffer, from: number, to: number, lineEnd: LineTerminator): number {
  const { terminator, unit, crRule } = lineEnd;
  const delimiter = codeAt(terminator, 0, unit);
  const cr = crOf(lineEnd);
  let lines = 0;
  let units = 0;
  let special = 0;
  let at = from;
  for (let code = -2; at < to && lines < MAX_ROWS; ) {
    const isAfterCr = code === cr;
    code = unit === 1 ? bytes[at] : codeAt(bytes, at, unit);
    at += unit;
    units += unit === 2 || code < 0x80 ? 1 : code < 0xc0 ? 0 : code < 0xf0 ? 1 : 2;
    if (unit === 2 || code > 0x7f || (code === 0 && delimiter !== 0)) special++;
    const isLoneCr = code === cr && crRule === CR_ENDS && (at === to || codeAt(bytes, at, unit) !== delimiter);
    if (code === delimiter || isLoneCr) writeRow(++lines, at - from, units, special, isAfterCr && !isLoneCr ? 2 : 1);
  }
  writeRow(lines + 1, at - from, units, special, 0);
  return lines;
}

function fillRows(bytes: Buffer, from: number, to: number, atEof: boolean, lineEnd: LineTerminator): number {
  const { terminator, unit } = lineEnd;
  let end = to - ((to - from) & (unit - 1));
  if (!atEof && end > from && codeAt(bytes, end - unit, unit) === crOf(lineEnd)) end -= unit;
  const kernel = terminator.length === 1 ? kernelFor(end - from) : undefined;
  if (kernel !== undefined) {
    rows = kernel.rows;
    kernel.memory.set(view(bytes, from, end));
    return kernel.scan(end - from, terminator[0], lineEnd.crRule);
  }
  if (rows.length === 0) rows = new Int32Array((MAX_ROWS + 2) * ROW_SIZE);
  return terminator.length > unit
    ? searchDelimiter(bytes, from, to, lineEnd, writeRow)
    : scanInJs(bytes, from, end, lineEnd);
}

/**
 * Scans `bytes[from, to)` for line ends, and returns line index rows that are valid until the next scan. Positions are
 * relative to `from`. Row 0 is left for the caller, one row follows for each line, and the last row records where the
 * scan stopped, which is before any bytes that may be an incomplete terminator.
 */
export function scan(bytes: Buffer, from: number, to: number, atEof: boolean, lineEnd: LineTerminator): Int32Array {
  const lines = fillRows(bytes, from, to, atEof, lineEnd);
  return rows.subarray(0, (lines + 2) * ROW_SIZE);
}
