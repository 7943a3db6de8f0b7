// What an input's first bytes say about it, by a byte-order mark or a compressor's signature, and what its source adds.

export interface Mark {
  /** How many bytes are dropped before the text. */
  readonly length: number;
  readonly encoding?: string;
  readonly compression?: string;
  /** Set if the bytes came out of a decompressor: what that one read. */
  readonly outer?: string;
  /** Set if the file's name promises a compression, and its bytes are not in it. */
  readonly promised?: string;
  /** Set once the file has been truncated in mid-read, which may have cut its last character in two. */
  readonly isTruncated?: boolean;
  /** Set if the bytes were made from strings. */
  readonly isText?: boolean;
}

export const NO_MARK: Mark = { length: 0 };

/** One character stands for one byte. None has a line end in it, so waiting for the rest never holds up a line. */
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

/** How many of the first bytes agree with `signature`. */
function agreement(bytes: Buffer, signature: string): number {
  let count = 0;
  while (count < signature.length && count < bytes.length && matches(bytes[count], signature[count])) count++;
  return count;
}

/** The mark that `bytes` begin with, or `undefined` while more bytes could change the answer. */
export function findMark(bytes: Buffer, isEnd: boolean): Mark | undefined {
  if (bytes.length === 0) return undefined;
  for (const [signature, mark] of SIGNATURES) {
    const count = agreement(bytes, signature);
    if (count === signature.length) return mark;
    if (count === bytes.length && !isEnd) return undefined;
  }
  return orTar(NO_MARK, bytes);
}

/** Whether all of `bytes` could be the start of a signature of `compression`. */
export function beginsLike(compression: string, bytes: Buffer): boolean {
  return SIGNATURES.some(([text, mark]) => mark.compression === compression && agreement(bytes, text) === bytes.length);
}

const TAR_MAGIC = { at: 257, spellings: ["ustar\x0000", "ustar  \0"] };

/**
 * The mark of a tar archive if `bytes` begin with a tar header, else `mark`. Its signature lies too far in for
 * `findMark` to wait for, so the splitter asks again once the first line is in hand.
 */
export function orTar(mark: Mark | undefined, bytes: Buffer): Mark | undefined {
  const { at, spellings } = TAR_MAGIC;
  const isTar = bytes[at] === 0x75 && spellings.includes(bytes.toString("latin1", at, at + 8));
  return isTar && mark?.length === 0 && mark.compression === undefined ? { ...mark, compression: "tar" } : mark;
}

export const canDecompress = ({ compression }: Mark): boolean => compression === "gzip" || compression === "zstd";
