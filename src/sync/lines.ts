import { type LineSource, syncSource } from "../sources/choose-source.js";
import { checkOptions, decompressByName, type LineOptions } from "../sources/options.js";
import type { Progress } from "../sources/progress.js";
import type { Lines } from "./line-iterator.js";
import { type Peekable, PeekableIterator } from "./peekable-iterator.js";
import { SyncReader } from "./sync-reader.js";

/**
 * Iterates over the lines of an fd, a file or bytes in memory, without their line terminators. A file that was opened
 * from a path is closed however the loop ends.
 *
 * @example
 * for (const line of lines("app.log.gz", { includes: ["ERROR", "WARN"] })) print(line);
 */
export function lines(source: LineSource, options?: LineOptions | null): Lines & Progress & Peekable {
  const settings = checkOptions(options, { decompress: decompressByName(source) });
  return new PeekableIterator(new SyncReader(syncSource(source, settings), settings));
}
