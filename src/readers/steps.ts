// The ways of taking from an input that several readers share.
import type { Step } from "../core/input.js";
import type { Run } from "../core/run.js";

export type { Run, Step };

export const TEXT: Step<string> = (input, format) => input.text(format);
export const BYTES: Step<Buffer> = (input, format) => input.bytes(format);
/** Where the next line begins, if there is one. */
export const PLACE: Step<number> = (input, format) => input.place(format);

/** Takes up to `most()` lines as stored where they need no decoding, and else one line as text. */
export function runOrText(most: () => number): Step<Run | string> {
  return (input, format) => {
    const { block } = input;
    return block.nextText(format) ?? input.run(format, most()) ?? input.text(format);
  };
}
