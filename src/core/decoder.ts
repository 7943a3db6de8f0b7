// Bytes to strings, in every encoding. Does no I/O.
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { legacy } from "./legacy.js";
import { UNITS } from "./rows.js";

const { isAscii, isUtf8, transcode } = builtin("node:buffer");

export interface Decoder {
  readonly name: string;
  /** Bytes per code unit. */
  readonly unit: 1 | 2;
  /** The line index's column for positions in the text, if it has one. */
  readonly column: number | undefined;
  /** `bytes[from, to)` as text, or `null` if they are not valid. */
  strict(bytes: Buffer, from: number, to: number): string | null;
  /** The same, with U+FFFD for what is not valid. */
  lossy(bytes: Buffer, from: number, to: number): string;
  /** A delimiter's bytes, or `null` if they cannot be had. */
  encode(text: string): Buffer | null;
  /** Whether a search for `delimiter` could match inside a character. */
  isCutBy(delimiter: Buffer): boolean;
}

/** Before Node 24, `transcode` is several times as fast as V8's decoder from this many bytes on. Builds without ICU lack it. */
const TRANSCODE_FROM = transcode === undefined || Number.parseInt(process.versions.node, 10) >= 24 ? Infinity : 256;

// What `toString` calls in the end. Going there directly spares the compiler several functions while it warms up.
const { latin1Slice, utf8Slice, ucs2Slice } = Buffer.prototype;

export const ascii = (bytes: Buffer, from: number, to: number): string => latin1Slice.call(bytes, from, to);

export const UTF8: Decoder = {
  name: "utf-8",
  unit: 1,
  column: UNITS,
  strict(bytes, from, to) {
    if (to - from < TRANSCODE_FROM) {
      const text = utf8Slice.call(bytes, from, to);
      return !text.includes("\ufffd") || isUtf8(view(bytes, from, to)) ? text : null;
    }
    const part = view(bytes, from, to);
    if (isAscii(part)) return ascii(bytes, from, to);
    return isUtf8(part) ? ucs2Slice.call(transcode(part, "utf8", "utf16le")) : null;
  },
  lossy: (bytes, from, to) => utf8Slice.call(bytes, from, to),
  encode: (text) => Buffer.from(text),
  isCutBy(delimiter) {
    const probe = new TextDecoder();
    probe.decode(delimiter, { stream: true });
    const endsMidway = probe.decode() !== "";
    return endsMidway || (delimiter[0] & 0xc0) === 0x80;
  },
};

function utf16(name: "utf-16le" | "utf-16be"): Decoder {
  const reorder = (bytes: Buffer): Buffer => (name === "utf-16le" ? bytes : Buffer.from(bytes).swap16());
  const units = (bytes: Buffer, from: number, to: number): string =>
    reorder(view(bytes, from, to - ((to - from) % 2))).toString("utf16le");
  return {
    name,
    unit: 2,
    column: UNITS,
    strict(bytes, from, to) {
      const text = units(bytes, from, to);
      return (to - from) % 2 === 0 && text.isWellFormed() ? text : null;
    },
    lossy(bytes, from, to) {
      const text = units(bytes, from, to);
      // Half a unit after half a pair is one broken character, not two.
      const strayByte = (to - from) % 2 === 1 && !/[\ud800-\udbff]/.test(text.slice(-1));
      return text.toWellFormed() + (strayByte ? "\ufffd" : "");
    },
    encode: (text) => reorder(Buffer.from(text, "utf16le")),
    isCutBy(delimiter) {
      return this.strict(delimiter, 0, delimiter.length) === null;
    },
  };
}

const decoders = new Map([UTF8, utf16("utf-16le"), utf16("utf-16be")].map((decoder) => [decoder.name, decoder]));

/** Throws if `TextDecoder` does not know the label. */
export function decoderFor(label: string): Decoder {
  const name = decoders.has(label) ? label : new TextDecoder(label).encoding;
  const decoder = decoders.get(name) ?? legacy(name);
  decoders.set(name, decoder);
  return decoder;
}
