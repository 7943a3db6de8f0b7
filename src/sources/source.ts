// This file defines the interfaces that all sources of bytes share: fds, files, memory, streams and followed logs.
import type { LineSplitter } from "../core/line-splitter.js";

/**
 * A StopReason tells a source why its reader has stopped, and so what to do. A caller's (borrowed) fd is never closed.
 *
 * | Reason       | What happened                      | A path is               | A borrowed fd                      |
 * | ------------ | ---------------------------------- | ----------------------- | ---------------------------------- |
 * | "eof"        | The reader has reached EOF         | Closed permanently      | Is read again by the next call     |
 * | "peeked eof" | `peekLine` has reached EOF         | Closed permanently      | The same, but a Ctrl-D still waits |
 * | "bad line"   | A line's error has ended a loop    | Closed until a new loop | Keeps its unread bytes             |
 * | "break"      | The caller has left a loop         | Closed until a new loop | Keeps its unread bytes             |
 * | "close"      | `close()`, a read error, or abort  | Closed permanently      | Keeps its unread bytes             |
 */
export type StopReason = "eof" | "peeked eof" | "bad line" | "break" | "close";

/** A Source supplies the bytes of one input. This interface has what synchronous and async sources have in common. */
export interface Source {
  /** The splitter that the source's lines are read from. It is replaced when an fd is reopened or a log is rotated. */
  readonly splitter: LineSplitter;
  /**
   * `isBorrowed` is true if the caller owns the input, which keeps its position for later readers. That applies to an
   * fd, and to a stream that is read with `keepOpen`.
   */
  readonly isBorrowed?: boolean;
  /**
   * `isReopenable` is false for a path that cannot be reopened after it is closed, such as a FIFO. Leaving an inner
   * loop does not close such a source.
   */
  readonly isReopenable?: boolean;
  /** A reader calls `refresh` before it takes lines. It updates `splitter`, or throws if the source is unusable. */
  refresh?(): void;
  /** Returns the size of the input in bytes before any decompression, or `undefined` if the size is unknown. */
  storedSize?(): number | undefined;
  /**
   * The number of input bytes consumed, counted before decompression. If it is absent, the splitter's offset is used.
   */
  readonly storedOffset?: number;
}

export interface SyncSource extends Source {
  /** `fill` reads once and appends the bytes to the stash (the buffer of unread bytes), or records EOF. */
  fill(size: number): void;
  /** `stop` releases whatever the source has open. The reason determines whether reading can resume later. */
  stop(reason: StopReason): void;
}

/** A SeekableSource is a source that can be read at any byte position, such as a regular file or a byte array. */
export interface SeekableSource extends SyncSource {
  /** The size of the input in bytes at the time when the source was opened. */
  readonly size: number;
}

export type { Range } from "../core/types.js";

/** Returns whether a reader has only paused, after a `break` or a line's error, so that a later loop may continue. */
export const isPause = (reason: StopReason): boolean => reason === "bad line" || reason === "break";
