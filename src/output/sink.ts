/** What a buffer's bytes go to: a file, or a compressor in front of one. */
export interface Sink {
  readonly fd: number;
  /** Which regular file it leads to: see `inodeOf`. */
  readonly inode: string | undefined;
  readonly isTerminal: boolean;
  /** Whether it has nothing left to write. */
  readonly isFinished: boolean;
  /** Throws if it is already known that a write would fail. */
  check(): void;
  write(bytes: Uint8Array): void;
  /** Makes all that was written readable. */
  flush(): void;
  /** As `flush`, and writes the ending if the format has one. */
  finish(): void;
}
