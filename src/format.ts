// What a reader asks for (its format), and the splitter and decoder that this means on a given input (a dialect).
import { type Decoder, decoderFor, UTF8 } from "./decoder.js";
import { type CodedError, codedError, emitWarning, show } from "./errors.js";
import { type Mark, NO_MARK } from "./marks.js";
import { NewlineSplitter, type Splitter, WordSplitter } from "./splitter.js";

export interface Format {
  /** `undefined` is LF, CRLF or a lone CR. */
  readonly delimiter: string | Buffer | undefined;
  readonly keepEnds: boolean;
  /** For input with no mark; `undefined` is UTF-8. */
  readonly decoder: Decoder | undefined;
  readonly onInvalid: "warn" | "replace" | "throw";
  readonly maxLineBytes: number;
  /** Whether to look for a byte-order mark, which may mean waiting for up to four bytes. */
  readonly findsMark: boolean;
  /** Whether reading begins at a position rather than at the start. */
  readonly byPosition: boolean;
  /** Takes a warning about invalid text, and says whether this input is now warned of. */
  readonly warn: (message: string) => boolean;
}

/** Just under the engine's longest string, leaving room for a kept terminator. */
export const LONGEST_LINE =
  Math.min(process.getBuiltinModule("node:buffer").constants.MAX_STRING_LENGTH, 2 ** 29) - 1024;

export const DEFAULT_FORMAT: Format = {
  delimiter: undefined,
  keepEnds: false,
  decoder: undefined,
  onInvalid: "warn",
  maxLineBytes: LONGEST_LINE,
  findsMark: true,
  byPosition: false,
  warn(message) {
    emitWarning("GNL_INVALID_TEXT", message);
    return true;
  },
};

export interface Dialect {
  readonly decoder: Decoder;
  readonly splitter: Splitter;
  /** The alignment of line ends, in bytes. */
  readonly unit: number;
  /** The delimiter as it is found in a decoded block, or `null` if lines must be decoded one by one. */
  readonly terminator: string | null;
  /** Set if the delimiter is fit for cutting bytes, but not text. */
  readonly refusal: CodedError | null;
}

function refuse(delimiter: unknown, why: string): CodedError {
  return codedError("ERR_UNSUPPORTED_DELIMITER", `The delimiter ${show(delimiter)} ${why}`, RangeError);
}

function compile(delimiter: Format["delimiter"], decoder: Decoder): Dialect {
  const encode = (text: string): Buffer => {
    const bytes = decoder.encode(text);
    if (bytes === null) throw refuse(text, `cannot be searched for in ${decoder.name}`);
    return bytes;
  };
  const word = typeof delimiter === "object" ? delimiter : encode(delimiter ?? "\n");
  const refusal = decoder.isCutBy(word) ? refuse(delimiter, `could match inside a ${decoder.name} character`) : null;
  if (refusal !== null && typeof delimiter === "string") throw refusal;
  const unit = refusal === null ? decoder.unit : 1;
  const splitter = delimiter === undefined ? new NewlineSplitter(word, encode("\r")) : new WordSplitter(word, unit);
  // A block's text must have its line ends just where its bytes do. ISO-2022-JP would carry a shift across them.
  const text = decoder.lossy(word, 0, word.length);
  const isPlain = /^[\0-\x7f]+$/.test(text) && (unit === 2 || text === word.toString("latin1"));
  const inBlocks = isPlain && refusal === null && !splitter.overlaps && decoder.name !== "iso-2022-jp";
  return { decoder, splitter, unit, terminator: inBlocks ? text : null, refusal };
}

// Scripts open many files in one way, so each decoder keeps its latest few dialects.
const compiled = new Map<Decoder, Map<Format["delimiter"], Dialect>>();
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
  const kept = compiled.get(decoder) ?? new Map<Format["delimiter"], Dialect>();
  let dialect = kept.get(format.delimiter);
  if (dialect === undefined) {
    dialect = compile(format.delimiter, decoder);
    if (kept.size === MOST_KEPT) kept.clear();
    compiled.set(decoder, kept.set(format.delimiter, dialect));
  }
  if (format.byPosition && dialect.splitter.overlaps) {
    throw refuse(format.delimiter, "can overlap itself, so its lines can only be read from the start");
  }
  return dialect;
}
