// Finds line ends: by the vector kernel where it can run and is worth it, else by plain JavaScript.
import { view } from "../../lib/bytes.js";
import { kernelFor } from "./kernel.js";
import { BYTES, CR_ENDS, CR_IS_DATA, MOST_ROWS, ROW, SPECIAL, TERMINATOR, UNITS } from "./rows.js";
import { type LineTerminator, searchDelimiter } from "./scan-delimiter.js";

/** Where the scans of all readers write their rows: in the kernel's memory, once there is a kernel. */
let rows: Int32Array = new Int32Array(0);

function put(row: number, bytes: number, units: number, special: number, terminatorLength: number): void {
  rows[row * ROW + BYTES] = bytes;
  rows[row * ROW + UNITS] = units;
  rows[row * ROW + SPECIAL] = special;
  rows[row * ROW + TERMINATOR] = terminatorLength;
}

const codeAt = (bytes: Buffer, at: number, unit: number): number => bytes[at] | (unit === 2 ? bytes[at + 1] << 8 : 0);
/** A CR as `codeAt` reads it. In UTF-16BE the LF begins with a zero, and so does the CR. */
const crOf = ({ terminator, crRule }: LineTerminator): number =>
  crRule === CR_IS_DATA ? -1 : terminator[0] === 0 ? 0x0d00 : 0x0d;

function scanPlain(bytes: Buffer, from: number, to: number, ending: LineTerminator): number {
  const { terminator, unit, crRule } = ending;
  const delimiter = codeAt(terminator, 0, unit);
  const cr = crOf(ending);
  let lines = 0;
  let units = 0;
  let special = 0;
  let at = from;
  for (let code = -2; at < to && lines < MOST_ROWS; ) {
    const isAfterCr = code === cr;
    code = unit === 1 ? bytes[at] : codeAt(bytes, at, unit);
    at += unit;
    units += unit === 2 || code < 0x80 ? 1 : code < 0xc0 ? 0 : code < 0xf0 ? 1 : 2;
    if (unit === 2 || code > 0x7f || (code === 0 && delimiter !== 0)) special++;
    const isLoneCr = code === cr && crRule === CR_ENDS && (at === to || codeAt(bytes, at, unit) !== delimiter);
    if (code === delimiter || isLoneCr) put(++lines, at - from, units, special, isAfterCr && !isLoneCr ? 2 : 1);
  }
  put(lines + 1, at - from, units, special, 0);
  return lines;
}

function fillRows(bytes: Buffer, from: number, to: number, atEof: boolean, ending: LineTerminator): number {
  const { terminator, unit } = ending;
  let end = to - ((to - from) & (unit - 1));
  if (!atEof && end > from && codeAt(bytes, end - unit, unit) === crOf(ending)) end -= unit;
  const kernel = terminator.length === 1 ? kernelFor(end - from) : undefined;
  if (kernel !== undefined) {
    rows = kernel.rows;
    kernel.memory.set(view(bytes, from, end));
    return kernel.scan(end - from, terminator[0], ending.crRule);
  }
  if (rows.length === 0) rows = new Int32Array((MOST_ROWS + 2) * ROW);
  return terminator.length > unit ? searchDelimiter(bytes, from, to, ending, put) : scanPlain(bytes, from, end, ending);
}

/**
 * The rows for `bytes[from, to)`, counted from `from` and good until the next scan. Row 0 is left free, one follows for
 * each line, and the last says where the scan stopped: before anything that may be half a terminator.
 */
export function scan(bytes: Buffer, from: number, to: number, atEof: boolean, ending: LineTerminator): Int32Array {
  const lines = fillRows(bytes, from, to, atEof, ending);
  return rows.subarray(0, (lines + 2) * ROW);
}
