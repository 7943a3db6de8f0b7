// This AssemblyScript module has the SIMD helpers that the line scanner and the bulk skip share.

/** The SIMD loops process `STEP` bytes per iteration, as four 16-byte vectors. */
export const STEP: i32 = 64;
export const CR: i8 = 0x0d;

/** Returns a 64-bit mask made of the highest bit of each byte in four vectors. */
export function bits(a: v128, b: v128, c: v128, d: v128): u64 {
  const low: u32 = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high: u32 = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return u64(low) | (u64(high) << 32);
}
