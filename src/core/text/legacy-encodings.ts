// This module decodes single-byte code pages and the East Asian encodings with TextDecoder. Where Node's tables differ
// from the WHATWG Encoding Standard, the text is corrected, or else treated as invalid.
import { view } from "../../../lib/bytes.js";
import { textDecoder } from "../../../lib/encodings.js";
import type { Decoder } from "./types.js";

/** `LOWEST_TRAIL_BYTE` maps each multi-byte encoding to the lowest byte that can occur inside a character. */
const LOWEST_TRAIL_BYTE: Record<string, number> = {
  big5: 0x40,
  "euc-jp": 0x80,
  "euc-kr": 0x41,
  gb18030: 0x30,
  gbk: 0x30,
  "iso-2022-jp": 0x1b,
  shift_jis: 0x40,
};

/**
 * `NONSTANDARD_CHARACTERS` matches, for each encoding, the characters that Node's decoder produces but the Encoding
 * Standard does not. Each is replaced by its entry in `CORRECTIONS`, or else by U+FFFD.
 */
const NONSTANDARD_CHARACTERS: Record<string, RegExp> = {
  big5: /[\x80\u2593\ue000-\uf8ff]/g,
  "euc-jp": /[\x80-\x9f]/g,
  "euc-kr": /[\x80-\x9f\ue000-\uf8ff]/g,
  "koi8-u": /[╝╬]/g,
  "windows-874": /[\ue000-\uf8ff]/g,
  "windows-1253": /ª/g,
};
/** Node's decoders that use IBM's tables mix up the three control characters 0x1a, 0x1c and 0x7f. */
const SWAPPED_CONTROLS = /[\x1a\x1c\x7f]/g;
const CORRECTIONS: Record<string, string> = {
  "╝": "ў",
  "╬": "Ў",
  "▓": "￭",
  "\x1c": "\x1a",
  "\x7f": "\x1c",
  "\x1a": "\x7f",
};

/**
 * `NONSTANDARD_BYTES` matches the first byte of each sequence that Node's decoder accepts but the Encoding Standard
 * rejects. The patterns are applied to the bytes read as Latin-1.
 */
const NONSTANDARD_BYTES: Record<string, RegExp> = {
  "euc-jp": /\x8e(?=[\xe0-\xfe])|\x8f(?=\xf3)/g,
  // The ISO-2022-JP pattern matches a line end before it looks behind for an escape sequence, because a lookbehind from
  // every byte would take quadratic time.
  "iso-2022-jp": /\x1b(?!\([BIJ]|\$[@B])|[\n\r](?<=\x1b(?:\$[@B]|\(I)[^\x1b\n\r]*[\n\r])/g,
};

/**
 * A huge line is decoded in chunks of `CHUNK_BYTES`, because V8 aborts the process when one `replace` call has tens of
 * millions of matches.
 */
const CHUNK_BYTES = 2 ** 20;

/**
 * Returns a copy of `bytes` with the invalid byte 0xff wherever `pattern` matches, so that the decoder rejects those
 * bytes.
 */
function invalidate(bytes: Buffer, pattern: RegExp): Buffer {
  const copy = Buffer.from(bytes);
  for (const { index } of bytes.toString("latin1").matchAll(pattern)) copy[index] = 0xff;
  return copy;
}

export function legacyDecoder(name: string): Decoder {
  // The WHATWG Encoding Standard uses the GB18030 decoder for GBK too.
  const label = name === "gbk" ? "gb18030" : name;
  const decoder = textDecoder(label);
  const wrong = decoder.decode(Uint8Array.of(0x1c)) === "\x1c" ? NONSTANDARD_CHARACTERS[name] : SWAPPED_CONTROLS;
  const correct = (text: string): string =>
    wrong ? text.replace(wrong, (each) => CORRECTIONS[each] ?? "\ufffd") : text;
  const lossy = (stored: Buffer, from: number, to: number, using = decoder): string => {
    const bytes =
      name in NONSTANDARD_BYTES ? invalidate(view(stored, from, to), NONSTANDARD_BYTES[name]) : view(stored, from, to);
    let text = "";
    // Without the `stream` option, TextDecoder in Node 20 wrongly decodes windows-1252 as Latin-1.
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
      text += correct(using.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true }));
    return text + correct(using.decode());
  };
  /**
   * `byteOf` maps each single-byte character of the encoding to its byte. The map is built when a delimiter is first
   * encoded.
   */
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
        // GB18030 is the only legacy encoding that can encode U+FFFD. In the others, that character means invalid
        // input.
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
    canMatchInside: (delimiter) =>
      name in LOWEST_TRAIL_BYTE && (delimiter[0] >= LOWEST_TRAIL_BYTE[name] || delimiter.some((byte) => byte > 0x7f)),
  };
}
