// Without a BOM or the `encoding` option, a file is edited as UTF-8. These checks catch the files that this would
// spoil.
import { isAscii, isUtf8 } from "../../lib/encodings.js";
import { detectSignature } from "../core/text/signatures.js";
import type { ReaderSettings } from "../sources/options.js";
import { codedError } from "../system/errors.js";
import type { FileBeingEdited } from "./file-being-edited.js";

/** This many bytes at the start of a file decide whether it is UTF-16. */
export const SAMPLE_LENGTH = 4096;

/**
 * Scores `sample` as UTF-16LE by its number of ASCII characters, or returns 0 if it is unlikely to be UTF-16LE. Text
 * with an occasional NUL also decodes to a few ASCII characters, so one of three stronger signs is required.
 */
function utf16Score(sample: Buffer, isAllAscii: boolean): number {
  // The end of the sample may cut a surrogate pair in two.
  const text = sample.toString("utf16le").replace(/[\ud800-\udbff]$/, "");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: text has none of these, but binary data does
  if (!text.isWellFormed() || /[\0-\x08\x0e-\x1a]/.test(text)) return 0;
  const asciiCount = text.match(/[\t-~]/g)?.length ?? 0;
  const lfCount = text.split("\n").length - 1;
  const lfByteCount = sample.filter((byte) => byte === 0x0a).length;
  const hasAsciiRun = /[\t-~]{2}/.test(text);
  const hasUtf16LineEnds = lfCount > 0 && 2 * lfCount >= lfByteCount;
  return hasAsciiRun || hasUtf16LineEnds || (!isAllAscii && asciiCount > lfByteCount) ? asciiCount : 0;
}

/**
 * Throws if the file looks like UTF-16 with no BOM. The reader's own check sees only the first line, cut at the first
 * 0x0A byte, which is too little in Chinese or Japanese text.
 */
export function refuseUtf16(original: FileBeingEdited): void {
  let sample = Buffer.alloc(0);
  for (const chunk of original.chunks(SAMPLE_LENGTH)) sample = Buffer.concat([sample, chunk]);
  const signature = detectSignature(sample, true);
  if (signature?.encoding !== undefined || signature?.compression !== undefined) return;
  const isAllAscii = isAscii(sample);
  const units = sample.subarray(0, sample.length & ~1);
  const little = utf16Score(units, isAllAscii);
  const big = utf16Score(units.swap16(), isAllAscii);
  if (little === 0 && big === 0) return;
  const remedy = `set the encoding option to "utf-16${little >= big ? "le" : "be"}"`;
  throw codedError(
    "ERR_UNSUPPORTED_ENCODING",
    `${original.name}: looks like UTF-16 with no byte-order mark; ${remedy}`,
  );
}

/**
 * Returns whether the file is probably in a legacy encoding such as Latin-1: some line is invalid UTF-8, and no valid
 * line has non-ASCII text. Only whole lines count, since Shift_JIS and GBK contain valid sequences by chance.
 */
export function isLegacyText(original: FileBeingEdited, reading: ReaderSettings): boolean {
  let hasInvalidLine = false;
  for (const line of original.rawLines(reading)) {
    if (isAscii(line)) continue;
    if (isUtf8(line)) return false;
    hasInvalidLine = true;
  }
  return hasInvalidLine;
}
