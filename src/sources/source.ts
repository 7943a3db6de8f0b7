// Where an input's bytes come from: what fds, files, memory, streams and followed logs have in common.
import type { Splitter } from "../core/splitter.js";

/**
 * Why a reader stops reading, and what its source does then. A borrowed fd is never closed.
 *
 * | Reason       | What happened                      | A path is               | A borrowed fd                      |
 * | ------------ | ---------------------------------- | ----------------------- | ---------------------------------- |
 * | "eof"        | The input has ended                | Closed for good         | Is read again by the next call     |
 * | "peeked eof" | `peekLine` has met the end         | Closed for good         | The same, but a Ctrl-D still waits |
 * | "bad line"   | A line's error has ended a loop    | Closed until a new loop | Keeps its unread bytes             |
 * | "break"      | The caller has left a loop         | Closed until a new loop | Keeps its unread bytes             |
 * | "close"      | `close()`, a read error, or abort  | Closed for good         | Keeps its unread bytes             |
 */
export type StopReason = "eof" | "peeked eof" | "bad line" | "break" | "close";

export interface Source {
  /** Where lines are taken from. It changes when an fd is reopened, or a log is rotated. */
  readonly splitter: Splitter;
  /** Set if the source is the caller's, and keeps its place for other readers: an fd, or a stream that is kept open. */
  readonly isBorrowed?: boolean;
  /** False for a path that cannot be opened again once it is closed, such as a FIFO. An inner loop leaves that open. */
  readonly isReopenable?: boolean;
  /** Called before lines are taken. It brings `splitter` up to date, or throws if the source cannot go on. */
  refresh?(): void;
  /** How many bytes it has as stored, if that is known. */
  storedSize?(): number | undefined;
  /** How many of those have been consumed, where that is not the splitter's offset. */
  readonly storedOffset?: number;
}

export interface SyncSource extends Source {
  /** Adds one read to the stash, or notes the end. */
  fill(size: number): void;
  /** Lets go of what is open. */
  stop(reason: StopReason): void;
}

/** A source that is read by position. */
export interface SeekableSource extends SyncSource {
  /** Its size when it was opened. */
  readonly size: number;
}

export type { Range } from "../core/types.js";

/** Whether the caller may come back for the next line. */
export const isPause = (reason: StopReason): boolean => reason === "bad line" || reason === "break";
