// These types describe what the text decoding code needs to know about a reader's options and about a line.
import type { Signature } from "./signatures.js";

/** A `Decoder` converts bytes in one character encoding to strings, and encodes a delimiter in that encoding. */
export interface Decoder {
  readonly name: string;
  /** `unit` is the number of bytes per code unit: 2 for UTF-16, and 1 for every other encoding. */
  readonly unit: 1 | 2;
  /**
   * `isSingleByte` says whether each byte of a legacy encoding is one character. It is `undefined` for UTF-8 and
   * UTF-16.
   */
  readonly isSingleByte?: boolean;
  /** Decodes `bytes[from, to)`, or returns `null` if the bytes are not valid in this encoding. */
  strict(bytes: Buffer, from: number, to: number): string | null;
  /** Decodes `bytes[from, to)`, and replaces invalid sequences with U+FFFD. */
  lossy(bytes: Buffer, from: number, to: number): string;
  /** Encodes a delimiter as bytes, or returns `null` if the encoding lacks one of its characters. */
  encode(text: string): Buffer | null;
  /** Returns whether a byte search for `delimiter` could match inside a multi-byte character. */
  canMatchInside(delimiter: Buffer): boolean;
}

/** `DecodeOptions` holds the reader's options that control how bytes are decoded and how invalid text is reported. */
export interface DecodeOptions {
  readonly keepEnds: boolean;
  /** `decoder` is used for input that has no BOM. If `decoder` is `undefined`, such input is read as UTF-8. */
  readonly decoder: Decoder | undefined;
  readonly onInvalid: "warn" | "replace" | "throw";
  /**
   * `byPosition` is true if the reader seeks to byte positions instead of reading in order from the start. Compressed
   * data cannot be read that way.
   */
  readonly byPosition: boolean;
  /**
   * `unsupportedOptions` lists the options that the user's call does not accept, so that no message advises setting
   * them.
   */
  readonly unsupportedOptions: readonly string[];
  /**
   * The `warn` callback is called for an input's first encoding problem. If the callback returns "keep checking", it is
   * called for the next problem too.
   */
  warn(code: string, message: string, kind?: TextProblem["kind"]): unknown;
}

/**
 * A `TextProblem` says why a line is not proper text. The kinds "compressed" and "utf-16" also mean that the input has
 * been split into lines at the wrong places.
 */
export interface TextProblem {
  readonly kind: "compressed" | "utf-16" | "text";
  /** `description` states the problem and its remedy. It completes a message that begins with the line's location. */
  readonly description: string;
}

/**
 * A `ResolvedEncoding` holds an input's decoder, its encoded line terminator, and its number of bytes per code unit.
 */
export interface ResolvedEncoding {
  readonly decoder: Decoder;
  readonly terminator: Buffer;
  readonly unit: number;
}

/**
 * `LineBounds` locates one line in a buffer. The whole line, with any BOM and terminator, runs from `start` to `end`,
 * and `start <= from <= to <= end`.
 */
export interface LineBounds {
  readonly start: number;
  /** A line's text runs from `from`, which is after any BOM, to `to`, which is before the terminator. */
  readonly from: number;
  readonly to: number;
  readonly end: number;
}

/**
 * `SourceFacts` holds what a source knows about its input that the bytes cannot show. These facts change the warnings.
 */
export interface SourceFacts {
  /** If the bytes come from a decompressor, `outerCompression` names the compression format that it removed. */
  readonly outerCompression?: string;
  /** `expectedCompression` names the compression that a file's extension promises, if its bytes are not compressed. */
  readonly expectedCompression?: string;
  /** `wasTruncated` is true if the file was truncated during reading, which may have cut its last character in two. */
  readonly wasTruncated?: boolean;
  /** `isFromStrings` is true if the input was a stream of strings, which were encoded to make the bytes. */
  readonly isFromStrings?: boolean;
}

/** A `StoredLine` is an undecoded line in its buffer, with the facts about the input that are needed to diagnose it. */
export interface StoredLine extends LineBounds {
  readonly store: Buffer;
  readonly isFirst: boolean;
  readonly signature: Signature;
  readonly facts: SourceFacts;
}
