import type { Source, StopReason } from "../sources/source.js";

export interface AsyncSource extends Source {
  /** Set if it stays open after a bad line, as a stream does, which could not be opened again. */
  readonly staysOpen?: boolean;
  /** Adds one read to the stash, or notes the end. If `stop` comes first, it need not settle. */
  fill(size: number): Promise<void>;
  /** Lets go of what is open. The promise settles when that is done, and never waits for input. */
  stop(reason: StopReason): Promise<unknown> | undefined;
}
