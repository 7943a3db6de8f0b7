// This module chooses the line terminator and the decoder for one input, from the reader's options and the input's BOM.
import { LONGEST_STRING } from "../../lib/encodings.js";
import { badDelimiter, utf32Error } from "../system/errors.js";
import { BYTES, CR_ENDS, CR_IS_DATA, CR_JOINS, UNITS } from "./rows.js";
import { UNICODE_DECODERS, UTF8 } from "./text/decoder.js";
import { NO_SIGNATURE, type Signature } from "./text/signatures.js";
import type { Decoder } from "./text/types.js";
import type { LineFormat, ResolvedFormat } from "./types.js";

/**
 * `MAX_LINE_BYTES` is just under the JavaScript engine's maximum string length, so that a kept terminator still fits.
 */
export const MAX_LINE_BYTES = Math.min(LONGEST_STRING, 2 ** 29) - 1024;

function compile({ delimiter, crEndsLine }: LineFormat, decoder: Decoder): ResolvedFormat {
  const terminator = typeof delimiter === "object" ? delimiter : decoder.encode(delimiter ?? "\n");
  if (terminator === null) throw badDelimiter(delimiter, `cannot be searched for in ${decoder.name}`);
  const delimiterProblem = decoder.canMatchInside(terminator) ? `could match inside a ${decoder.name} character` : null;
  if (delimiterProblem !== null && typeof delimiter === "string") throw badDelimiter(delimiter, delimiterProblem);
  const unit = delimiterProblem === null ? decoder.unit : 1;
  const crRule = delimiter !== undefined ? CR_IS_DATA : crEndsLine ? CR_ENDS : CR_JOINS;
  // ISO-2022-JP is decoded one line at a time. Decoding many lines at once would carry its shift state from one line to
  // the next, and its bytes in the ASCII range need not be ASCII text.
  const allowsBlocks = delimiterProblem === null && decoder.name !== "iso-2022-jp";
  const allowsBulkSkip = allowsBlocks && terminator.length === 1;
  // For UTF-8 input, the scan for line ends counts UTF-16 code units only if the terminator is a single ASCII byte.
  const hasUnits =
    decoder.isSingleByte === undefined && (unit === 2 || (terminator.length === 1 && terminator[0] < 0x80));
  const column = hasUnits ? UNITS : decoder.isSingleByte ? BYTES : undefined;
  // A delimiter can overlap itself if it ends with its own prefix: two matches of "aba" overlap in "ababa".
  const overlaps = terminator.some(
    (_, at) => at > 0 && at % unit === 0 && terminator.subarray(at).equals(terminator.subarray(0, -at)),
  );
  return { terminator, unit, crRule, decoder, overlaps, allowsBlocks, allowsBulkSkip, column, delimiterProblem };
}

function decoderOf(asked: Decoder | undefined, signature: Signature): Decoder {
  // As in browsers, a BOM overrides the `encoding` option. Real text in a legacy encoding does not begin with a BOM's
  // bytes.
  if (signature.encoding === undefined) return asked ?? UTF8;
  if (signature.encoding in UNICODE_DECODERS) return UNICODE_DECODERS[signature.encoding];
  throw utf32Error();
}

/**
 * `latest` caches the most recently resolved format, because scripts often open many files with the same options.
 * Readers share the cached object, and none of them modifies it.
 */
let latest: { key: string | Buffer | boolean; resolved: ResolvedFormat } | undefined;

export function resolveFormat(format: LineFormat, signature: Signature = NO_SIGNATURE): ResolvedFormat {
  const decoder = decoderOf(format.decoder, signature);
  const key = format.delimiter ?? format.crEndsLine;
  if (latest?.key !== key || latest.resolved.decoder !== decoder) latest = { key, resolved: compile(format, decoder) };
  const { resolved } = latest;
  if (format.byPosition && resolved.overlaps) {
    throw badDelimiter(format.delimiter, "can overlap itself, so its lines can only be read from the start");
  }
  return resolved;
}
