import { isBytes } from "../../lib/bytes.js";
import { type LineSource, seekableSource } from "../sources/choose-source.js";
import { checkOptions } from "../sources/options.js";
import { checkWholeNumber, notSeekable } from "../system/errors.js";
import { SyncReader } from "./sync-reader.js";

/**
 * `rangesOf` divides a file into `parts` byte ranges of nearly equal size, and returns a function that computes the
 * range with a given index.
 */
export function rangesOf(source: LineSource, parts: number): (index: number) => { start: number; end: number } {
  const settings = checkOptions({ start: 0, bufferSize: 1 });
  const file = seekableSource(source, settings);
  const reader = new SyncReader(file, settings);
  const { size } = file;
  const hasBytes = reader.take((splitter, format) => splitter.nextFixedBytes(format, 1)) !== null;
  reader.close();
  // A file that has bytes but reports size 0, as in /proc, is refused, because its ranges would silently yield nothing.
  if (size === 0 && hasBytes && !isBytes(source)) throw notSeekable(file.splitter.stash.name);
  const boundary = (index: number): number => Number((BigInt(size) * BigInt(index)) / BigInt(parts));
  return (index) => ({ start: boundary(index), end: boundary(index + 1) });
}

/**
 * Splits a file into `parts` adjacent byte ranges. When each range is passed to a reader as `start` and `end`, the
 * readers together yield each line of the file exactly once.
 *
 * @example
 * for (const range of splitFile("big.log", 4)) new Worker("./count.js", { workerData: range });
 */
export function splitFile(source: LineSource, parts: number): { start: number; end: number }[] {
  const rangeAt = rangesOf(source, checkWholeNumber("parts", parts, 1));
  return Array.from({ length: parts }, (_, index) => rangeAt(index));
}
