import type { FileHandle } from "node:fs/promises";
import type { Splitter } from "../core/splitter.js";
import { type FdInput, inputOf } from "../get-next-line.js";
import { codedError, withPartial } from "../system/errors.js";
import type { Stop, SyncSource } from "./source.js";

export type Lent = number | FileHandle;

/** Node does not export FileHandle, so it is known by its shape. A file stream has an `fd` too, but no `stat`. */
export function isLent(source: unknown): source is Lent {
  if (typeof source !== "object" || source === null) return typeof source === "number";
  return typeof Reflect.get(source, "fd") === "number" && typeof Reflect.get(source, "stat") === "function";
}

/** A FileHandle is asked each time, since once it is closed its number may be another file's. */
export function fdOf(lent: Lent): number {
  if (typeof lent === "number") return lent;
  if (lent.fd >= 0) return lent.fd;
  throw codedError("EBADF", "The FileHandle is closed");
}

/** One reader's use of an fd or a FileHandle that the caller owns. */
export class BorrowedFd implements SyncSource {
  readonly isBorrowed = true;
  readonly #lent: Lent;
  readonly #readSize: number;
  #input: FdInput;

  constructor(lent: Lent, readSize: number) {
    this.#lent = lent;
    this.#readSize = readSize;
    this.#input = inputOf(fdOf(lent), readSize, true);
  }

  get input(): FdInput {
    return this.#input;
  }

  get splitter(): Splitter {
    return this.#input.splitter;
  }

  refresh(): void {
    const input = this.#input;
    if (input.isCurrent && !input.opening.isSpent(input.splitter)) return;
    this.#input = inputOf(fdOf(this.#lent), this.#readSize, true, input);
  }

  fill(size: number): void {
    this.checkOpen();
    this.#input.fill(size);
  }

  checkOpen(): void {
    try {
      fdOf(this.#lent);
    } catch (error) {
      throw withPartial(error, this.#input.release());
    }
  }

  stop(why: Stop): void {
    // A Ctrl-D that was only peeked at must still end the next read.
    if (why === "end" || (why === "peeked end" && !this.#input.opening.isTerminal)) this.#input.finish();
  }
}
