// Bytes to strings, in every encoding. Does no I/O.
import { view } from "../lib/bytes.js";

const { isAscii, isUtf8, transcode } = process.getBuiltinModule("node:buffer");

export interface Decoder {
  readonly name: string;
  /** Bytes per code unit. */
  readonly unit: 1 | 2;
  /** `bytes[from, to)` as text, or `null` if they are not valid. */
  strict(bytes: Buffer, from: number, to: number): string | null;
  /** The same, with U+FFFD for what is not valid. */
  lossy(bytes: Buffer, from: number, to: number): string;
  /** A delimiter's bytes, or `null` if they cannot be had. */
  encode(text: string): Buffer | null;
  /** Whether a search for `delimiter` could match inside a character. */
  isCutBy(delimiter: Buffer): boolean;
}

/** Below this many bytes, one decoding call is cheaper than a check and a faster call. */
const SHORT_TEXT = 256;

export const UTF8: Decoder = {
  name: "utf-8",
  unit: 1,
  strict(bytes, from, to) {
    if (to - from < SHORT_TEXT) {
      const text = bytes.toString("utf8", from, to);
      if (!text.includes("\ufffd")) return text;
    }
    const part = view(bytes, from, to);
    if (isAscii(part)) return part.toString("latin1");
    // On Node 20, `transcode` is over three times as fast as V8's own UTF-8 decoder.
    return isUtf8(part) ? transcode(part, "utf8", "utf16le").toString("utf16le") : null;
  },
  lossy: (bytes, from, to) => bytes.toString("utf8", from, to),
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

/** For each multi-byte encoding, the lowest byte that can stand inside a character. */
const LOWEST_TRAIL_BYTE: Record<string, number> = {
  big5: 0x40,
  "euc-jp": 0x80,
  "euc-kr": 0x41,
  gb18030: 0x30,
  gbk: 0x30,
  "iso-2022-jp": 0x1b,
  shift_jis: 0x40,
};

/** TextDecoder's working buffer is a multiple of its input, so a huge line goes through in parts. */
const LEGACY_PART = 2 ** 24;

function legacy(name: string): Decoder {
  const decoder = new TextDecoder(name);
  const lossy = (bytes: Buffer, from: number, to: number, using = decoder): string => {
    let text = "";
    for (let at = from; at < to; at += LEGACY_PART) {
      // Without `stream`, Node 20 decodes windows-1252 as Latin-1.
      text += using.decode(view(bytes, at, Math.min(to, at + LEGACY_PART)), { stream: true });
    }
    return text + using.decode();
  };
  let singleBytes: string[] | undefined;
  return {
    name,
    unit: 1,
    lossy,
    strict(bytes, from, to) {
      const text = lossy(bytes, from, to);
      if (!text.includes("\ufffd")) return text;
      try {
        // GB18030 can hold a real U+FFFD.
        return lossy(bytes, from, to, new TextDecoder(name, { fatal: true }));
      } catch {
        return null;
      }
    },
    encode(text) {
      singleBytes ??= Array.from({ length: 256 }, (_, byte) => lossy(Buffer.of(byte), 0, 1));
      const table = singleBytes;
      const bytes = Array.from(text, (character) => (character === "\ufffd" ? -1 : table.indexOf(character)));
      return bytes.includes(-1) ? null : Buffer.from(bytes);
    },
    isCutBy: (delimiter) =>
      name in LOWEST_TRAIL_BYTE && (delimiter[0] >= LOWEST_TRAIL_BYTE[name] || !isAscii(delimiter)),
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
