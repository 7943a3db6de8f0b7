import { NEEDS_BYTES, nextText, type Step } from "../core/splitter.js";
import type { Progress } from "../sync/lines.js";
import { checkFlag, checkOptions, checkSignal, decompressByName, type LineOptions } from "../sync/options.js";
import { AsyncReader } from "./async-reader.js";
import { type AsyncLineSource, asyncSource } from "./choose-source.js";

interface AsyncLineOptions extends LineOptions {
  /** Aborting rejects the pending and later reads with an `AbortError`, and cleans up as `break` does. */
  signal?: AbortSignal | undefined;
  /** Leaving early does not destroy a stream, and its unread bytes are kept for its next reader. */
  keepOpen?: boolean | undefined;
}

/** In lines and in characters. A batch that is still in use at a garbage collection is copied, so it is kept small. */
const LARGEST_BATCH = 4096;
const LONGEST_BATCH = 32_768;

function read<T>(source: AsyncLineSource, options: AsyncLineOptions | null | undefined, step: Step<T>): AsyncReader<T> {
  const settings = checkOptions(options, { more: ["signal", "keepOpen"], decompress: decompressByName(source) });
  const signal = checkSignal(options?.signal);
  const keepOpen = checkFlag("keepOpen", options?.keepOpen, false);
  return new AsyncReader(asyncSource(source, settings, keepOpen), settings, step, signal);
}

/** The lines in hand. A bad line among them is left unread, to be the first of the next batch. */
const nextBatch: Step<string[]> = (splitter, format) => {
  const first = splitter.nextText(format);
  if (first === null || first === NEEDS_BYTES) return first;
  const batch = [first];
  try {
    for (let length = 0; batch.length < LARGEST_BATCH && length < LONGEST_BATCH; ) {
      const ready = splitter.readyText(format);
      const line = ready ?? splitter.peekText(format);
      if (typeof line !== "string") break;
      if (ready === null) splitter.skipLines(format, 1);
      batch.push(line);
      length += line.length;
    }
  } catch {
    // The next step meets it again.
  }
  return batch;
};

/** As `lines`, for `for await`. It never blocks the event loop. */
export function linesAsync(
  source: AsyncLineSource,
  options?: AsyncLineOptions | null,
): AsyncIterableIterator<string> & AsyncDisposable & Progress {
  return read(source, options, nextText);
}

/** As `linesAsync`, but each step gives the lines that have arrived, in an array that is never empty. */
export function lineBatches(
  source: AsyncLineSource,
  options?: AsyncLineOptions | null,
): AsyncIterableIterator<string[]> & AsyncDisposable & Progress {
  return read(source, options, nextBatch);
}
