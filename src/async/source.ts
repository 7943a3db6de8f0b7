import type { Source, StopReason } from "../sources/source.js";

/** An AsyncSource supplies the bytes of one input to an async reader, without blocking the event loop. */
export interface AsyncSource extends Source {
  /**
   * `staysOpen` is true if the source is left open after an invalid or too long line, because it could not be reopened.
   * A stream is such a source.
   */
  readonly staysOpen?: boolean;
  /**
   * `fill` reads once and appends the bytes to the stash (the buffer of unread bytes), or records EOF. Its promise may
   * never settle if `stop` is called first.
   */
  fill(size: number): Promise<void>;
  /** `stop` releases whatever the source has open. Its promise settles when that is done, and never waits for input. */
  stop(reason: StopReason): Promise<unknown> | undefined;
}
