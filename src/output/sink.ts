/** A Sink is the destination of an OutputBuffer's bytes: either a file, or a compressor that writes to a file. */
export interface Sink {
  readonly fd: number;
  /**
   * The device and inode key (see `inodeKey`) of the regular file that the sink writes to, or `undefined` if unknown or
   * not a regular file.
   */
  readonly inode: string | undefined;
  readonly isTerminal: boolean;
  /** Whether the sink has nothing left to write, not even the trailer of compressed data. */
  readonly isFinished: boolean;
  /** Throws if a write to the sink is already known to fail, as after an earlier error or when the fd was closed. */
  check(): void;
  write(bytes: Uint8Array): void;
  /** Flushes the sink, so that a reader of the file can get everything that has been written so far. */
  flush(): void;
  /** Flushes the sink, and also writes the trailer if the output is compressed. */
  finish(): void;
}
