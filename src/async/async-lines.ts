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
  /** Aborting this signal rejects pending and later reads with an `AbortError`, and cleans up as `break` does. */
  signal?: AbortSignal | undefined;
  /** With `keepOpen`, leaving a loop early does not destroy the stream, and its next reader gets the unread bytes. */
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
 * `linesAsync` returns the lines of an input for use with `for await`. It accepts streams as well as everything that
 * `lines` accepts, and never blocks the event loop.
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
 * `lineBatches` works like `linesAsync`, but each iteration yields an array of the lines that have already arrived. The
 * array is never empty.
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
