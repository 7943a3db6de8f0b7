// What the scan and the pass share, in AssemblyScript.

/** Both take this many bytes at a time, as four vectors. */
export const STEP: i32 = 64;
export const CR: i8 = 0x0d;

/** One bit for each of the 64 lanes: its highest. */
export function bits(a: v128, b: v128, c: v128, d: v128): u64 {
  const low: u32 = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high: u32 = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return u64(low) | (u64(high) << 32);
}
