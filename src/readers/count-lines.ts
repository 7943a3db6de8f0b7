import type { Step } from "../core/input.js";
import { checkOptions, type LineOptions, type Settings } from "./options.js";
import { type LineSource, SyncReader, syncSource } from "./reader.js";
import { COUNT, TEXT } from "./steps.js";

/** The number of lines that `lines` would yield, found without decoding them. */
export function countLines(source: LineSource, options?: LineOptions): number {
  return count(source, checkOptions(options));
}

export function count(source: LineSource, settings: Settings): number {
  const reader = new SyncReader(syncSource(source, settings), settings);
  // Only decoding can tell whether `lines` would throw.
  const step: Step<number | string> = settings.onInvalid === "throw" ? TEXT : COUNT;
  try {
    let total = 0;
    for (let taken = reader.pull(step); taken !== null; taken = reader.pull(step)) {
      total += typeof taken === "number" ? taken : 1;
    }
    return total;
  } finally {
    reader.close();
  }
}
