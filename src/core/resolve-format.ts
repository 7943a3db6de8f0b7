// From what a reader asks for to the terminator and the decoder that this means on one input.
import { LONGEST_STRING } from "../../lib/encodings.js";
import { badDelimiter, utf32Error } from "../system/errors.js";
import { BYTES, CR_ENDS, CR_IS_DATA, CR_JOINS, UNITS } from "./rows.js";
import { UNICODE_DECODERS, UTF8 } from "./text/decoder.js";
import { NO_SIGNATURE, type Signature } from "./text/signatures.js";
import type { Decoder } from "./text/types.js";
import type { LineFormat, ResolvedFormat } from "./types.js";

/** Just under the engine's longest string, leaving room for a kept terminator. */
export const LONGEST_LINE = Math.min(LONGEST_STRING, 2 ** 29) - 1024;

function compile({ delimiter, crEndsLine }: LineFormat, decoder: Decoder): ResolvedFormat {
  const terminator = typeof delimiter === "object" ? delimiter : decoder.encode(delimiter ?? "\n");
  if (terminator === null) throw badDelimiter(delimiter, `cannot be searched for in ${decoder.name}`);
  const refusal = decoder.canMatchInside(terminator) ? `could match inside a ${decoder.name} character` : null;
  if (refusal !== null && typeof delimiter === "string") throw badDelimiter(delimiter, refusal);
  const unit = refusal === null ? decoder.unit : 1;
  const crRule = delimiter !== undefined ? CR_IS_DATA : crEndsLine ? CR_ENDS : CR_JOINS;
  // ISO-2022-JP would carry a shift from one line to the next, and its ASCII bytes need not be ASCII text.
  const allowsBlocks = refusal === null && decoder.name !== "iso-2022-jp";
  const allowsPass = allowsBlocks && terminator.length === 1;
  // The scan counts the units of UTF-8 only when it looks for one ASCII byte.
  const hasUnits =
    decoder.isSingleByte === undefined && (unit === 2 || (terminator.length === 1 && terminator[0] < 0x80));
  const column = hasUnits ? UNITS : decoder.isSingleByte ? BYTES : undefined;
  // Two matches of "aba" overlap in "ababa".
  const overlaps = terminator.some(
    (_, at) => at > 0 && at % unit === 0 && terminator.subarray(at).equals(terminator.subarray(0, -at)),
  );
  return { terminator, unit, crRule, decoder, overlaps, allowsBlocks, allowsPass, column, refusal };
}

function decoderOf(asked: Decoder | undefined, signature: Signature): Decoder {
  // As in browsers, a mark overrules the option. No legacy text begins with those bytes.
  if (signature.encoding === undefined) return asked ?? UTF8;
  if (signature.encoding in UNICODE_DECODERS) return UNICODE_DECODERS[signature.encoding];
  throw utf32Error();
}

/** The latest syntax is kept, since scripts open many files in the same way. Readers share it, and none changes it. */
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
