// Bytes to strings, in every encoding.
import { view } from "../../../lib/bytes.js";
import { isAscii, isUtf8, quickTranscode, textDecoder } from "../../../lib/encodings.js";
import type { Decoder } from "./types.js";

/** Below this many bytes, the fixed cost of `transcode` outweighs its speed. */
const TRANSCODE_FROM = 256;

// `Buffer.toString` calls these. Calling them directly is quicker until V8 has optimised the code.
const { latin1Slice, utf8Slice, ucs2Slice } = Buffer.prototype;

export const ascii = (bytes: Buffer, from: number, to: number): string => latin1Slice.call(bytes, from, to);

export const UTF8: Decoder = {
  name: "utf-8",
  unit: 1,
  strict(bytes, from, to) {
    if (quickTranscode === undefined || to - from < TRANSCODE_FROM) {
      const text = utf8Slice.call(bytes, from, to);
      return !text.includes("\ufffd") || isUtf8(view(bytes, from, to)) ? text : null;
    }
    const part = view(bytes, from, to);
    if (isAscii(part)) return ascii(bytes, from, to);
    return isUtf8(part) ? ucs2Slice.call(quickTranscode(part, "utf8", "utf16le")) : null;
  },
  lossy: (bytes, from, to) => utf8Slice.call(bytes, from, to),
  encode: (text) => Buffer.from(text),
  isCutBy(delimiter) {
    const beginsMidway = (delimiter[0] & 0xc0) === 0x80;
    if (beginsMidway || delimiter[delimiter.length - 1] < 0x80) return beginsMidway;
    // A decoder holds back the start of a character, and gives U+FFFD for it at the end.
    const probe = textDecoder("utf-8");
    probe.decode(delimiter, { stream: true });
    return probe.decode() !== "";
  },
};

function utf16(name: "utf-16le" | "utf-16be"): Decoder {
  const reorder = (bytes: Buffer): Buffer => (name === "utf-16le" ? bytes : Buffer.from(bytes).swap16());
  const units = (bytes: Buffer, from: number, to: number): string =>
    reorder(view(bytes, from, to - ((to - from) % 2))).toString("utf16le");
  return {
    name,
    unit: 2,
    strict(bytes, from, to) {
      const text = units(bytes, from, to);
      return (to - from) % 2 === 0 && text.isWellFormed() ? text : null;
    },
    lossy(bytes, from, to) {
      const text = units(bytes, from, to);
      // One stray byte after the first half of a surrogate pair makes one broken character, not two.
      const strayByte = (to - from) % 2 === 1 && !/[\ud800-\udbff]/.test(text.slice(-1));
      return text.toWellFormed() + (strayByte ? "\ufffd" : "");
    },
    encode: (text) => reorder(Buffer.from(text, "utf16le")),
    isCutBy(delimiter) {
      return this.strict(delimiter, 0, delimiter.length) === null;
    },
  };
}

/** The encodings that a byte-order mark can choose. Only an option can choose another. */
export const UNICODE_DECODERS: Record<string, Decoder> = {
  "utf-8": UTF8,
  "utf-16le": utf16("utf-16le"),
  "utf-16be": utf16("utf-16be"),
};
