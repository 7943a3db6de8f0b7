// The vector search, in AssemblyScript. It is part of the kernel, and search.ts has its plain fallback.

/** The lanes at which three of the needle's bytes are in place. In real text few lanes pass. */
function candidates(at: i32, middleAt: i32, lastAt: i32, first: v128, middle: v128, last: v128): v128 {
  const ends = v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at + lastAt), last));
  return v128.and(ends, i8x16.eq(v128.load(at + middleAt), middle));
}

/** Memory holds `length` bytes and then the needle. Returns where the needle first stands in those bytes, or -1. */
export function search(length: i32, needleLength: i32): i32 {
  const lastAt = needleLength - 1;
  const middleAt = needleLength >> 1;
  const first = v128.load8_splat(length);
  const middle = v128.load8_splat(length + middleAt);
  const last = v128.load8_splat(length + lastAt);
  for (let at = 0; at < length; at += 32) {
    const low = candidates(at, middleAt, lastAt, first, middle, last);
    const high = candidates(at + 16, middleAt, lastAt, first, middle, last);
    if (!v128.any_true(v128.or(low, high))) continue;
    for (let lanes = i8x16.bitmask(low) | (i8x16.bitmask(high) << 16); lanes !== 0; lanes &= lanes - 1) {
      const found = at + ctz(lanes);
      if (found + needleLength > length) return -1;
      if (memory.compare(found, length, needleLength) === 0) return found;
    }
  }
  return -1;
}
