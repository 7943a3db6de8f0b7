// What a reader asks for (its format), and the terminator and decoder that this means on a given input (a dialect).
import { builtin } from "../../lib/builtin.js";
import { type CodedError, codedError, show } from "../errors.js";
import { type Decoder, decoderFor, UTF8 } from "./decoder.js";
import { type Mark, NO_MARK } from "./marks.js";
import { CR_ENDS, CR_IS_DATA, CR_JOINS, UNITS } from "./rows.js";
import type { Ending } from "./scan.js";
import { overlapsItself } from "./scan-word.js";

export interface Format {
  /** `undefined` is LF or CRLF, and a lone CR too if `crEndsLine`. */
  readonly delimiter: string | Buffer | undefined;
  readonly crEndsLine: boolean;
  readonly keepEnds: boolean;
  /** For input with no mark; `undefined` is UTF-8. */
  readonly decoder: Decoder | undefined;
  readonly onInvalid: "warn" | "replace" | "throw";
  readonly maxLineBytes: number;
  readonly skipsTooLong: boolean;
  /** Whether to look for a byte-order mark, which may mean waiting for up to four bytes. */
  readonly findsMark: boolean;
  /** Whether reading begins at a position rather than at the start. */
  readonly byPosition: boolean;
}

/** Just under the engine's longest string, leaving room for a kept terminator. */
export const LONGEST_LINE = Math.min(builtin("node:buffer").constants.MAX_STRING_LENGTH, 2 ** 29) - 1024;

export const DEFAULT_FORMAT: Format = {
  delimiter: undefined,
  crEndsLine: true,
  keepEnds: false,
  decoder: undefined,
  onInvalid: "warn",
  maxLineBytes: LONGEST_LINE,
  skipsTooLong: false,
  findsMark: true,
  byPosition: false,
};

export interface Dialect extends Ending {
  readonly decoder: Decoder;
  /** Whether a terminator can overlap itself, so that a line end is known only by reading from the start. */
  readonly overlaps: boolean;
  /** Whether many lines may be decoded in one call. */
  readonly isInBlocks: boolean;
  /** The index's column for positions in text that is not ASCII. With none, such lines go one by one. */
  readonly column: number | undefined;
  /** Set if the delimiter is fit for cutting bytes, but not text. */
  readonly refusal: CodedError | null;
}

function refuse(delimiter: unknown, why: string): CodedError {
  return codedError("ERR_UNSUPPORTED_DELIMITER", `The delimiter ${show(delimiter)} ${why}`, RangeError);
}

function compile({ delimiter, crEndsLine }: Format, decoder: Decoder): Dialect {
  const word = typeof delimiter === "object" ? delimiter : decoder.encode(delimiter ?? "\n");
  if (word === null) throw refuse(delimiter, `cannot be searched for in ${decoder.name}`);
  const refusal = decoder.isCutBy(word) ? refuse(delimiter, `could match inside a ${decoder.name} character`) : null;
  if (refusal !== null && typeof delimiter === "string") throw refusal;
  const unit = refusal === null ? decoder.unit : 1;
  const crRule = delimiter !== undefined ? CR_IS_DATA : crEndsLine ? CR_ENDS : CR_JOINS;
  // ISO-2022-JP would carry a shift from one line to the next, and its ASCII bytes need not be ASCII text.
  const isInBlocks = refusal === null && decoder.name !== "iso-2022-jp";
  // Only the scans for one code unit count the units of UTF-8.
  const column =
    decoder.column === UNITS && unit === 1 && (word.length > 1 || word[0] > 0x7f) ? undefined : decoder.column;
  return { word, unit, crRule, decoder, overlaps: overlapsItself(word, unit), isInBlocks, column, refusal };
}

// Scripts open many files in one way, so each decoder keeps its latest few dialects.
const compiled = new Map<Decoder, Map<string | Buffer | boolean, Dialect>>();
const MOST_KEPT = 8;

function decoderOf(asked: Decoder | undefined, mark: Mark): Decoder {
  // As in browsers, a mark overrules a label: no real text begins with those bytes, and it would be silently garbled.
  if (mark === NO_MARK) return asked ?? UTF8;
  if (!mark.encoding.startsWith("utf-32")) return decoderFor(mark.encoding);
  throw codedError(
    "ERR_UNSUPPORTED_ENCODING",
    "The input has a UTF-32 byte-order mark; convert it first, as with `iconv -f UTF-32 -t UTF-8`",
  );
}

export function dialectOf(format: Format, mark: Mark = NO_MARK): Dialect {
  const decoder = decoderOf(format.decoder, mark);
  const key = format.delimiter ?? format.crEndsLine;
  const kept = compiled.get(decoder) ?? new Map<typeof key, Dialect>();
  let dialect = kept.get(key);
  if (dialect === undefined) {
    dialect = compile(format, decoder);
    if (kept.size === MOST_KEPT) kept.clear();
    compiled.set(decoder, kept.set(key, dialect));
  }
  if (format.byPosition && dialect.overlaps) {
    throw refuse(format.delimiter, "can overlap itself, so its lines can only be read from the start");
  }
  return dialect;
}
