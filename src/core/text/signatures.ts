// Detects an input's encoding or compression from its first bytes: a byte order mark (BOM), or a format's magic bytes.

export interface Signature {
  /** The length of the BOM, which is dropped before the text. */
  readonly bomLength: number;
  readonly encoding?: string;
  readonly compression?: string;
}

export const NO_SIGNATURE: Signature = { bomLength: 0 };

/** One character stands for one byte. None has a line end in it, so waiting for the rest never holds up a line. */
const SIGNATURES: readonly [string, Signature][] = [
  ["\xef\xbb\xbf", { bomLength: 3, encoding: "utf-8" }],
  // The UTF-32LE mark begins with the UTF-16LE one, so it comes first.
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

/** `#` stands for bzip2's level, a digit, and `~` for the 16 bytes that can begin a skippable frame of zstd. */
function matches(byte: number, character: string): boolean {
  if (character === "#") return byte >= 0x31 && byte <= 0x39;
  return character === "~" ? byte >> 4 === 5 : byte === character.charCodeAt(0);
}

/** How many of the first bytes agree with `magic`. */
function agreement(bytes: Buffer, magic: string): number {
  let count = 0;
  while (count < magic.length && count < bytes.length && matches(bytes[count], magic[count])) count++;
  return count;
}

/** The mark that `bytes` begin with, or `undefined` while more bytes could change the answer. */
export function detectSignature(bytes: Buffer, atEof: boolean): Signature | undefined {
  if (bytes.length === 0) return undefined;
  for (const [magic, signature] of SIGNATURES) {
    const count = agreement(bytes, magic);
    if (count === magic.length) return signature;
    if (count === bytes.length && !atEof) return undefined;
  }
  return orTar(NO_SIGNATURE, bytes);
}

/** The signature of an input that is made of strings. It is stored as UTF-8, and a leading U+FEFF is its BOM. */
export function signatureOfText(firstString: string): Signature {
  return { bomLength: firstString[0] === "\ufeff" ? 3 : 0, encoding: "utf-8" };
}

/** Whether all of `bytes` could be the start of a signature of `compression`. */
export function couldStartSignatureOf(compression: string, bytes: Buffer): boolean {
  return SIGNATURES.some(
    ([magic, signature]) => signature.compression === compression && agreement(bytes, magic) === bytes.length,
  );
}

const TAR_MAGIC = { at: 257, spellings: ["ustar\x0000", "ustar  \0"] };

/**
 * The mark of a tar archive if `bytes` begin with a tar header, else `signature`. Its signature lies too far in for
 * `detectSignature` to wait for, so the splitter asks again once the first line is in hand.
 */
export function orTar(signature: Signature | undefined, bytes: Buffer): Signature | undefined {
  const { at, spellings } = TAR_MAGIC;
  const isTar = bytes[at] === 0x75 && spellings.includes(bytes.toString("latin1", at, at + 8));
  return isTar && signature?.bomLength === 0 && signature.compression === undefined
    ? { ...signature, compression: "tar" }
    : signature;
}

export const canDecompress = ({ compression }: Signature): boolean => compression === "gzip" || compression === "zstd";
