// printf as glibc has it. The work is done in Latin-1 strings, one character a byte, so widths count bytes as in C.
import type { Text } from "./bytes.js";
import { checkFd, checkNumber, checkSize, checkText, isText, wrongType } from "./checks.js";
import { writeAll } from "./fd.js";
import { fixed, general, scientific } from "./float-digits.js";
import { btoa } from "./numbers.js";
import { type Char, charBytes, cText, type Like, like } from "./text.js";

export type PrintfArgument = number | bigint | Text | null;

interface Spec {
  readonly flags: string;
  readonly width: number;
  /** Negative if there is none. */
  readonly precision: number;
  readonly length: string;
  readonly conversion: string;
}

/** An argument, and what an error calls it. */
interface Argument {
  readonly name: string;
  readonly value: unknown;
}

const DIRECTIVE = /%([-0# +]*)(\*|\d+)?(?:\.(\*|\d*))?(hh|h|ll|l)?(.?)/gs;
const KNOWN = /^(?:(?:hh?|ll?)?[diuoxX]|l?[feg]|[csp%])$/;
const BITS: Record<string, number> = { hh: 8, h: 16, "": 32, l: 64, ll: 64 };
const BASES: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, p: 16 };
const FLOATS: Record<string, typeof fixed> = { f: fixed, e: scientific, g: general };

/** The longest string that V8 can make. */
const LONGEST_FIELD = 2 ** 29 - 24;

function latin1(text: Text): string {
  return Buffer.from(cText(text)).toString("latin1");
}

function integerOf({ name, value }: Argument): bigint {
  if (typeof value === "bigint" || Number.isInteger(value)) return BigInt(value as number);
  throw wrongType(name, "a whole number or a bigint", value);
}

/** Pads to the width: with spaces, or where that is allowed and asked for, with zeros after the prefix. */
function pad({ flags, width }: Spec, prefix: string, body: string, mayUseZeros = false): string {
  if (flags.includes("-")) return (prefix + body).padEnd(width);
  if (mayUseZeros && flags.includes("0")) return prefix + body.padStart(width - prefix.length, "0");
  return (prefix + body).padStart(width);
}

function signOf({ flags }: Spec, isNegative: boolean): string {
  if (isNegative) return "-";
  return ["+", " "].find((flag) => flags.includes(flag)) ?? "";
}

function formatInteger(spec: Spec, argument: Argument): string {
  const { conversion, precision, flags } = spec;
  const isPointer = conversion === "p";
  const integer = isPointer && argument.value === null ? 0n : integerOf(argument);
  if (isPointer && integer === 0n) return pad(spec, "", "(nil)");
  const signed = "di".includes(conversion);
  const text = btoa(integer, BASES[conversion], isPointer ? 64 : BITS[spec.length], signed, conversion === "X");
  let digits = text === "0" && precision === 0 ? "" : text.replace("-", "").padStart(precision, "0");
  let prefix = signed || isPointer ? signOf(spec, text.startsWith("-")) : "";
  if (isPointer) prefix += "0x";
  else if (flags.includes("#") && "xX".includes(conversion) && text !== "0") prefix = `0${conversion}`;
  else if (flags.includes("#") && conversion === "o" && !digits.startsWith("0")) digits = `0${digits}`;
  return pad(spec, prefix, digits, precision < 0);
}

function formatFloat(spec: Spec, argument: Argument): string {
  const value = checkNumber(argument.name, argument.value as number);
  const sign = signOf(spec, value < 0 || Object.is(value, -0));
  if (!Number.isFinite(value)) return pad(spec, sign, Number.isNaN(value) ? "nan" : "inf");
  const precision = spec.precision < 0 ? 6 : spec.precision;
  return pad(spec, sign, FLOATS[spec.conversion](Math.abs(value), precision, spec.flags.includes("#")), true);
}

function formatText(spec: Spec, { name, value }: Argument): string {
  const most = spec.precision < 0 ? Infinity : spec.precision;
  if (value === null) return pad(spec, "", most < "(null)".length ? "" : "(null)");
  if (!isText(value)) throw wrongType(name, "a string, a Uint8Array or null", value);
  return pad(spec, "", latin1(value).slice(0, most));
}

function formatOne(spec: Spec, argument: Argument): string {
  const { name, value } = argument;
  if (spec.conversion === "c") return pad(spec, "", charBytes(value as Char, name).toString("latin1"));
  if (spec.conversion === "s") return formatText(spec, argument);
  return spec.conversion in FLOATS ? formatFloat(spec, argument) : formatInteger(spec, argument);
}

function render(format: Text, args: PrintfArgument[]): Buffer {
  let used = 0;
  const expand = (
    source: string,
    flags: string,
    width = "0",
    precision = "-1",
    length = "",
    conversion = "",
  ): string => {
    if (!KNOWN.test(length + conversion)) throw new TypeError(`format has an unknown conversion: ${source}`);
    const next = (): Argument => {
      const name = `argument ${used + 1} (${source})`;
      if (args[used] === undefined) throw new TypeError(`${name} is missing`);
      return { name, value: args[used++] };
    };
    const size = (text: string): number => Number(text === "*" ? integerOf(next()) : text);
    const signedWidth = size(width);
    const spec: Spec = {
      flags: signedWidth < 0 ? `${flags}-` : flags,
      width: checkSize(`the width of ${source}`, Math.abs(signedWidth), LONGEST_FIELD),
      precision: size(precision),
      length,
      conversion,
    };
    if (spec.precision > 0 && !"cs%".includes(conversion)) {
      checkSize(`the precision of ${source}`, spec.precision, LONGEST_FIELD);
    }
    return conversion === "%" ? "%" : formatOne(spec, next());
  };
  return Buffer.from(latin1(checkText("format", format)).replace(DIRECTIVE, expand), "latin1");
}

/** The formatted text. Takes `%c %s %p %d %i %u %o %x %X %f %e %g %%`, flags, width, precision and `hh h l ll`. */
export function sprintf<T extends Text>(format: T, ...args: PrintfArgument[]): Like<T> {
  return like(format, render(format, args));
}

/** Writes the formatted text to `fd` in one piece, and returns the number of bytes. */
export function dprintf(fd: number, format: Text, ...args: PrintfArgument[]): number {
  return writeAll(checkFd(fd), render(format, args));
}

/** `dprintf` to standard output. */
export function printf(format: Text, ...args: PrintfArgument[]): number {
  return dprintf(1, format, ...args);
}
