import { isBytes } from "../lib/bytes.js";
import { checkBufferSize, getBufferSize } from "./buffer-size.js";
import { type Decoder, decoderFor } from "./decoder.js";
import { badArgument, codedError, show, wholeNumber } from "./errors.js";
import { DEFAULT_FORMAT, type Format, LONGEST_LINE } from "./format.js";

export interface LineOptions {
  /** What ends a line: any non-empty string, or bytes. By default LF, CRLF or a lone CR. */
  delimiter?: string | Uint8Array | undefined;
  /** Keep each line's terminator. */
  keepEnds?: boolean | undefined;
  /** Any label that `TextDecoder` knows; by default UTF-8. A byte-order mark overrules it. */
  encoding?: string | undefined;
  /** Invalid bytes become U+FFFD with one warning (the default), do so silently, or raise `ERR_INVALID_TEXT`. */
  onInvalid?: "warn" | "replace" | "throw" | undefined;
  /** A line with more bytes than this, terminator not counted, is `ERR_LINE_TOO_LONG`. */
  maxLineBytes?: number | undefined;
  /** Bytes per read. By default `getBufferSize()`. */
  bufferSize?: number | undefined;
  /** In a regular file, read only the lines whose first byte is at this position or later. */
  start?: number | undefined;
  /** In a regular file, read only the lines whose first byte is before this position. */
  end?: number | undefined;
}

/** Options, checked and with defaults filled in. */
export interface Settings extends Format {
  readonly bufferSize: number;
  readonly start: number;
  readonly end: number;
  /** Called before each synchronous read, which may block. */
  readonly beforeRead?: () => void;
}

const NAMES = ["delimiter", "keepEnds", "encoding", "onInvalid", "maxLineBytes", "bufferSize", "start", "end"];

function checkDelimiter(delimiter: unknown): string | Buffer {
  if (typeof delimiter === "string" && delimiter !== "" && delimiter.isWellFormed()) return delimiter;
  if (isBytes(delimiter) && delimiter.length > 0) return Buffer.from(delimiter);
  throw badArgument("delimiter", "a non-empty string of whole characters, or bytes", delimiter, "string");
}

function checkEncoding(label: unknown): Decoder {
  const takes = 'a label that TextDecoder knows, such as "utf-8" or "windows-1252"';
  if (typeof label !== "string") throw badArgument("encoding", takes, label);
  try {
    // Node's own spellings, which TextDecoder lacks.
    return decoderFor(/^(utf16le|ucs2)$/i.test(label) ? "utf-16le" : label);
  } catch {
    throw codedError("ERR_UNSUPPORTED_ENCODING", `encoding must be ${takes}; got ${show(label)}`, RangeError);
  }
}

function checkLimit(name: string, limit: unknown): number {
  return limit === Infinity ? limit : wholeNumber(name, limit, 0);
}

export function checkOptions(options: LineOptions = {}): Settings {
  if (typeof options !== "object" || options === null) throw badArgument("options", "an object", options);
  for (const name of Object.keys(options)) {
    if (!NAMES.includes(name)) throw badArgument("An option's name", `one of ${NAMES.join(", ")}`, name);
  }
  const { keepEnds = false, onInvalid = "warn", maxLineBytes = Infinity, bufferSize, start, end } = options;
  if (typeof keepEnds !== "boolean") throw badArgument("keepEnds", "true or false", keepEnds);
  if (onInvalid !== "warn" && onInvalid !== "replace" && onInvalid !== "throw") {
    throw badArgument("onInvalid", '"warn", "replace" or "throw"', onInvalid, "string");
  }
  const delimiter = options.delimiter === undefined ? undefined : checkDelimiter(options.delimiter);
  // Spelt out, since a spread here would give every reader's settings a hidden class of their own.
  return {
    findsMark: true,
    warn: DEFAULT_FORMAT.warn,
    delimiter,
    keepEnds,
    decoder: options.encoding === undefined ? undefined : checkEncoding(options.encoding),
    onInvalid,
    maxLineBytes: Math.min(checkLimit("maxLineBytes", maxLineBytes), LONGEST_LINE),
    byPosition: start !== undefined || end !== undefined,
    bufferSize: bufferSize === undefined ? getBufferSize() : checkBufferSize("bufferSize", bufferSize),
    start: start === undefined ? 0 : wholeNumber("start", start, 0),
    end: end === undefined ? Infinity : checkLimit("end", end),
  };
}
