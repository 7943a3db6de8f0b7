// The heart of the classic calls: one map from each borrowed fd to its stash, filled by reads of BUFFER_SIZE bytes.
import type { Stats } from "node:fs";
import { isTerminal, statOpenFd } from "../../lib/fd.js";
import { Input } from "../core/input.js";
import type { Stash } from "../core/stash.js";
import { fdInfo, isSameFile, probe } from "./identity.js";
import { readInto } from "./read-into.js";
import { nameOf, withPartial } from "./source.js";

/** One `fstat` costs as much as 40 lines, so only an fd's first calls check that its number has not been reused. */
const CHECKED_CALLS = 32;

const states = new Map<number, FdState>();

/** What is known of an fd that the caller owns. Every reader of it shares this. */
export class FdState {
  readonly stash: Stash;
  readonly input: Input;
  /** `undefined` where `fstat` fails. */
  file: Stats | undefined;
  checksLeft = CHECKED_CALLS;
  /** An async read that has not come back. */
  reading: Promise<void> | undefined;
  readonly #fd: number;
  #isClosed = false;
  #isReleased = false;
  #hasSeenEnd = false;
  /** Whether it has a position that reads move. Where the size says nothing, as in /proc, the first read shows it. */
  #hasPosition: boolean | undefined;

  constructor(fd: number, file: Stats | undefined) {
    this.input = new Input(nameOf(fd));
    this.stash = this.input.stash;
    this.file = file;
    this.#fd = fd;
    if (file !== undefined && (!file.isFile() || file.size > 0)) this.#hasPosition = file.isFile();
  }

  /** Whether a reader must ask `check` before it reads on. After the end, the file may have been opened anew. */
  get isInDoubt(): boolean {
    return this.#isReleased || (this.#hasSeenEnd && !this.stash.ended && this.stash.length === 0);
  }

  /** The fd's state, or a new one if its number has been reused. `previous` is taken up again if the fd has no other. */
  static check(fd: number, size: number, isNewReader: boolean, previous?: FdState): FdState {
    const known = states.get(fd) ?? previous;
    let file: Stats | undefined;
    try {
      file = statOpenFd(fd, "read");
    } catch (error) {
      if (known !== undefined) known.#isClosed = true;
      throw error;
    }
    const state = known === undefined ? new FdState(fd, file) : known.#successor(file, size, isNewReader);
    if (state !== known) known?.release();
    state.file = file ?? state.file;
    state.#isReleased = false;
    states.set(fd, state);
    return state;
  }

  /** The state for a classic call. */
  static forCall(fd: number, size: number): FdState {
    const known = states.get(fd);
    if (known !== undefined && known.checksLeft === 0 && !known.#isClosed) return known;
    try {
      const state = FdState.check(fd, size, false);
      state.checksLeft = Math.max(0, state.checksLeft - 1);
      return state;
    } catch (error) {
      if (known === undefined) throw error;
      // The fd is closed, but its whole lines still come out before the read that says so.
      known.watch();
      return known;
    }
  }

  static release(fd: number): Buffer {
    return states.get(fd)?.release() ?? Buffer.alloc(0);
  }

  /** Checks the next calls again, after something that makes scripts stop and close the fd. */
  watch(): void {
    this.checksLeft = CHECKED_CALLS;
  }

  /** Adds one read to the stash. */
  fill(size: number): void {
    let count: number;
    try {
      count = readInto(this.stash, this.#fd, size, null);
    } catch (error) {
      throw this.failed(error);
    }
    this.noteRead(count);
  }

  /** Notes that `count` bytes were added. None is the end. */
  noteRead(count: number): void {
    this.#hasSeenEnd = count === 0;
    if (count > 0) {
      this.#hasPosition ??= (fdInfo(this.#fd, "pos") ?? this.#sizeNow()) > 0;
    } else {
      this.stash.end(this.#hasPosition !== true && isTerminal(this.#fd, this.file));
      this.watch();
    }
  }

  failed(error: unknown): unknown {
    return withPartial(error, this.release());
  }

  /** A reader has been told of the end, or has only peeked at it. */
  finish(peeking: boolean): void {
    // A file may grow, so its encoding and its counts are kept. What comes down a pipe later is a new input.
    if (this.#hasPosition) this.input.discard();
    // A Ctrl-D that was only peeked at must still end the next read.
    else if (!(peeking && this.stash.endHolds)) this.release();
  }

  /** Takes it off the map, and returns the unread bytes. */
  release(): Buffer {
    if (!this.#isReleased) states.delete(this.#fd);
    this.#isReleased = true;
    return this.input.drain();
  }

  #sizeNow(): number {
    const file = this.file && statOpenFd(this.#fd, "read");
    return file?.size ?? 0;
  }

  /** This state if the fd, now on `file`, goes on where it stood; else a new one. */
  #successor(file: Stats | undefined, size: number, isNewReader: boolean): FdState {
    const fd = this.#fd;
    const { stash } = this;
    const isSame = !this.#isClosed && isSameFile(this.file, file);
    if (isSame === false) return new FdState(fd, file);
    const position = stash.offset + stash.length;
    const mustAsk = isNewReader || this.isInDoubt || isSame === undefined;
    if (!mustAsk || !this.#hasPosition || position === 0 || this.reading !== undefined) return this;

    const actual = fdInfo(fd, "pos");
    if (actual !== undefined) return actual < position ? new FdState(fd, file) : this;
    if (!file?.isFile()) return this;
    const { isReopened, bytes } = probe(fd, position, size, stash.length > 0);
    const state = isReopened ? new FdState(fd, file) : this;
    if (bytes.length > 0) {
      state.stash.append(bytes);
      state.stash.ended = false;
      state.noteRead(bytes.length);
    }
    return state;
  }
}
