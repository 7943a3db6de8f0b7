import { isBytes } from "../../lib/bytes.js";
import { textDecoder } from "../../lib/encodings.js";
import { compressionByName } from "../compression/extensions.js";
import type { FilterOptions } from "../core/line-filter.js";
import { LONGEST_LINE, resolveFormat } from "../core/resolve-format.js";
import { UNICODE_DECODERS } from "../core/text/decoder.js";
import { legacyDecoder } from "../core/text/legacy-encodings.js";
import type { Decoder } from "../core/text/types.js";
import { checkBufferSize, getBufferSize } from "../fd/buffer-size.js";
import { badArgument, codedError, describeValue, wholeNumber } from "../system/errors.js";
import { checkFlag, knownOptions } from "../system/options.js";
import { emitWarning, type Warn } from "../system/warnings.js";

export interface LineOptions {
  /** Leave out this many lines at the start of the input, such as a header. */
  skip?: number | undefined;
  /** Give only the lines that contain this text, or any text of this list. */
  includes?: string | readonly string[] | undefined;
  /** What ends a line: any non-empty string, or bytes. By default LF, CRLF or a lone CR. */
  delimiter?: string | Uint8Array | undefined;
  /** `false`: only LF and CRLF end a line, and a lone CR is data. Not with `delimiter`. */
  crEndsLine?: boolean | undefined;
  /** Keep each line's terminator. */
  keepEnds?: boolean | undefined;
  /** Any label that `TextDecoder` knows; by default UTF-8. A byte-order mark overrules it. */
  encoding?: string | undefined;
  /** Invalid bytes become U+FFFD with one warning (the default), do so silently, or raise `ERR_INVALID_TEXT`. */
  onInvalid?: "warn" | "replace" | "throw" | undefined;
  /** A line with more bytes than this, terminator not counted, is `ERR_LINE_TOO_LONG`. */
  maxLineBytes?: number | undefined;
  /** `"skip"` drops a line over `maxLineBytes` and goes on. */
  onTooLong?: "throw" | "skip" | undefined;
  /**
   * With `true`, gzip and zstd data is decompressed, and other input is read as it is. On by default for a .gz or .zst
   * path.
   */
  decompress?: boolean | undefined;
  /** Bytes per read. By default `getBufferSize()`. */
  bufferSize?: number | undefined;
  /** In a regular file, read only the lines whose first byte is at this position or later. */
  start?: number | undefined;
  /** In a regular file, read only the lines whose first byte is before this position. */
  end?: number | undefined;
}

/** Options, checked and with defaults filled in. */
export interface ReaderSettings extends FilterOptions {
  readonly bufferSize: number;
}

const NAMES =
  "delimiter crEndsLine keepEnds encoding onInvalid maxLineBytes onTooLong decompress bufferSize start end skip includes".split(
    " ",
  );

/** How the options that one call takes differ from those of `lines`. */
interface Variation {
  /** Further names that it takes, and checks by itself. */
  readonly extraOptions?: string[];
  /** Options of `lines` that it does not take. */
  readonly unsupportedOptions?: string[];
  /** Whether it decompresses when the caller leaves out the option `decompress`. */
  readonly decompress?: boolean;
  readonly warn?: Warn | undefined;
}

const decoders = new Map(Object.entries(UNICODE_DECODERS));

/** Throws if `TextDecoder` does not know the label. */
function decoderFor(label: string): Decoder {
  const name = decoders.has(label) ? label : textDecoder(label).encoding;
  const decoder = decoders.get(name) ?? legacyDecoder(name);
  decoders.set(name, decoder);
  return decoder;
}

export const decompressByName = (source: unknown): boolean => compressionByName(source) !== undefined;

function checkDelimiter(delimiter: unknown): string | Buffer {
  if (typeof delimiter === "string" && delimiter !== "" && delimiter.isWellFormed()) return delimiter;
  if (isBytes(delimiter) && delimiter.length > 0) return Buffer.from(delimiter);
  throw badArgument("delimiter", "a non-empty string of whole characters, or bytes", delimiter, "string");
}

