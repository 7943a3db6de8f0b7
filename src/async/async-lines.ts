import {
  checkOptions,
  checkSignal,
  decompressByName,
  type LineOptions,
  type ReaderSettings,
} from "../sources/options.js";
import type { Progress } from "../sources/progress.js";
import { checkFlag } from "../system/options.js";
import { AsyncReader, type ReadMode, textMode } from "./async-reader.js";
import { batchMode } from "./batches.js";
import { type AsyncLineSource, asyncSource } from "./choose-source.js";

export interface AsyncLineOptions extends LineOptions {
  /** Aborting rejects the pending and later reads with an `AbortError`, and cleans up as `break` does. */
  signal?: AbortSignal | undefined;
  /** Leaving early does not destroy a stream, and its unread bytes are kept for its next reader. */
  keepOpen?: boolean | undefined;
}

function read<T>(
  source: AsyncLineSource,
  options: AsyncLineOptions | null | undefined,
  readMode: (settings: ReaderSettings) => ReadMode<T>,
): AsyncReader<T> {
  const settings = checkOptions(options, {
    extraOptions: ["signal", "keepOpen"],
    decompress: decompressByName(source),
  });
  const signal = checkSignal(options?.signal);
  const keepOpen = checkFlag("keepOpen", options?.keepOpen, false);
  return new AsyncReader(asyncSource(source, settings, keepOpen), settings, readMode(settings), signal);
}

/**
 * As `lines`, for `for await`. It also reads streams, and never blocks the event loop.
 *
 * @example
 * for await (const line of linesAsync(child.stdout)) print(line);
 */
export function linesAsync(
  source: AsyncLineSource,
  options?: AsyncLineOptions | null,
): AsyncIterableIterator<string> & AsyncDisposable & Progress {
  return read(source, options, textMode);
}

/**
 * As `linesAsync`, but each step gives the lines that have arrived, in an array that is never empty.
 *
 * @example
 * for await (const batch of lineBatches("rows.csv")) await insert(batch);
 */
export function lineBatches(
  source: AsyncLineSource,
  options?: AsyncLineOptions | null,
): AsyncIterableIterator<string[]> & AsyncDisposable & Progress {
  return read(source, options, batchMode);
}
