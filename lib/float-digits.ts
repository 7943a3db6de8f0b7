// The digits of %f, %e and %g. `toFixed` will not do: it rounds ties up, stops at 100 places, and fails from 1e21.

/** `x` × 10^`shift`, rounded to a whole number with ties to even, in exact arithmetic. `x` is finite, and 0 or more. */
function scaled(x: number, shift: number): bigint {
  let whole = x;
  let denominator = 1n;
  for (; !Number.isInteger(whole); whole *= 2) denominator *= 2n;
  let numerator = BigInt(whole);
  if (shift >= 0) numerator *= 10n ** BigInt(shift);
  else denominator *= 10n ** BigInt(-shift);
  const quotient = numerator / denominator;
  const twiceRest = 2n * (numerator % denominator);
  const roundsUp = twiceRest > denominator || (twiceRest === denominator && quotient % 2n === 1n);
  return roundsUp ? quotient + 1n : quotient;
}

/** Puts the point before the last `places` digits. */
function withPoint(digits: bigint, places: number, keepPoint: boolean): string {
  const text = digits.toString().padStart(places + 1, "0");
  const point = text.length - places;
  return places > 0 || keepPoint ? `${text.slice(0, point)}.${text.slice(point)}` : text;
}

/** The power of ten of the first digit, once `x` is rounded to `places` digits after it. */
function exponentOf(x: number, places: number): number {
  if (x === 0) return 0;
  // The logarithm can be one too high, and rounding can add a digit.
  let exponent = Math.floor(Math.log10(x)) - 1;
  while (scaled(x, places - exponent).toString().length > places + 1) exponent++;
  return exponent;
}

export function fixed(x: number, places: number, keepPoint: boolean): string {
  return withPoint(scaled(x, places), places, keepPoint);
}

export function scientific(x: number, places: number, keepPoint: boolean): string {
  const exponent = exponentOf(x, places);
  const suffix = `e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  return withPoint(scaled(x, places - exponent), places, keepPoint) + suffix;
}

export function general(x: number, significant: number, keepZeros: boolean): string {
  const places = Math.max(significant, 1) - 1;
  const exponent = exponentOf(x, places);
  // Even with `#`, glibc drops the zeros when it is only rounding that takes a number out of the fixed form.
  if (exponent === places + 1 && BigInt(Math.floor(x)) < 10n ** BigInt(exponent)) return scientific(x, 0, keepZeros);
  const text = exponent < -4 || exponent > places ? scientific(x, places, true) : fixed(x, places - exponent, true);
  return keepZeros ? text : text.replace(/\.(\d*[1-9])?0*(?=e|$)/, (_, kept) => (kept ? `.${kept}` : ""));
}
