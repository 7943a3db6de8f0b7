// These types describe how a reader wants its input split into lines, and the data that the core's modules share.
import type { LineTerminator } from "./scan-delimiter.js";
import type { DecodeOptions, Decoder, LineBounds } from "./text/types.js";

/** A `LineFormat` holds the options that say how a reader's input is split into lines and decoded. */
export interface LineFormat extends DecodeOptions {
  /** If `delimiter` is `undefined`, a line ends at LF or CRLF, and also at a lone CR if `crEndsLine` is true. */
  readonly delimiter: string | Buffer | undefined;
  readonly crEndsLine: boolean;
  readonly maxLineBytes: number;
  readonly skipsTooLong: boolean;
  /**
   * `detectsBom` says whether to check the input's first bytes for a BOM, which may mean waiting for a few more bytes.
   */
  readonly detectsBom: boolean;
  readonly decompresses: boolean;
}

/** A `ResolvedFormat` holds the line terminator and the decoder for one input, chosen from the options and the BOM. */
export interface ResolvedFormat extends LineTerminator {
  readonly decoder: Decoder;
  /**
   * `overlaps` is true if two matches of the delimiter can overlap, as "aba" does in "ababa". Line ends can then be
   * found only by reading from the start of the input.
   */
  readonly overlaps: boolean;
  /** `allowsBlocks` is true if the encoding and the delimiter allow many lines to be decoded in one call. */
  readonly allowsBlocks: boolean;
  /**
   * `allowsBulkSkip` is true if lines may be skipped in bulk without being indexed, which requires a one-byte
   * terminator.
   */
  readonly allowsBulkSkip: boolean;
  /**
   * `column` selects the column of the line index that holds positions in decoded non-ASCII text. If `column` is
   * `undefined`, those positions are unknown, so non-ASCII lines are decoded one at a time.
   */
  readonly column: number | undefined;
  /**
   * `delimiterProblem` explains why the delimiter can split only bytes, and is `null` if it can split text too. Calls
   * that return text throw an error with this explanation.
   */
  readonly delimiterProblem: string | null;
}

/**
 * A `Range` selects the lines whose first byte lies between the byte offsets `start` (inclusive) and `end` (exclusive).
 */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/**
 * A `PendingSkip` says what must be dropped before the next line is read: nothing, the rest of the current line, or the
 * LF that may follow a CR whose line was returned without waiting.
 */
export type PendingSkip = "none" | "line" | "lf";

/** A `MeasuredLine` holds the bounds of one line in the stash's buffer, and says whether the line is too long. */
export interface MeasuredLine extends LineBounds {
  /** If a line is consumed before all of it has arrived, `rest` says which part must still be skipped. */
  readonly rest: PendingSkip;
  readonly isTooLong: boolean;
}
