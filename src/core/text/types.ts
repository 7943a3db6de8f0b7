// What decoding needs to know of a reader's options and of a line.
import type { Signature } from "./signatures.js";

export interface Decoder {
  readonly name: string;
  /** Bytes per code unit. */
  readonly unit: 1 | 2;
  /** For a legacy encoding, whether each byte is one character. `undefined` for UTF-8 and UTF-16. */
  readonly isSingleByte?: boolean;
  /** `bytes[from, to)` as text, or `null` if they are not valid. */
  strict(bytes: Buffer, from: number, to: number): string | null;
  /** The same, with U+FFFD for what is not valid. */
  lossy(bytes: Buffer, from: number, to: number): string;
  /** A delimiter's bytes, or `null` if the encoding lacks one of its characters. */
  encode(text: string): Buffer | null;
  /** Whether a search for `delimiter` could match inside a character. */
  isCutBy(delimiter: Buffer): boolean;
}

/** The options that say how bytes become text. */
export interface TextRules {
  readonly keepEnds: boolean;
  /** For input with no byte-order mark; `undefined` is UTF-8. */
  readonly decoder: Decoder | undefined;
  readonly onInvalid: "warn" | "replace" | "throw";
  /** Whether reading begins at a position rather than at the start. Compressed data cannot be read that way. */
  readonly byPosition: boolean;
  /** The options that the call does not take, and that a message must not tell its caller to set. */
  readonly unsupportedOptions: readonly string[];
  /** Called for an input's first problem. If it returns "keep checking", it is called for the next one too. */
  warn(code: string, message: string, kind?: TextProblem["kind"]): unknown;
}

/** What is wrong with a line. With the first two kinds, the input has been cut into lines at the wrong places. */
export interface TextProblem {
  readonly kind: "compressed" | "utf-16" | "text";
  /** The end of a sentence about the line, with the remedy. */
  readonly description: string;
}

/** An input's decoder, its terminator as stored, and the bytes per code unit. */
export interface TextSyntax {
  readonly decoder: Decoder;
  readonly terminator: Buffer;
  readonly unit: number;
}

/** Where one line lies, with `start <= from <= to <= end`. */
export interface LineBounds {
  readonly start: number;
  /** Its text runs from after any byte-order mark to before the terminator. */
  readonly from: number;
  readonly to: number;
  readonly end: number;
}

/** What a source has reported about its input. The bytes cannot show these facts, but they change the warnings. */
export interface SourceFacts {
  /** Set if the bytes come out of a decompressor: the compression that it removes. */
  readonly outerCompression?: string;
  /** Set if the file's extension names a compression, but its bytes are not compressed. */
  readonly expectedCompression?: string;
  /** Set once the file has been truncated during reading, which may have cut its last character in two. */
  readonly wasTruncated?: boolean;
  /** Set if the bytes were encoded from a stream's strings. */
  readonly isFromStrings?: boolean;
}

export interface StoredLine extends LineBounds {
  readonly store: Buffer;
  readonly isFirst: boolean;
  readonly signature: Signature;
  readonly facts: SourceFacts;
}
