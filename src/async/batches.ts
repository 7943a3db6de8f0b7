// This file collects lines that are already buffered into the arrays that `lineBatches` yields.
import { LineFilter } from "../core/line-filter.js";
import { NEEDS_BYTES, nextText, type ReadStep, type Splitter } from "../core/splitter.js";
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
function bufferedLine(splitter: Splitter, format: LineFormat): string | null {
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
  const includesFilter = settings.includes === undefined ? undefined : filter;
  const nextBuffered = (splitter: Splitter): string | null =>
    includesFilter ? includesFilter.fastText(splitter, settings) : bufferedLine(splitter, settings);
  const step: ReadStep<string[]> = (splitter, format) => {
    const first = (filter?.nextText ?? nextText)(splitter, format);
    if (first === null || first === NEEDS_BYTES) return first;
    const batch = [first];
    for (let length = 0; batch.length < MAX_BATCH_LINES && length < MAX_BATCH_CHARS; ) {
      // A failed `attempt` consumes nothing, so `lineNumber` and `offset` always refer to the last line of the batch.
      const line = (includesFilter ? null : splitter.fastText(format)) ?? splitter.attempt(nextBuffered);
      if (line === null) break;
      batch.push(line);
      length += line.length;
    }
    return batch;
  };
  return { step };
}
