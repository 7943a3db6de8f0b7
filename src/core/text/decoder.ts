// This module has the decoders that turn UTF-8 and UTF-16 bytes into strings.
import { view } from "../../../lib/bytes.js";
import { isAscii, isUtf8, quickTranscode, textDecoder } from "../../../lib/encodings.js";
import type { Decoder } from "./types.js";

/** For fewer than `MIN_TRANSCODE_BYTES` bytes, the fixed cost of calling Node's `transcode` outweighs its speed. */
const MIN_TRANSCODE_BYTES = 256;

// `Buffer.toString` is a wrapper around Node's `latin1Slice`, `utf8Slice` and `ucs2Slice`. Calling them directly is
// quicker until V8 has optimised the code.
const { latin1Slice, utf8Slice, ucs2Slice } = Buffer.prototype;

export const ascii = (bytes: Buffer, from: number, to: number): string => latin1Slice.call(bytes, from, to);

export const UTF8: Decoder = {
  name: "utf-8",
  unit: 1,
  strict(bytes, from, to) {
    if (quickTranscode === undefined || to - from < MIN_TRANSCODE_BYTES) {
      const text = utf8Slice.call(bytes, from, to);
      return !text.includes("\ufffd") || isUtf8(view(bytes, from, to)) ? text : null;
    }
    const part = view(bytes, from, to);
    if (isAscii(part)) return ascii(bytes, from, to);
    return isUtf8(part) ? ucs2Slice.call(quickTranscode(part, "utf8", "utf16le")) : null;
  },
  lossy: (bytes, from, to) => utf8Slice.call(bytes, from, to),
  encode: (text) => Buffer.from(text),
  canMatchInside(delimiter) {
    const beginsMidway = (delimiter[0] & 0xc0) === 0x80;
    if (beginsMidway || delimiter[delimiter.length - 1] < 0x80) return beginsMidway;
    // To test whether the delimiter ends in mid-character, it is fed to a streaming TextDecoder. The decoder buffers an
    // incomplete character, and returns U+FFFD for it when flushed.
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
      // In UTF-16, an odd final byte after a high surrogate belongs to the same broken character, so the two become one
      // U+FFFD.
      const strayByte = (to - from) % 2 === 1 && !/[\ud800-\udbff]/.test(text.slice(-1));
      return text.toWellFormed() + (strayByte ? "\ufffd" : "");
    },
    encode: (text) => reorder(Buffer.from(text, "utf16le")),
    canMatchInside(delimiter) {
      return this.strict(delimiter, 0, delimiter.length) === null;
    },
  };
}

/** `UNICODE_DECODERS` has the decoders that a BOM can select. Any other encoding requires the `encoding` option. */
export const UNICODE_DECODERS: Record<string, Decoder> = {
  "utf-8": UTF8,
  "utf-16le": utf16("utf-16le"),
  "utf-16be": utf16("utf-16be"),
};
