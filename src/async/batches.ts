// How `lineBatches` gathers the lines in hand.
import { LineFilter } from "../core/line-filter.js";
import { NEEDS_BYTES, nextText, type ReadStep, type Splitter } from "../core/splitter.js";
import type { LineFormat } from "../core/types.js";
import type { ReaderSettings } from "../sources/options.js";
import type { ReadMode } from "./async-reader.js";

/** In lines and in characters. A batch that is still in use at a garbage collection is copied, so it is kept small. */
const LARGEST_BATCH = 4096;
const LONGEST_BATCH = 32_768;

/** The next line if it is in hand. A bad line is left unread, to be the first of the next batch. */
function lineInHand(splitter: Splitter, format: LineFormat): string | null {
  try {
    const line = splitter.peekText(format);
    if (typeof line !== "string") return null;
    splitter.skipLines(format, 1);
    return line;
  } catch {
    return null;
  }
}

export function batchMode(settings: ReaderSettings): ReadMode<string[]> {
  const filter = LineFilter.of(settings);
  const finding = settings.includes === undefined ? undefined : filter;
  const nextInHand = (splitter: Splitter): string | null =>
    finding ? finding.fastText(splitter, settings) : lineInHand(splitter, settings);
  const step: ReadStep<string[]> = (splitter, format) => {
    const first = (filter?.nextText ?? nextText)(splitter, format);
    if (first === null || first === NEEDS_BYTES) return first;
    const batch = [first];
    for (let length = 0; batch.length < LARGEST_BATCH && length < LONGEST_BATCH; ) {
      // An attempt that fails consumes nothing, so `lineNumber` and `offset` are always those of the batch's last line.
      const line = (finding ? null : splitter.fastText(format)) ?? splitter.attempt(nextInHand);
      if (line === null) break;
      batch.push(line);
      length += line.length;
    }
    return batch;
  };
  return { step };
}
