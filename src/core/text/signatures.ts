// Detects an input's encoding or compression from its first bytes: a byte order mark (BOM), or a format's magic bytes.

/** A `Signature` is what an input's first bytes reveal: the encoding that its BOM names, or its compression format. */
export interface Signature {
  /** `bomLength` is the number of bytes in the BOM, which is not part of the first line's text. */
  readonly bomLength: number;
  readonly encoding?: string;
  readonly compression?: string;
}

export const NO_SIGNATURE: Signature = { bomLength: 0 };

/**
 * `SIGNATURES` lists the known BOMs and magic bytes, written with one character for each byte. No signature contains a
 * line end, so waiting for the rest of a signature never delays a complete line.
 */
const SIGNATURES: readonly [string, Signature][] = [
  ["\xef\xbb\xbf", { bomLength: 3, encoding: "utf-8" }],
  // The UTF-32LE BOM begins with the UTF-16LE BOM, so it must be tested first.
  ["\xff\xfe\0\0", { bomLength: 4, encoding: "utf-32le" }],
  ["\0\0\xfe\xff", { bomLength: 4, encoding: "utf-32be" }],
  ["\xff\xfe", { bomLength: 2, encoding: "utf-16le" }],
  ["\xfe\xff", { bomLength: 2, encoding: "utf-16be" }],
  ["\x1f\x8b", { bomLength: 0, compression: "gzip" }],
  ["(\xb5/\xfd", { bomLength: 0, compression: "zstd" }],
  ["~*M\x18", { bomLength: 0, compression: "zstd" }],
  ["\xfd7zXZ", { bomLength: 0, compression: "xz" }],
  ["BZh#1AY&SY", { bomLength: 0, compression: "bzip2" }],
  ["PK\x03\x04", { bomLength: 0, compression: "zip" }],
  ['\x04"M\x18', { bomLength: 0, compression: "lz4" }],
];

/**
 * Returns whether a byte matches one character of a magic byte pattern. The wildcard `#` matches bzip2's level digit,
 * and `~` matches the 16 byte values that can begin a skippable zstd frame.
 */
function matches(byte: number, character: string): boolean {
  if (character === "#") return byte >= 0x31 && byte <= 0x39;
  return character === "~" ? byte >> 4 === 5 : byte === character.charCodeAt(0);
}

/** Returns how many of the leading bytes match the pattern `magic`. */
function matchLength(bytes: Buffer, magic: string): number {
  let count = 0;
  while (count < magic.length && count < bytes.length && matches(bytes[count], magic[count])) count++;
  return count;
}

/**
 * Returns the signature (BOM or magic bytes) that `bytes` begin with, or `undefined` if more bytes could change the
 * answer.
 */
export function detectSignature(bytes: Buffer, atEof: boolean): Signature | undefined {
  if (bytes.length === 0) return undefined;
  for (const [magic, signature] of SIGNATURES) {
    const count = matchLength(bytes, magic);
    if (count === magic.length) return signature;
    if (count === bytes.length && !atEof) return undefined;
  }
  return detectTarHeader(NO_SIGNATURE, bytes);
}

/** Returns the signature of an input of strings. Such input is stored as UTF-8, and a leading U+FEFF is its BOM. */
export function signatureOfText(firstString: string): Signature {
  return { bomLength: firstString[0] === "\ufeff" ? 3 : 0, encoding: "utf-8" };
}

/** Returns whether `bytes` could be the beginning of the magic bytes of the format `compression`. */
export function couldStartSignatureOf(compression: string, bytes: Buffer): boolean {
  return SIGNATURES.some(
    ([magic, signature]) => signature.compression === compression && matchLength(bytes, magic) === bytes.length,
  );
}

const TAR_MAGIC = { at: 257, spellings: ["ustar\x0000", "ustar  \0"] };

/**
 * Returns the signature of a tar archive if `bytes` begin with a tar header, and otherwise `signature` unchanged. The
 * magic bytes of tar lie too far into the file for `detectSignature` to wait for, so the splitter checks again once the
 * first line is buffered.
 */
export function detectTarHeader(signature: Signature | undefined, bytes: Buffer): Signature | undefined {
  const { at, spellings } = TAR_MAGIC;
  const isTar = bytes[at] === 0x75 && spellings.includes(bytes.toString("latin1", at, at + 8));
  return isTar && signature?.bomLength === 0 && signature.compression === undefined
    ? { ...signature, compression: "tar" }
    : signature;
}

export const canDecompress = ({ compression }: Signature): boolean => compression === "gzip" || compression === "zstd";
