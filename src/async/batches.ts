// This file collects lines that are already buffered into the arrays that `lineBatches` yields.

import { type LineSplitter, NEEDS_BYTES, nextText, type ReadStep } from "../core/line-splitter.js";
import { SkipAndIncludesFilter } from "../core/skip-and-includes-filter.js";
import type { LineFormat } from "../core/types.js";
import type { ReaderSettings } from "../sources/options.js";
import type { ReadMode } from "./async-reader.js";

/**
 * The limits of one batch, in lines and in characters. Batches are kept small because the garbage collector has to copy
 * a batch that is still in use.
 */
const MAX_BATCH_LINES = 4096;
const MAX_BATCH_CHARS = 32_768;

/**
 * Consumes and returns the next line if it is fully buffered, or else returns `null`. An invalid or too long line is
 * left unread, so that its error is thrown when the next batch starts.
 */
function bufferedLine(splitter: LineSplitter, format: LineFormat): string | null {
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
  const filter = SkipAndIncludesFilter.of(settings);
  const includesFilter = settings.includes === undefined ? undefined : filter;
  const nextBuffered = (splitter: LineSplitter): string | null =>
    includesFilter ? includesFilter.fastText(splitter, settings) : bufferedLine(splitter, settings);
  const step: ReadStep<string[]> = (splitter, format) => {
    const first = (filter?.nextText ?? nextText)(splitter, format);
    if (first === null || first === NEEDS_BYTES) return first;
    const batch = [first];
    for (let length = 0; batch.length < MAX_BATCH_LINES && length < MAX_BATCH_CHARS; ) {
      // A failed `takeOrRewind` consumes nothing, so `lineNumber` and `offset` always refer to the last line of the
      // batch.
      const line = (includesFilter ? null : splitter.fastText(format)) ?? splitter.takeOrRewind(nextBuffered);
      if (line === null) break;
      batch.push(line);
      length += line.length;
    }
    return batch;
  };
  return { step };
}
