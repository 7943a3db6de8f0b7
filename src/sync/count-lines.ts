import { nextText, type ReadStep } from "../core/line-splitter.js";
import { type LineSource, syncSource } from "../sources/choose-source.js";
import { checkOptions, decompressByName, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { SyncReader } from "./sync-reader.js";

const skipLines: ReadStep<number> = (splitter, format) => splitter.skipLines(format, Infinity);

/**
 * Returns the number of lines that `lines` would yield. Counting decodes no text, unless `includes` or `onInvalid:
 * "throw"` requires it.
 *
 * @example
 * const rows = countLines("people.csv", { skip: 1 });
 */
export function countLines(source: LineSource, options?: LineOptions | null): number {
  return countWithSettings(source, checkOptions(options, { decompress: decompressByName(source) }));
}

export function countWithSettings(source: LineSource, settings: ReaderSettings): number {
  const reader = new SyncReader(syncSource(source, settings), settings);
  // With `onInvalid: "throw"`, counting must decode each line, since only decoding shows whether `lines` would throw.
  const step: ReadStep<number | string> = settings.onInvalid === "throw" ? nextText : skipLines;
  try {
    let total = 0;
    for (let result = reader.advance(step); result !== null; result = reader.advance(step)) {
      if (result !== undefined) total += typeof result === "number" ? result : 1;
    }
    return total;
  } finally {
    reader.close();
  }
}
