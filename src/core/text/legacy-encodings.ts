// Code pages and the East Asian encodings, by TextDecoder. Where its tables depart from the Encoding Standard, the
// text is put right, or else counts as invalid.
import { view } from "../../../lib/bytes.js";
import { textDecoder } from "../../../lib/encodings.js";
import type { Decoder } from "./types.js";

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

/** Characters that the standard never gives. They become U+FFFD, unless `RIGHT` knows better. */
const WRONG_TEXT: Record<string, RegExp> = {
  big5: /[\x80\u2593\ue000-\uf8ff]/g,
  "euc-jp": /[\x80-\x9f]/g,
  "euc-kr": /[\x80-\x9f\ue000-\uf8ff]/g,
  "koi8-u": /[╝╬]/g,
  "windows-874": /[\ue000-\uf8ff]/g,
  "windows-1253": /ª/g,
};
/** IBM's tables also rotate three control characters. */
const ROTATED = /[\x1a\x1c\x7f]/g;
const RIGHT: Record<string, string> = { "╝": "ў", "╬": "Ў", "▓": "￭", "\x1c": "\x1a", "\x7f": "\x1c", "\x1a": "\x7f" };

/** Bytes, as Latin-1, that begin a sequence which only Node's tables have. */
const WRONG_BYTES: Record<string, RegExp> = {
  "euc-jp": /\x8e(?=[\xe0-\xfe])|\x8f(?=\xf3)/g,
  // The line end is matched first. Looking behind from every byte would take quadratic time.
  "iso-2022-jp": /\x1b(?!\([BIJ]|\$[@B])|[\n\r](?<=\x1b(?:\$[@B]|\(I)[^\x1b\n\r]*[\n\r])/g,
};

/** A huge line goes through in parts: V8 aborts the process when one `replace` has tens of millions of matches. */
const PART = 2 ** 20;

/** A copy of `bytes` with 0xff, which is never valid, wherever `pattern` matches. */
function spoil(bytes: Buffer, pattern: RegExp): Buffer {
  const copy = Buffer.from(bytes);
  for (const { index } of bytes.toString("latin1").matchAll(pattern)) copy[index] = 0xff;
  return copy;
}

export function legacyDecoder(name: string): Decoder {
  // The standard has one decoder for these two.
  const label = name === "gbk" ? "gb18030" : name;
  const decoder = textDecoder(label);
  const wrong = decoder.decode(Uint8Array.of(0x1c)) === "\x1c" ? WRONG_TEXT[name] : ROTATED;
  const correct = (text: string): string => (wrong ? text.replace(wrong, (each) => RIGHT[each] ?? "\ufffd") : text);
  const lossy = (stored: Buffer, from: number, to: number, using = decoder): string => {
    const bytes = name in WRONG_BYTES ? spoil(view(stored, from, to), WRONG_BYTES[name]) : view(stored, from, to);
    let text = "";
    // Without `stream`, Node 20 decodes windows-1252 as Latin-1.
    for (let at = 0; at < bytes.length; at += PART)
      text += correct(using.decode(bytes.subarray(at, at + PART), { stream: true }));
    return text + correct(using.decode());
  };
  /** For each character that one byte stands for, that byte. */
  let byteOf: Map<string, number> | undefined;
  return {
    name,
    unit: 1,
    isSingleByte: !(name in LOWEST_TRAIL_BYTE),
    lossy,
    strict(bytes, from, to) {
      const text = lossy(bytes, from, to);
      if (!text.includes("\ufffd")) return text;
      try {
        // Only GB18030 can hold a real U+FFFD.
        return label === "gb18030" ? lossy(bytes, from, to, textDecoder(label, { fatal: true })) : null;
      } catch {
        return null;
      }
    },
    encode(text) {
      byteOf ??= new Map(Array.from({ length: 256 }, (_, byte) => [lossy(Buffer.of(byte), 0, 1), byte]));
      const table = byteOf;
      const bytes = Array.from(text, (character) => (character === "\ufffd" ? -1 : (table.get(character) ?? -1)));
      return bytes.includes(-1) ? null : Buffer.from(bytes);
    },
    isCutBy: (delimiter) =>
      name in LOWEST_TRAIL_BYTE && (delimiter[0] >= LOWEST_TRAIL_BYTE[name] || delimiter.some((byte) => byte > 0x7f)),
  };
}
