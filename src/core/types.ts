// What a reader asks of the core, and what the core's parts hand each other.
import type { CodedError } from "../errors.js";
import type { Ending } from "./scan-word.js";

/** How a reader wants its lines. */
export interface Format {
  /** `undefined` is LF or CRLF, and a lone CR too if `crEndsLine`. */
  readonly delimiter: string | Buffer | undefined;
  readonly crEndsLine: boolean;
  readonly keepEnds: boolean;
  /** For input with no byte-order mark; `undefined` is UTF-8. */
  readonly decoder: Decoder | undefined;
  readonly onInvalid: "warn" | "replace" | "throw";
  readonly maxLineBytes: number;
  readonly skipsTooLong: boolean;
  /** Whether to look at the input's first bytes for a mark, which may mean waiting for a few of them. */
  readonly findsMark: boolean;
  /** Whether reading begins at a position rather than at the start. */
  readonly byPosition: boolean;
  readonly decompresses: boolean;
  /** An input has only one warning, unless this answers "held back". */
  warn(code: string, message: string): unknown;
}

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

/** The terminator and the decoder that a format means, once the input's byte-order mark is known. */
export interface Syntax extends Ending {
  readonly decoder: Decoder;
  /** Whether a terminator can overlap itself, so that a line end is known only by reading from the start. */
  readonly overlaps: boolean;
  /** Whether many lines may be decoded in one call. */
  readonly allowsBlocks: boolean;
  /** The index's column for positions in text that is not ASCII. With none, such lines go one by one. */
  readonly column: number | undefined;
  /** What a text call throws, if the delimiter is fit only for cutting bytes. */
  readonly refusal: CodedError | null;
}

/** What is dropped before the next line: the rest of a line, or the LF after a CR that ended a line at once. */
export type PendingSkip = "none" | "line" | "lf";

/** Where one line lies in the stash's store, with `start <= from <= to <= end`. */
export interface Line {
  readonly start: number;
  /** Its text runs from after any byte-order mark to before the terminator. */
  readonly from: number;
  readonly to: number;
  readonly end: number;
  /** What of it is still to come, if it is taken before it has all arrived. */
  readonly rest: PendingSkip;
  readonly isTooLong: boolean;
}