function checkIncludes(given: unknown): string[] | undefined {
  if (given === undefined) return undefined;
  const words = Array.isArray(given) ? Array.from(given) : [given];
  const wrong = words.findIndex((word) => typeof word !== "string");
  if (wrong < 0) return words;
  throw badArgument("includes", "a string or an array of strings, which are searched for as they are", words[wrong]);
}

function checkEncoding(label: unknown): Decoder {
  const takes = 'a label that TextDecoder knows, such as "utf-8" or "windows-1252"';
  if (typeof label !== "string") throw badArgument("encoding", takes, label);
  try {
    // Node's own spellings, which TextDecoder lacks.
    return decoderFor(/^(utf16le|ucs2)$/i.test(label) ? "utf-16le" : label);
  } catch {
    throw codedError("ERR_UNSUPPORTED_ENCODING", `encoding must be ${takes}; got ${describeValue(label)}`, RangeError);
  }
}

function checkLimit(name: string, limit: unknown): number {
  return limit === Infinity ? limit : wholeNumber(name, limit, 0);
}

export function checkSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || (typeof Object(signal).addEventListener === "function" && "aborted" in signal))
    return signal;
  throw badArgument("signal", "an AbortSignal", signal);
}

export function checkOptions(given: LineOptions | null | undefined, variation: Variation = {}): ReaderSettings {
  const { extraOptions = [], unsupportedOptions = [], decompress = false, warn = emitWarning } = variation;
  const options = knownOptions(
    given,
    given ? [...NAMES, ...extraOptions].filter((name) => !unsupportedOptions.includes(name)) : [],
  );
  const { onInvalid = "warn", onTooLong = "throw", maxLineBytes = Infinity, bufferSize, start, end } = options;
  if (onInvalid !== "warn" && onInvalid !== "replace" && onInvalid !== "throw") {
    throw badArgument("onInvalid", '"warn", "replace" or "throw"', onInvalid, "string");
  }
  if (onTooLong !== "throw" && onTooLong !== "skip")
    throw badArgument("onTooLong", '"throw" or "skip"', onTooLong, "string");
  if (options.delimiter !== undefined && options.crEndsLine !== undefined) {
    throw badArgument("crEndsLine", "left out when there is a delimiter", options.crEndsLine);
  }
  const range = {
    start: start === undefined ? 0 : wholeNumber("start", start, 0),
    end: end === undefined ? Infinity : checkLimit("end", end),
  };
  const isRange = start !== undefined || end !== undefined;
  // Spelt out, since a spread here would give every reader's settings a hidden class of their own.
  return usable({
    delimiter: options.delimiter === undefined ? undefined : checkDelimiter(options.delimiter),
    crEndsLine: checkFlag("crEndsLine", options.crEndsLine, true),
    keepEnds: checkFlag("keepEnds", options.keepEnds, false),
    decoder: options.encoding === undefined ? undefined : checkEncoding(options.encoding),
    onInvalid,
    maxLineBytes: Math.min(checkLimit("maxLineBytes", maxLineBytes), LONGEST_LINE),
    skipsTooLong: onTooLong === "skip",
    detectsBom: true,
    byPosition: isRange,
    decompresses: checkFlag("decompress", options.decompress, decompress),
    unsupportedOptions: unsupportedOptions,
    warn,
    bufferSize: bufferSize === undefined ? getBufferSize() : checkBufferSize("bufferSize", bufferSize),
    range: isRange ? range : undefined,
    skip: options.skip === undefined ? 0 : wholeNumber("skip", options.skip, 0),
    includes: checkIncludes(options.includes),
  });
}

/** Refuses at once a delimiter that is already known not to work. */
function usable(settings: ReaderSettings): ReaderSettings {
  if (settings.delimiter !== undefined) resolveFormat(settings);
  return settings;
}

/** The same settings for reading by position: the whole file, unless they have a range. */
export function byPosition(settings: ReaderSettings): ReaderSettings {
  return usable({ ...settings, byPosition: true, range: settings.range ?? { start: 0, end: Infinity } });
}

/** Whether line ends can be found from any position, as they cannot if the delimiter overlaps itself. */
export function allowsPosition(settings: ReaderSettings): boolean {
  return !resolveFormat(settings).overlaps;
}
