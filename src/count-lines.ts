import { type Step, TEXT } from "./input.js";
import { checkOptions, type LineOptions } from "./options.js";
import { SyncReader } from "./reader.js";

const COUNT: Step<number> = (input, format) => input.count(format);

/** The number of lines that `lines` would yield, found without decoding them. */
export function countLines(source: number | string | URL, options?: LineOptions): number {
  const reader = new SyncReader(source, checkOptions(options));
  // Only decoding can tell whether `lines` would throw.
  const step: Step<number | string> = reader.settings.onInvalid === "throw" ? TEXT : COUNT;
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
