// Where an input's bytes come from: what borrowed fds, files and streams have in common.
import type { Stats } from "node:fs";
import { fs } from "../lib/fd.js";
import type { Input } from "./input.js";

export type Path = string | URL;

export function nameOf(source: number | Path): string {
  if (typeof source !== "number") return String(source);
  return source === 0 ? "stdin" : `fd ${source}`;
}

/** Where libuv cannot get a birth time it gives the change time, which moves as a file grows. */
function hasBirthTimes(): boolean {
  const root = fs.statSync("/");
  return root.birthtimeMs !== root.ctimeMs;
}

export function isSameFile(then: Stats | undefined, now: Stats): boolean {
  if (then === undefined || then.dev !== now.dev || then.ino !== now.ino) return false;
  // A deleted file's inode number soon goes to a new file.
  return then.birthtimeMs === now.birthtimeMs || (now.birthtimeMs === now.ctimeMs && !hasBirthTimes());
}

export abstract class Source {
  input: Input;
  /** Whether the end of input is the end for good. */
  abstract readonly endIsFinal: boolean;

  constructor(input: Input) {
    this.input = input;
  }

  /** The source that now stands for this one. */
  current(): Source {
    return this;
  }

  /** Notes that no byte is left to read. */
  end(): void {
    this.input.stash.end(true);
  }

  /** Hands the unfinished line to a read error. */
  failed(error: unknown): unknown {
    const partial = this.input.drain();
    if (error instanceof Error) Reflect.set(error, "partial", partial);
    return error;
  }

  /** A reader has been told of the end, or has only peeked at it. */
  finish(_peeking: boolean): void {
    this.close();
  }

  /** Lets go of the file for now. `false` if it has been closed for good instead. */
  suspend(): boolean {
    return true;
  }

  abstract close(): void;
}

export abstract class FdSource extends Source {
  /** The fd to read, opened if need be. */
  abstract open(): number;

  /** Where to read, or `null` for the fd's own position. */
  get position(): number | null {
    return null;
  }

  /** Adds one read to the stash. */
  fill(size: number): void {
    try {
      if (this.input.stash.read(this.open(), size, this.position) === 0) this.end();
    } catch (error) {
      throw this.failed(error);
    }
  }
}
