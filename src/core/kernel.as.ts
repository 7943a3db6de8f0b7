// This module is the SIMD scanner for line ends. It is written in AssemblyScript, which the build compiles to
// WebAssembly. `scanInJs` in scan.ts is the JavaScript equivalent.
import { bits, CR, STEP } from "./lanes.as";
import { CR_ENDS, CR_IS_DATA, MAX_ROWS, ROW_SIZE, ROWS_ADDRESS } from "./rows";

export { bulkSkip } from "./bulk-skip.as";

const ROW_BYTES: i32 = 4 * ROW_SIZE;

function equal(a: v128, b: v128, c: v128, d: v128, to: v128): u64 {
  return bits(i8x16.eq(a, to), i8x16.eq(b, to), i8x16.eq(c, to), i8x16.eq(d, to));
}

/**
 * Returns a bit mask of the bytes in four vectors that are less than `byte`. The comparison is signed, so 0x80 is the
 * lowest value and 0xff is just below NUL.
 */
function below(a: v128, b: v128, c: v128, d: v128, byte: i8): u64 {
  const to = i8x16.splat(byte);
  return bits(i8x16.lt_s(a, to), i8x16.lt_s(b, to), i8x16.lt_s(c, to), i8x16.lt_s(d, to));
}

function count(mask: u64): i32 {
  return i32(popcnt(mask));
}

function writeRow(row: i32, bytes: i32, units: i32, special: i32, terminator: i32): void {
  store<i32>(row, bytes, 0);
  store<i32>(row, units, 4);
  store<i32>(row, special, 8);
  store<i32>(row, terminator, 12);
}

/** Scans the first `length` bytes of WebAssembly memory, writes a row for each line end, and returns the line count. */
export function scan(length: i32, delimiter: i32, crRule: i32): i32 {
  // The last 64-byte step of the scan reads past the input, so the input is padded with ASCII that is not the
  // delimiter.
  memory.fill(length, delimiter === 0x20 ? 0x21 : 0x20, STEP + 1);
  const wanted = i8x16.splat(i8(delimiter));
  // If CR is not part of any terminator, the scan compares with NUL instead of CR. That comparison changes nothing,
  // because a NUL takes the slower branch anyway.
  const cr = i8x16.splat(crRule === CR_IS_DATA ? 0 : CR);
  const full = ROWS_ADDRESS + MAX_ROWS * ROW_BYTES;
  let row = ROWS_ADDRESS;
  /** `surplus` is the number of bytes scanned so far, minus the number of UTF-16 code units that they decode to. */
  let surplus = 0;
  let special = 0;
  /** `afterCr` is 1 if the previous 64-byte step ended in a CR, so that a CRLF across two steps is recognised. */
  let afterCr: u64 = 0;

  for (let at = 0; at < length && row < full; at += STEP) {
    const a = v128.load(at, 0);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    let ends = equal(a, b, c, d, wanted);
    const hasSpecial = i8x16.lt_s(i8x16.min_s(i8x16.min_s(a, b), i8x16.min_s(c, d)), i8x16.splat(1));
    const hasCr = v128.or(v128.or(i8x16.eq(a, cr), i8x16.eq(b, cr)), v128.or(i8x16.eq(c, cr), i8x16.eq(d, cr)));

    if (afterCr === 0 && !v128.any_true(v128.or(hasSpecial, hasCr))) {
      for (; ends !== 0; ends &= ends - 1) {
        const end = at + i32(ctz(ends)) + 1;
        row += ROW_BYTES;
        writeRow(row, end, end - surplus, special, 1);
      }
    } else {
      const crs = crRule === CR_IS_DATA ? 0 : equal(a, b, c, d, cr);
      const crlfs = ends & ((crs << 1) | afterCr);
      afterCr = crs >> 63;
      if (crRule === CR_ENDS) ends |= crs & ~((ends >> 1) | (u64(load<u8>(at, STEP) === delimiter) << 63));
      const specials = below(a, b, c, d, 1) & ~(delimiter === 0 ? ends : 0);
      // In valid UTF-8, a continuation byte adds no UTF-16 code unit, and the lead byte of a four-byte sequence adds
      // two.
      const continuations = below(a, b, c, d, i8(0xc0));
      const longLeads = bits(a, b, c, d) & ~below(a, b, c, d, i8(0xf0));
      for (; ends !== 0; ends &= ends - 1) {
        const end = at + i32(ctz(ends)) + 1;
        const upTo = ends ^ (ends - 1);
        const units = end - surplus - count(continuations & upTo) + count(longLeads & upTo);
        row += ROW_BYTES;
        writeRow(row, end, units, special + count(specials & upTo), 1 + count(crlfs & ends & upTo));
      }
      surplus += count(continuations) - count(longLeads);
      special += count(specials);
    }
  }
  if (row < full) writeRow(row + ROW_BYTES, length, length - surplus, special, 0);
  else memory.copy(full + ROW_BYTES, full, ROW_BYTES);
  return min(MAX_ROWS, (row - ROWS_ADDRESS) / ROW_BYTES);
}
