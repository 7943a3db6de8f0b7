import type { FileHandle } from "node:fs/promises";
import type { Input } from "../core/input.js";
import { codedError } from "../errors.js";
import { FdState } from "./fd-map.js";
import type { SyncSource } from "./source.js";

export type Lent = number | FileHandle;

/** Node does not export the class. A file stream has an `fd` too, but no `stat`. */
export function isFileHandle(source: unknown): source is FileHandle {
  const { fd, stat } = Object(source);
  return typeof fd === "number" && typeof stat === "function";
}

/** A FileHandle is asked each time, since once it is closed its number may be another file's. */
export function fdOf(lent: Lent): number {
  if (typeof lent === "number") return lent;
  if (lent.fd >= 0) return lent.fd;
  throw codedError("EBADF", "The FileHandle is closed");
}

/** One reader's use of an fd or a FileHandle that the caller owns. */
export class BorrowedFd implements SyncSource {
  readonly endIsFinal = false;
  readonly #lent: Lent;
  readonly #readSize: number;
  #state: FdState | undefined;

  constructor(lent: Lent, readSize: number) {
    this.#lent = lent;
    this.#readSize = readSize;
  }

  get fd(): number {
    return fdOf(this.#lent);
  }

  /** The fd's state when it was last asked for its input. */
  get lastState(): FdState {
    return this.#state as FdState;
  }

  open(): Input {
    return this.current();
  }

  current(): Input {
    let state = this.#state;
    if (state === undefined || state.isInDoubt) state = FdState.check(this.fd, this.#readSize, true, state);
    this.#state = state;
    return state.input;
  }

  fill(size: number): void {
    const state = this.lastState;
    try {
      fdOf(this.#lent);
    } catch (error) {
      throw state.failed(error);
    }
    state.fill(size);
  }

  finish(peeking: boolean): void {
    this.#state?.finish(peeking);
  }

  suspend(): boolean {
    return true;
  }

  close(): void {}
}
