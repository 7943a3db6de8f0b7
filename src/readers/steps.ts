// The ways of taking from an input, on which the readers are fronts.
import { END } from "../core/framer.js";
import type { Step } from "../core/input.js";

export type { Step };

export const TEXT: Step<string> = (input, format) => input.text(format);
export const BYTES: Step<Buffer> = (input, format) => input.bytes(format);

/** Where the next line begins, if there is one. */
export const PLACE: Step<number> = (input, format) => {
  const { stash } = input;
  return input.align(format) || stash.offset >= input.end ? input.offset : undefined;
};

/** Consumes one or more lines without decoding them, and gives how many. */
export const COUNT: Step<number> = (input, format) => {
  input.settle();
  if (input.isStarved(format)) return undefined;
  const { index } = input;
  const lines = input.plainRows(format) - index.next;
  const { refusal } = input.dialect;
  if (lines > 0 && refusal === null) {
    input.consumeRows(index.next + lines);
    return lines;
  }
  const length = input.frameText(format, true);
  if (length <= END) return length === END ? null : undefined;
  input.consumeLine(length);
  return 1;
};

/** Exactly `count` bytes, or as many as are left if that is more than none. */
export function raw(count: number): Step<Buffer> {
  return (input, format) => {
    const { stash } = input;
    input.settle();
    if (!input.align(format) || (stash.length < count && !stash.ended)) return undefined;
    if (stash.length === 0) return null;
    const bytes = stash.copy(Math.min(count, stash.length));
    input.consumeBytes(bytes.length);
    stash.trim(count);
    return bytes;
  };
}
