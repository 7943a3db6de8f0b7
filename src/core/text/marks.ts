// What an input's first bytes say about it: a byte-order mark, or the signature of a compressor.

export interface Mark {
  /** How many bytes are dropped before the text. */
  readonly length: number;
  readonly encoding?: string;
  readonly compression?: string;
  /** Set if the bytes were made from strings. */
  readonly isText?: boolean;
}

export const NO_MARK: Mark = { length: 0 };

/** Each is spelt in Latin-1. None holds a line end, so waiting for the rest of one never holds up a line. */
const SIGNATURES: readonly [string, Mark][] = [
  ["\xef\xbb\xbf", { length: 3, encoding: "utf-8" }],
  // The UTF-32LE mark begins with the UTF-16LE one, so it comes first.
  ["\xff\xfe\0\0", { length: 4, encoding: "utf-32le" }],
  ["\0\0\xfe\xff", { length: 4, encoding: "utf-32be" }],
  ["\xff\xfe", { length: 2, encoding: "utf-16le" }],
  ["\xfe\xff", { length: 2, encoding: "utf-16be" }],
  ["\x1f\x8b", { length: 0, compression: "gzip" }],
  ["(\xb5/\xfd", { length: 0, compression: "zstd" }],
  ["~*M\x18", { length: 0, compression: "zstd" }],
  ["\xfd7zXZ", { length: 0, compression: "xz" }],
  ["BZh#1AY&SY", { length: 0, compression: "bzip2" }],
  ["PK\x03\x04", { length: 0, compression: "zip" }],
  ['\x04"M\x18', { length: 0, compression: "lz4" }],
];

/** `#` stands for bzip2's level, a digit, and `~` for the 16 bytes that can begin a skippable frame of zstd. */
function matches(byte: number, character: string): boolean {
  if (character === "#") return byte >= 0x31 && byte <= 0x39;
  return character === "~" ? byte >> 4 === 5 : byte === character.charCodeAt(0);
}

/** The mark that `bytes` begin with, or `undefined` while more bytes could change the answer. */
export function findMark(bytes: Buffer, isEnd: boolean): Mark | undefined {
  if (bytes.length === 0) return undefined;
  for (const [signature, mark] of SIGNATURES) {
    let count = 0;
    while (count < signature.length && count < bytes.length && matches(bytes[count], signature[count])) count++;
    if (count === signature.length) return mark;
    if (count === bytes.length && !isEnd) return undefined;
  }
  return NO_MARK;
}

export const canDecompress = ({ compression }: Mark): boolean => compression === "gzip" || compression === "zstd";
