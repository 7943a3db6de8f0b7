import { nextText, type ReadStep } from "../core/splitter.js";
import { type LineSource, syncSource } from "../sources/choose-source.js";
import { checkOptions, decompressByName, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { SyncReader } from "./sync-reader.js";

const skipLines: ReadStep<number> = (splitter, format) => splitter.skipLines(format, Infinity);

/**
 * The number of lines that `lines` would yield. Only `includes` and `onInvalid: "throw"` make it decode any.
 *
 * @example
 * const rows = countLines("people.csv", { skip: 1 });
 */
export function countLines(source: LineSource, options?: LineOptions | null): number {
  return count(source, checkOptions(options, { decompress: decompressByName(source) }));
}

export function count(source: LineSource, settings: ReaderSettings): number {
  const reader = new SyncReader(syncSource(source, settings), settings);
  // Only decoding can tell whether `lines` would throw.
  const step: ReadStep<number | string> = settings.onInvalid === "throw" ? nextText : skipLines;
  try {
    let total = 0;
    for (let taken = reader.move(step); taken !== null; taken = reader.move(step)) {
      if (taken !== undefined) total += typeof taken === "number" ? taken : 1;
    }
    return total;
  } finally {
    reader.close();
  }
}
