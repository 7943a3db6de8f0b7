import { Stash } from "./stash.js";
import type { Mark } from "./text/marks.js";

/** A splitter's stash, with what is known of the input that fills it. */
export class InputStash extends Stash {
  /** What messages call the input. */
  readonly name: string;
  /** The splitter finds it in the first bytes, unless a source knows it without them, as of a stream of strings. */
  mark: Mark | undefined;
  /** On a live input the next byte may be long in coming, so a line that ends in CR does not wait to see an LF. */
  isLive = false;

  constructor(name: string) {
    super();
    this.name = name;
  }
}

/** All that a source may do with it. Only the splitter consumes. */
export type Inlet = Pick<InputStash, "name" | "mark" | "isLive" | "fill" | "append" | "end" | "position" | "isEnded">;
