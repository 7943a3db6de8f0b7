import type { Stats } from "node:fs";
import { fs, isTerminal } from "../lib/fd.js";
import { Input } from "./input.js";
import { FdSource, isSameFile, nameOf } from "./source.js";

/** One `fstat` costs as much as 40 lines, so only an fd's first calls check that its number has not been reused. */
const CHECKED_CALLS = 32;

/** The one map: the state of each borrowed fd. */
const borrowed = new Map<number, BorrowedFd>();

/** An fd that the caller owns. Its state is shared by every reader of it. */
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

  override current(): BorrowedFd {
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
