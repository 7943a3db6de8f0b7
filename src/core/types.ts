// What a reader asks of the core, and what the core's parts hand each other.
import type { LineTerminator } from "./scan-delimiter.js";
import type { DecodeOptions, Decoder, LineBounds } from "./text/types.js";

/** How a reader wants its lines. */
export interface LineFormat extends DecodeOptions {
  /** `undefined` is LF or CRLF, and a lone CR too if `crEndsLine`. */
  readonly delimiter: string | Buffer | undefined;
  readonly crEndsLine: boolean;
  readonly maxLineBytes: number;
  readonly skipsTooLong: boolean;
  /** Whether to look at the input's first bytes for a mark, which may mean waiting for a few of them. */
  readonly detectsBom: boolean;
  readonly decompresses: boolean;
}

/** The terminator and the decoder that a format means, once the input's byte-order mark is known. */
export interface ResolvedFormat extends LineTerminator {
  readonly decoder: Decoder;
  /** Whether a terminator can overlap itself, so that a line end is known only by reading from the start. */
  readonly overlaps: boolean;
  /** Whether many lines may be decoded in one call. */
  readonly allowsBlocks: boolean;
  /** Whether lines may be passed over with no index, which takes a terminator of one byte. */
  readonly allowsPass: boolean;
  /** The index's column for positions in text that is not ASCII. With none, such lines go one by one. */
  readonly column: number | undefined;
  /** Why a text call throws, if the delimiter is fit only for cutting bytes. */
  readonly refusal: string | null;
}

/** The lines whose first byte lies in `[start, end)`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** What is dropped before the next line: the rest of a line, or the LF after a CR that ended a line at once. */
export type PendingSkip = "none" | "line" | "lf";

/** One line in the stash's store. */
export interface Line extends LineBounds {
  /** What of it is still to come, if it is taken before it has all arrived. */
  readonly rest: PendingSkip;
  readonly isTooLong: boolean;
}
