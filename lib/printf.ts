// printf as glibc has it. The work is done in Latin-1 strings, one character a byte, so widths count bytes as in C.
import { isBytes, type Text } from "./bytes.js";
import { writeAll } from "./fd.js";
import { fixed, general, scientific } from "./float-digits.js";
import { btoa } from "./numbers.js";
import { type Char, charBytes, cText, type Like, like } from "./text.js";

export type PrintfArgument = number | bigint | Text | null;

interface Spec {
  /** The directive as written, for error messages. */
  readonly source: string;
  readonly flags: string;
  readonly width: number;
  /** Negative if there is none. */
  readonly precision: number;
  readonly length: string;
  readonly conversion: string;
}

const DIRECTIVE = /%([-0# +]*)(\*|\d+)?(?:\.(\*|\d*))?(hh|h|ll|l)?(.?)/gs;
const KNOWN = /^(?:(?:hh?|ll?)?[diuoxX]|l?[feg]|[csp%])$/;
const BITS: Record<string, number> = { hh: 8, h: 16, "": 32, l: 64, ll: 64 };
const BASES: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, p: 16 };
const FLOATS: Record<string, typeof fixed> = { f: fixed, e: scientific, g: general };

function latin1(text: Text): string {
  return Buffer.from(cText(text)).toString("latin1");
}

function wrongArgument(source: string, takes: string, value: unknown): TypeError {
  return new TypeError(`${source} takes ${takes}; got ${typeof value === "string" ? JSON.stringify(value) : value}`);
}

function integerOf(source: string, value: unknown): bigint {
  if (typeof value === "bigint" || Number.isInteger(value)) return BigInt(value as number);
  throw wrongArgument(source, "a whole number", value);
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

function formatInteger(spec: Spec, value: unknown): string {
  const { conversion, precision, flags } = spec;
  const isPointer = conversion === "p";
  const integer = integerOf(spec.source, isPointer ? (value ?? 0) : value);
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

function formatFloat(spec: Spec, value: unknown): string {
  if (typeof value !== "number") throw wrongArgument(spec.source, "a number", value);
  const sign = signOf(spec, value < 0 || Object.is(value, -0));
  if (!Number.isFinite(value)) return pad(spec, sign, Number.isNaN(value) ? "nan" : "inf");
  const precision = spec.precision < 0 ? 6 : spec.precision;
  return pad(spec, sign, FLOATS[spec.conversion](Math.abs(value), precision, spec.flags.includes("#")), true);
}

function formatText(spec: Spec, value: unknown): string {
  const most = spec.precision < 0 ? Infinity : spec.precision;
  if (value === null) return pad(spec, "", most < "(null)".length ? "" : "(null)");
  if (typeof value !== "string" && !isBytes(value)) throw wrongArgument(spec.source, "a string, bytes or null", value);
  return pad(spec, "", latin1(value).slice(0, most));
}

function formatOne(spec: Spec, value: unknown): string {
  if (spec.conversion === "c") return pad(spec, "", charBytes(value as Char).toString("latin1"));
  if (spec.conversion === "s") return formatText(spec, value);
  return spec.conversion in FLOATS ? formatFloat(spec, value) : formatInteger(spec, value);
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
    const next = (): unknown => {
      if (args[used] === undefined) throw new TypeError(`${source} has no argument: number ${used + 1} is missing`);
      return args[used++];
    };
    const size = (text: string): number => Number(text === "*" ? integerOf(source, next()) : text);
    const signedWidth = size(width);
    const spec: Spec = {
      source,
      flags: signedWidth < 0 ? `${flags}-` : flags,
      width: Math.abs(signedWidth),
      precision: size(precision),
      length,
      conversion,
    };
    return conversion === "%" ? "%" : formatOne(spec, next());
  };
  return Buffer.from(latin1(format).replace(DIRECTIVE, expand), "latin1");
}

/** The formatted text. Takes `%c %s %p %d %i %u %o %x %X %f %e %g %%`, flags, width, precision and `hh h l ll`. */
export function sprintf<T extends Text>(format: T, ...args: PrintfArgument[]): Like<T> {
  return like(format, render(format, args));
}

/** Writes the formatted text to `fd` in one piece, and returns the number of bytes. */
export function dprintf(fd: number, format: Text, ...args: PrintfArgument[]): number {
  return writeAll(fd, render(format, args));
}

/** `dprintf` to standard output. */
export function printf(format: Text, ...args: PrintfArgument[]): number {
  return dprintf(1, format, ...args);
}
