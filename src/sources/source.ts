// Where an input's bytes come from: what fds, files, memory, streams and followed logs have in common.
import type { Splitter } from "../core/splitter.js";

/** Why a reader stops reading. */
export type Stop = "end" | "peeked end" | "bad line" | "break" | "close";

export interface Source {
  /** Where lines are taken from. It changes when an fd is reopened, or a log is rotated. */
  readonly splitter: Splitter;
  /** Set if the source is the caller's, and keeps its place for other readers: an fd, or a stream that is kept open. */
  readonly isBorrowed?: boolean;
  /** Called before lines are taken. It brings `splitter` up to date, or throws if the source cannot go on. */
  refresh?(): void;
}

export interface SyncSource extends Source {
  /** Adds one read to the stash, or notes the end. */
  fill(size: number): void;
  /** Lets go of what is open. */
  stop(why: Stop): void;
}

/** A source that is read by position. */
export interface SeekableSource extends SyncSource {
  /** Its size when it was opened. */
  readonly size: number;
}

export type { Range } from "../core/types.js";

/** Whether the caller may come back for the next line. */
export const isPause = (why: Stop): boolean => why === "bad line" || why === "break";
