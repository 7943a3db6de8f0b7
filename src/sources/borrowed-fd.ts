import type { Splitter } from "../core/splitter.js";
import { fdOf, type Lent } from "../fd/lent.js";
import { type FdInput, inputOf } from "../get-next-line.js";
import { withPartial } from "../system/errors.js";
import { sizeOfFd } from "./progress.js";
import type { Stop, SyncSource } from "./source.js";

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

  storedSize(): number | undefined {
    const { opening } = this.#input;
    return opening.file?.isFile() ? (sizeOfFd(opening.fd) ?? opening.file.size) : undefined;
  }

  /** The fd may have stood in mid-file before our first read. */
  get storedOffset(): number {
    const { opening, splitter } = this.#input;
    return opening.position - (splitter.stash.position - splitter.offset);
  }

  refresh(): void {
    const input = this.#input;
    if (input.isCurrent && !input.opening.isSpent(input.splitter.stash)) return;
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
