// The range of numbers that `promptNumber` accepts, and the messages that describe that range to the user.
import { badArgument } from "../system/errors.js";

const DECIMAL = /^[+-]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
/** Matches a number with thousands separators, such as 25.000, 25,000, 25 000 or the Indian 2,50,000. */
const GROUPED_DIGITS = /^[+-]?[1-9]\d{0,2}(?:[.,_'’\s]\d{2,3})*[.,_'’\s]\d{3}$/;

/**
 * Whether a match of `DECIMAL` is a whole number. The digits decide, because `Number` rounds 1.00000000000000001 to 1.
 */
function isWhole([, whole, fraction = "", exponent = "0"]: RegExpExecArray): boolean {
  return !/[1-9]/.test((whole + fraction).slice(Math.max(whole.length + Number(exponent), 0)));
}

function describe(min: number, max: number, isInteger: boolean): string {
  const kind = isInteger ? "a whole number" : "a number";
  if (min === -Infinity) return max === Infinity ? kind : `${kind}, ${max} or less`;
  return max === Infinity ? `${kind}, ${min} or more` : `${kind} from ${min} to ${max}`;
}

export class PromptNumberRange {
  /** The bounds that are enforced. For whole numbers, they are narrowed to the range of safe integers. */
  readonly #min: number;
  readonly #max: number;
  readonly #isInteger: boolean;
  readonly #description: string;

  constructor(min: number = -Infinity, max: number = Infinity, isInteger = false) {
    for (const [name, bound] of Object.entries({ min, max })) {
      if (typeof bound !== "number" || Number.isNaN(bound)) throw badArgument(name, "a number", bound, "number");
    }
    const largest = isInteger ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
    this.#min = Math.max(isInteger ? Math.ceil(min) : min, -largest);
    this.#max = Math.min(isInteger ? Math.floor(max) : max, largest);
    this.#isInteger = isInteger;
    this.#description = describe(min, max, isInteger);
    if (this.#min <= this.#max) return;
    throw badArgument("max", `high enough to leave ${describe(min, Infinity, isInteger)}`, max, "number");
  }

  /** Throws unless `value` is in the range. `name` is the name of the argument, for the error message. */
  check(name: string, value: unknown): void {
    if (!this.#includes(value)) throw badArgument(name, this.#description, value, "number");
  }

  parse(text: string): number {
    // In many countries 25.000 means twenty-five thousand, so it must not be accepted as 25.
    if (this.#isInteger && GROUPED_DIGITS.test(text)) {
      throw new Error(`Enter ${this.#description}. Leave out thousands separators.`);
    }
    const digits = DECIMAL.exec(text);
    // Adding 0 turns -0 into 0.
    const value = digits === null || (this.#isInteger && !isWhole(digits)) ? Number.NaN : Number(text) + 0;
    if (this.#includes(value)) return value;
    const isTooLong = this.#isInteger && Math.abs(value) > Number.MAX_SAFE_INTEGER;
    throw new Error(`Enter ${isTooLong ? describe(this.#min, this.#max, true) : this.#description}.`);
  }

  #includes(value: unknown): boolean {
    if (typeof value !== "number" || (this.#isInteger && !Number.isInteger(value))) return false;
    return value >= this.#min && value <= this.#max;
  }
}
