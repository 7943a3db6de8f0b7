import { isBytes } from "../../lib/bytes.js";
import { type LineSource, seekableSource } from "../sources/choose-source.js";
import { checkOptions } from "../sources/options.js";
import { notSeekable, wholeNumber } from "../system/errors.js";
import { SyncReader } from "./sync-reader.js";

/** Measures a file, and returns the function from an index to that one of its `parts` ranges. */
export function rangesOf(source: LineSource, parts: number): (index: number) => { start: number; end: number } {
  const settings = checkOptions({ start: 0, bufferSize: 1 });
  const file = seekableSource(source, settings);
  const reader = new SyncReader(file, settings);
  const { size } = file;
  const hasBytes = reader.take((splitter, format) => splitter.nextFixedBytes(format, 1)) !== null;
  reader.close();
  // As in /proc: ranges of such a file would silently yield nothing.
  if (size === 0 && hasBytes && !isBytes(source)) throw notSeekable(file.splitter.stash.name);
  const cut = (index: number): number => Number((BigInt(size) * BigInt(index)) / BigInt(parts));
  return (index) => ({ start: cut(index), end: cut(index + 1) });
}

/**
 * `parts` ranges that tile the file. Given as `start` and `end`, they yield each of its lines exactly once.
 *
 * @example
 * for (const range of splitFile("big.log", 4)) new Worker("./count.js", { workerData: range });
 */
export function splitFile(source: LineSource, parts: number): { start: number; end: number }[] {
  const rangeAt = rangesOf(source, wholeNumber("parts", parts, 1));
  return Array.from({ length: parts }, (_, index) => rangeAt(index));
}
