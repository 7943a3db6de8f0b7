// Where an input's bytes come from: a borrowed fd, whose state is shared, or a file that one reader has to itself.
import type { Stats } from "node:fs";
import { fs, isTerminal } from "../lib/fd.js";
import { type CodedError, codedError } from "./errors.js";
import { Input } from "./input.js";
import type { Settings } from "./options.js";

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

function isSameFile(then: Stats | undefined, now: Stats): boolean {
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

/** One `fstat` costs as much as 40 lines, so only an fd's first calls check that its number has not been reused. */
const CHECKED_CALLS = 32;

/** The one map: the state of each borrowed fd. */
const borrowed = new Map<number, BorrowedFd>();

export class BorrowedFd extends FdSource {
  readonly endIsFinal = false;
  checksLeft = CHECKED_CALLS;
  private readonly fd: number;
  /** `undefined` once the fd has been seen closed. */
  private file: Stats | undefined;
  private isReleased = false;

  private constructor(fd: number, file: Stats) {
    super(new Input(nameOf(fd)));
    this.fd = fd;
    this.file = file;
  }

  /** The state for a new reader. `previous` is taken up again if the fd has no other and is still on that file. */
  static check(fd: number, previous?: BorrowedFd): BorrowedFd {
    const known = borrowed.get(fd);
    let file: Stats;
    try {
      file = fs.fstatSync(fd);
    } catch (error) {
      if (known !== undefined) known.file = undefined;
      throw error;
    }
    if (known !== undefined && isSameFile(known.file, file)) return known;
    known?.release();
    const source = previous !== undefined && isSameFile(previous.file, file) ? previous : new BorrowedFd(fd, file);
    source.isReleased = false;
    borrowed.set(fd, source);
    return source;
  }

  /** The state for a classic call. */
  static forCall(fd: number): BorrowedFd {
    const known = borrowed.get(fd);
    if (known !== undefined && known.checksLeft === 0 && known.file !== undefined) return known;
    try {
      const source = BorrowedFd.check(fd);
      source.checksLeft--;
      return source;
    } catch (error) {
      if (known === undefined) throw error;
      // The fd is closed, but its whole lines still come out before the read that says so.
      known.watch();
      return known;
    }
  }

  static release(fd: number): Buffer {
    return borrowed.get(fd)?.release() ?? Buffer.alloc(0);
  }

  /** Checks the next calls again, after something that makes scripts stop and close the fd. */
  watch(): void {
    this.checksLeft = CHECKED_CALLS;
  }

  open(): number {
    return this.fd;
  }

  override current(): Source {
    return this.isReleased ? BorrowedFd.check(this.fd, this) : this;
  }

  override end(): void {
    this.input.stash.end(this.file?.isCharacterDevice() === true && isTerminal(this.fd));
    this.watch();
  }

  override failed(error: unknown): unknown {
    super.failed(error);
    this.release();
    return error;
  }

  override finish(peeking: boolean): void {
    // A Ctrl-D that was only peeked at must still end the next read.
    if (!(peeking && this.input.stash.endHolds)) this.release();
  }

  close(): void {}

  private release(): Buffer {
    if (!this.isReleased) borrowed.delete(this.fd);
    this.isReleased = true;
    return this.input.drain();
  }
}

export function notSeekable(name: string): CodedError {
  return codedError("ERR_NOT_SEEKABLE", `${name}: not a regular file, so it cannot be read in ranges or in reverse`);
}

/** A path, or a borrowed fd that is read by position and so is left undisturbed. */
export class OwnFile extends FdSource {
  readonly endIsFinal = true;
  readonly path: Path | undefined;
  fd: number | undefined;
  /** Known only if reading is by position. */
  file: Stats | undefined;
  private isSuspended = false;

  constructor(source: number | Path, { byPosition, start, end }: Settings) {
    super(new Input(nameOf(source), start, end));
    if (typeof source === "number") this.fd = source;
    else this.path = source;
    if (!byPosition) return;
    // Asked before opening, since opening a FIFO would wait for a writer. A directory fails better in the read.
    this.file = typeof source === "number" ? fs.fstatSync(source) : fs.statSync(source);
    if (!this.file.isFile() && !this.file.isDirectory()) throw notSeekable(nameOf(source));
  }

  open(): number {
    return this.fd ?? this.adopt(fs.openSync(this.path as Path, "r"));
  }

  /** Takes `fd`, just opened on the path. */
  adopt(fd: number): number {
    this.fd = fd;
    if (!this.isSuspended || isSameFile(this.file, fs.fstatSync(fd))) return fd;
    throw codedError("ERR_FILE_CHANGED", `${this.path}: replaced by another file while it was being read`);
  }

  override get position(): number | null {
    const { stash } = this.input;
    return this.file === undefined ? null : stash.offset + stash.length;
  }

  override failed(error: unknown): unknown {
    const failure = error as NodeJS.ErrnoException;
    // Node names the path when an open fails, but not when a read does.
    if (this.path !== undefined && failure.syscall === "read") {
      failure.path =
        typeof this.path === "string" ? this.path : process.getBuiltinModule("node:url").fileURLToPath(this.path);
      failure.message += ` '${failure.path}'`;
    }
    return super.failed(error);
  }

  override suspend(): boolean {
    if (this.path === undefined || this.fd === undefined) return true;
    this.file = fs.fstatSync(this.fd);
    this.isSuspended = this.file.isFile();
    this.close();
    return this.isSuspended;
  }

  close(): void {
    const { fd } = this;
    if (this.path === undefined || fd === undefined) return;
    this.fd = undefined;
    fs.closeSync(fd);
  }
}
