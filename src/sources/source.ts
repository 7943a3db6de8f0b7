// Where an input's bytes come from: what fds, files, memory, streams and followed logs have in common.
import type { Input } from "../core/input.js";

export interface Source {
  /** Whether the end of input is the end for good. */
  readonly endIsFinal: boolean;
  /** The input to take lines from now. It changes when an fd is reopened, or a log is rotated. */
  current(): Input;
  /** A reader has been told of the end, or has only peeked at it. */
  finish(peeking: boolean): void;
  /** Lets go of the file or stream for now. `false` if it has been closed for good instead. */
  suspend(): boolean;
  close(): void;
}

export interface SyncSource extends Source {
  /** Opens it, and returns its input. */
  open(): Input;
  /** Adds one read to the stash, or notes the end. */
  fill(size: number): void;
}

/** A source that is read by position. */
export interface SeekableSource extends SyncSource {
  /** Its size when it was opened. */
  readonly size: number;
}

export interface AsyncSource extends Source {
  /** As `fill`. Closing need not settle it. */
  fillAsync(size: number): Promise<void>;
  /** Settles when what `finish`, `suspend` or `close` began is done. It never waits for input. */
  readonly released: Promise<unknown> | undefined;
}

/** The lines whose first byte lies in `[start, end)`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export type Path = string | URL;

export function nameOf(source: number | { fd: number } | Path): string {
  if (typeof source !== "number")
    return typeof source === "object" && "fd" in source ? nameOf(source.fd) : String(source);
  return source === 0 ? "stdin" : `fd ${source}`;
}

/** Hands the unfinished line to a read error, which may be anything, or come from another realm. */
export function withPartial(error: unknown, partial: Buffer): unknown {
  if (typeof error === "object" && error !== null) Reflect.set(error, "partial", partial);
  return error;
}
