import { isBytes } from "../../lib/bytes.js";
import { textDecoder } from "../../lib/encodings.js";
import { compressionByName } from "../compression/extensions.js";
import { MAX_LINE_BYTES, resolveFormat } from "../core/resolve-format.js";
import type { FilterOptions } from "../core/skip-and-includes-filter.js";
import { UNICODE_DECODERS } from "../core/text/decoder.js";
import { legacyDecoder } from "../core/text/legacy-encodings.js";
import type { Decoder } from "../core/text/types.js";
import { checkBufferSize, getBufferSize } from "../fd/buffer-size.js";
import { badArgument, checkWholeNumber, codedError, describeValue } from "../system/errors.js";
import { checkFlag, checkOptionNames } from "../system/options.js";
import { emitWarning, type Warn } from "../system/warnings.js";

export interface LineOptions {
  /** `skip` leaves out this many lines at the start of the input, such as a header. */
  skip?: number | undefined;
  /** `includes` keeps only the lines that contain this string, or any string in this array. */
  includes?: string | readonly string[] | undefined;
  /** `delimiter` is the non-empty string or bytes that end a line. By default, LF, CRLF or a lone CR ends a line. */
  delimiter?: string | Uint8Array | undefined;
  /**
   * With `crEndsLine: false`, only LF and CRLF end a line, and a lone CR is data. It cannot be used with `delimiter`.
   */
  crEndsLine?: boolean | undefined;
  /** With `keepEnds: true`, each line is returned with its terminator, such as "\n". */
  keepEnds?: boolean | undefined;
  /** `encoding` is any label that `TextDecoder` knows, and is UTF-8 by default. A BOM in the input overrides it. */
  encoding?: string | undefined;
  /**
   * `onInvalid` sets how bytes that are invalid in the encoding are handled. "warn" (the default) replaces them with
   * U+FFFD and warns once, "replace" does so silently, and "throw" throws `ERR_INVALID_TEXT`.
   */
  onInvalid?: "warn" | "replace" | "throw" | undefined;
  /** A line that is longer than `maxLineBytes`, not counting its terminator, throws `ERR_LINE_TOO_LONG`. */
  maxLineBytes?: number | undefined;
  /** With `onTooLong: "skip"`, a line longer than `maxLineBytes` is dropped instead of throwing an error. */
  onTooLong?: "throw" | "skip" | undefined;
  /**
   * With `decompress: true`, gzip and zstd data is decompressed, and other input is read unchanged. The option is on by
   * default for a path that ends in .gz or .zst.
   */
  decompress?: boolean | undefined;
  /** `bufferSize` is the number of bytes to request in each read. The default is `getBufferSize()`. */
  bufferSize?: number | undefined;
  /** With `start`, only the lines of a regular file that begin at or after this byte position are read. */
  start?: number | undefined;
  /** With `end`, only the lines of a regular file that begin before this byte position are read. */
  end?: number | undefined;
}

/** ReaderSettings are a reader's options after validation, with the defaults filled in. */
export interface ReaderSettings extends FilterOptions {
  readonly bufferSize: number;
}

const OPTION_NAMES =
  "delimiter crEndsLine keepEnds encoding onInvalid maxLineBytes onTooLong decompress bufferSize start end skip includes".split(
    " ",
  );

/** OptionRules describe how the options of one API function differ from the options of `lines`. */
interface OptionRules {
  /** The names of additional options that the function accepts, and validates itself. */
  readonly extraOptions?: string[];
  /** The names of the options of `lines` that the function does not accept. */
  readonly unsupportedOptions?: string[];
  /** Whether the function decompresses its input when the caller omits the `decompress` option. */
  readonly decompress?: boolean;
  readonly warn?: Warn | undefined;
}

const decoders = new Map(Object.entries(UNICODE_DECODERS));

/** Returns the cached decoder for an encoding label. Throws if `TextDecoder` does not know the label. */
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
    // Node's encoding names "utf16le" and "ucs2" are accepted too, although `TextDecoder` does not know them.
    return decoderFor(/^(utf16le|ucs2)$/i.test(label) ? "utf-16le" : label);
  } catch {
    throw codedError("ERR_UNSUPPORTED_ENCODING", `encoding must be ${takes}; got ${describeValue(label)}`, RangeError);
  }
}

function checkLimit(name: string, limit: unknown): number {
  return limit === Infinity ? limit : checkWholeNumber(name, limit, 0);
}

export function checkSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal === undefined || (typeof Object(signal).addEventListener === "function" && "aborted" in signal))
    return signal;
  throw badArgument("signal", "an AbortSignal", signal);
}

export function checkOptions(given: LineOptions | null | undefined, rules: OptionRules = {}): ReaderSettings {
  const { extraOptions = [], unsupportedOptions = [], decompress = false, warn = emitWarning } = rules;
  const options = checkOptionNames(
    given,
    given ? [...OPTION_NAMES, ...extraOptions].filter((name) => !unsupportedOptions.includes(name)) : [],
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
    start: start === undefined ? 0 : checkWholeNumber("start", start, 0),
    end: end === undefined ? Infinity : checkLimit("end", end),
  };
  const isRange = start !== undefined || end !== undefined;
  // The settings are listed one by one, because with a spread V8 would give each reader's settings object its own
  // hidden class, which slows down property access.
  return withCheckedDelimiter({
    delimiter: options.delimiter === undefined ? undefined : checkDelimiter(options.delimiter),
    crEndsLine: checkFlag("crEndsLine", options.crEndsLine, true),
    keepEnds: checkFlag("keepEnds", options.keepEnds, false),
    decoder: options.encoding === undefined ? undefined : checkEncoding(options.encoding),
    onInvalid,
    maxLineBytes: Math.min(checkLimit("maxLineBytes", maxLineBytes), MAX_LINE_BYTES),
    skipsTooLong: onTooLong === "skip",
    detectsBom: true,
    byPosition: isRange,
    decompresses: checkFlag("decompress", options.decompress, decompress),
    unsupportedOptions: unsupportedOptions,
    warn,
    bufferSize: bufferSize === undefined ? getBufferSize() : checkBufferSize("bufferSize", bufferSize),
    range: isRange ? range : undefined,
    skip: options.skip === undefined ? 0 : checkWholeNumber("skip", options.skip, 0),
    includes: checkIncludes(options.includes),
  });
}

/** Returns the settings after checking their custom delimiter, so that an unusable one throws before any read. */
function withCheckedDelimiter(settings: ReaderSettings): ReaderSettings {
  if (settings.delimiter !== undefined) resolveFormat(settings);
  return settings;
}

/** Returns a copy of the settings for reading at explicit positions. With no byte range, it covers the whole file. */
export function byPosition(settings: ReaderSettings): ReaderSettings {
  return withCheckedDelimiter({ ...settings, byPosition: true, range: settings.range ?? { start: 0, end: Infinity } });
}

/**
 * Returns whether line boundaries can be found starting from any byte position. They cannot if the delimiter can
 * overlap itself, as "aa" does.
 */
export function canSplitAnywhere(settings: ReaderSettings): boolean {
  return !resolveFormat(settings).overlaps;
}
