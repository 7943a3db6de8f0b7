// The vector pass, in AssemblyScript. It is part of the kernel, and `passPlain` in pass.ts does the same in JavaScript.
// It works on the bytes at the start of memory. It reads a little past them, and ignores what it finds there.
import { bits, CR, STEP } from "./lanes.as";
import { CR_ENDS, HAS_HIT, IS_PLAIN, LINES, ROWS, WORDS } from "./rows";

/** The lanes at which three of a word's bytes are in place. In real text few lanes pass. */
function candidates(a: v128, b: v128, c: v128, first: v128, middle: v128, last: v128): v128 {
  return v128.and(v128.and(i8x16.eq(a, first), i8x16.eq(b, middle)), i8x16.eq(c, last));
}

/** Where the word first begins before `to`, or else `to`. */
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

/** One bit for each of the 16 bytes from `at` that ends a line. A CR just before `limit` may be half of a CRLF. */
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

/** Where the line that holds the byte at `hit` begins. */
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

/** -1 in each lane that is `here`, or is followed by `next`. */
function marks(bytes: v128, following: v128, here: v128, next: v128): v128 {
  return v128.or(i8x16.eq(bytes, here), i8x16.eq(following, next));
}

/** Stores how many lines there are before `to`, which is the end of one, and whether they are all plain. */
function count(to: i32, delimiter: i32, crRule: i32): void {
  // Where a CR ends a line, each LF is counted in the lane before its own, so that a CRLF counts once.
  const shift = i32(crRule === CR_ENDS);
  const here = i8x16.splat(shift ? CR : i8(delimiter));
  const next = i8x16.splat(i8(delimiter));
  let lines = shift & i32(to > 0 && load<u8>(0) === delimiter);
  let lowest = i8x16.splat(1);
  let at = 0;
  while (at + STEP < to) {
    let counts = i8x16.splat(0);
    // A lane counts up to 255, and gains up to 4 in a step.
    for (const stop = min(to - STEP, at + 63 * STEP); at < stop; at += STEP) {
      const a = v128.load(at, 0);
      const b = v128.load(at, 16);
      const c = v128.load(at, 32);
      const d = v128.load(at, 48);
      const on = at + shift;
      const low = i8x16.add(marks(a, v128.load(on, 0), here, next), marks(b, v128.load(on, 16), here, next));
      const high = i8x16.add(marks(c, v128.load(on, 32), here, next), marks(d, v128.load(on, 48), here, next));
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
  store<i32>(ROWS + 4 * LINES, lines);
  // Bytes are signed here, so those that are not ASCII are below NUL.
  store<i32>(ROWS + 4 * IS_PLAIN, i32(!v128.any_true(i8x16.lt_s(lowest, i8x16.splat(i8(delimiter !== 0))))));
}

/** How many of the first `length` bytes are whole lines before the first line with one of the words. */
export function pass(length: i32, delimiter: i32, crRule: i32, wordsLength: i32): i32 {
  let hit = length;
  for (let word = WORDS; word < WORDS + wordsLength; word += 1 + load<u8>(word)) {
    hit = find(word + 1, load<u8>(word), hit);
  }
  const end = startOfLine(hit, length, delimiter, crRule);
  store<i32>(ROWS + 4 * HAS_HIT, i32(hit < length));
  count(end, delimiter, crRule);
  return end;
}
