// This AssemblyScript module is the SIMD version of the bulk skip, which counts lines and searches for strings without
// indexing the lines. `bulkSkipInJs` in bulk-skip.ts is the JavaScript equivalent. The input is at the start of the
// WebAssembly memory. The code reads a little past the input, and ignores what it finds there.
import { bits, CR, STEP } from "./lanes.as";
import { CR_ENDS, HAS_HIT, IS_PLAIN, LINES, ROWS_ADDRESS, WORDS_ADDRESS } from "./rows";

/**
 * Returns the vector lanes at which a search string's first, middle and last bytes all match. In real text few
 * positions pass this test, so few need a full comparison.
 */
function candidates(a: v128, b: v128, c: v128, first: v128, middle: v128, last: v128): v128 {
  return v128.and(v128.and(i8x16.eq(a, first), i8x16.eq(b, middle)), i8x16.eq(c, last));
}

/** Returns the position of the search string's first occurrence that begins before `to`, or `to` if there is none. */
function find(word: i32, wordLength: i32, to: i32): i32 {
  const middleAt = wordLength >> 1;
  const lastAt = wordLength - 1;
  const first = v128.load8_splat(word);
  const middle = v128.load8_splat(word + middleAt);
  const last = v128.load8_splat(word + lastAt);
  for (let at = 0; at < to; at += STEP) {
    const mid = at + middleAt;
    const end = at + lastAt;
    const a = candidates(v128.load(at, 0), v128.load(mid, 0), v128.load(end, 0), first, middle, last);
    const b = candidates(v128.load(at, 16), v128.load(mid, 16), v128.load(end, 16), first, middle, last);
    const c = candidates(v128.load(at, 32), v128.load(mid, 32), v128.load(end, 32), first, middle, last);
    const d = candidates(v128.load(at, 48), v128.load(mid, 48), v128.load(end, 48), first, middle, last);
    if (!v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    for (let lanes = bits(a, b, c, d); lanes !== 0; lanes &= lanes - 1) {
      const found = at + i32(ctz(lanes));
      if (memory.compare(found, word, wordLength) === 0) return min(found, to);
    }
  }
  return to;
}

/**
 * Returns a bit mask of the line ends among the 16 bytes from `at`. A CR just before `limit` does not count, because it
 * may be the first half of a CRLF.
 */
function endsAt(at: i32, limit: i32, delimiter: i32, crRule: i32): i32 {
  const wanted = i8x16.splat(i8(delimiter));
  const ends = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
  if (crRule !== CR_ENDS) return ends;
  const loneCrs = v128.andnot(i8x16.eq(v128.load(at), i8x16.splat(CR)), i8x16.eq(v128.load(at, 1), wanted));
  return ends | (i8x16.bitmask(loneCrs) & lowBits(limit - 1 - at));
}

function lowBits(count: i32): i32 {
  return (1 << min(count, 16)) - 1;
}

/** Returns the start position of the line that contains the byte at `hit`. */
function startOfLine(hit: i32, limit: i32, delimiter: i32, crRule: i32): i32 {
  for (let end = hit; end > 0; end -= 16) {
    const at = max(0, end - 16);
    const ends = endsAt(at, limit, delimiter, crRule) & lowBits(end - at);
    if (ends !== 0) return at + 32 - clz(ends);
  }
  return 0;
}

function sum(counts: v128): i32 {
  const four = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts));
  const low = i32x4.extract_lane(four, 0) + i32x4.extract_lane(four, 1);
  return low + i32x4.extract_lane(four, 2) + i32x4.extract_lane(four, 3);
}

/** Returns a vector with -1 in each lane whose byte equals `here`, or whose following byte equals `next`. */
function matchEither(bytes: v128, following: v128, here: v128, next: v128): v128 {
  return v128.or(i8x16.eq(bytes, here), i8x16.eq(following, next));
}

/**
 * Counts the lines before `to`, which must be a line end. The count is written to WebAssembly memory, with a flag that
 * says whether the lines are all ASCII with no NUL.
 */
function count(to: i32, delimiter: i32, crRule: i32): void {
  // When a lone CR also ends a line, each LF is counted at the position before its own, so that a CRLF counts once.
  const shift = i32(crRule === CR_ENDS);
  const here = i8x16.splat(shift ? CR : i8(delimiter));
  const next = i8x16.splat(i8(delimiter));
  let lines = shift & i32(to > 0 && load<u8>(0) === delimiter);
  let lowest = i8x16.splat(1);
  let at = 0;
  while (at + STEP < to) {
    let counts = i8x16.splat(0);
    // An 8-bit lane counts up to 255 and gains up to 4 per step, so the lanes are summed every 63 steps to avoid
    // overflow.
    for (const stop = min(to - STEP, at + 63 * STEP); at < stop; at += STEP) {
      const a = v128.load(at, 0);
      const b = v128.load(at, 16);
      const c = v128.load(at, 32);
      const d = v128.load(at, 48);
      const on = at + shift;
      const low = i8x16.add(
        matchEither(a, v128.load(on, 0), here, next),
        matchEither(b, v128.load(on, 16), here, next),
      );
      const high = i8x16.add(
        matchEither(c, v128.load(on, 32), here, next),
        matchEither(d, v128.load(on, 48), here, next),
      );
      counts = i8x16.sub(counts, i8x16.add(low, high));
      lowest = i8x16.min_s(lowest, i8x16.min_s(i8x16.min_s(a, b), i8x16.min_s(c, d)));
    }
    lines += sum(counts);
  }
  for (; at < to; at++) {
    const isBeforeEnd = at + shift < to && load<u8>(at + shift) === delimiter;
    lines += i32(isBeforeEnd || (shift && load<i8>(at) === CR));
    lowest = i8x16.min_s(lowest, v128.load8_splat(at));
  }
  store<i32>(ROWS_ADDRESS + 4 * LINES, lines);
  // The SIMD comparison treats bytes as signed, so non-ASCII bytes are negative, and one minimum finds both them and
  // NUL.
  store<i32>(ROWS_ADDRESS + 4 * IS_PLAIN, i32(!v128.any_true(i8x16.lt_s(lowest, i8x16.splat(i8(delimiter !== 0))))));
}

/**
 * Returns how many of the first `length` bytes can be skipped: the complete lines before the first line that contains
 * one of the search strings.
 */
export function bulkSkip(length: i32, delimiter: i32, crRule: i32, wordsLength: i32): i32 {
  let hit = length;
  for (let word = WORDS_ADDRESS; word < WORDS_ADDRESS + wordsLength; word += 1 + load<u8>(word)) {
    hit = find(word + 1, load<u8>(word), hit);
  }
  const end = startOfLine(hit, length, delimiter, crRule);
  store<i32>(ROWS_ADDRESS + 4 * HAS_HIT, i32(hit < length));
  count(end, delimiter, crRule);
  return end;
}
