import { mayWait } from "../../lib/fd.js";
import { Splitter } from "../core/splitter.js";
import type { FdOrHandle } from "../fd/fd-or-handle.js";
import { isStdinFinishingRead, takeBufferedStdin } from "../fd/stdin.js";
import type { FdInput } from "../get-next-line.js";
import { BorrowedFd } from "../sources/borrowed-fd.js";
import { closeWhenCollected } from "../sources/close-when-collected.js";
import type { StopReason } from "../sources/source.js";
import { withPartial } from "../system/errors.js";
import { nextTurn } from "../system/timers.js";
import { methodForBorrowed } from "./choose-read-method.js";
import type { ReadMethod } from "./read-methods.js";
import type { AsyncSource } from "./source.js";

/** A borrowed fd, read without blocking. Whatever comes goes to the stash that all its readers share. */
export class AsyncFd implements AsyncSource {
  readonly isBorrowed = true;
  readonly #borrow: () => BorrowedFd;
  #fd: BorrowedFd | undefined;
  #method: ReadMethod | undefined;
  /** The input that the method was chosen for. */
  #input: FdInput | undefined;

  constructor(fdOrHandle: FdOrHandle, readSize: number) {
    this.#borrow = () => new BorrowedFd(fdOrHandle, readSize);
    try {
      this.refresh();
    } catch {
      // A bad fd is for the first `next()` to report.
    }
  }

  get splitter(): Splitter {
    return this.#fd?.splitter ?? new Splitter("");
  }

  storedSize(): number | undefined {
    return this.#fd?.storedSize();
  }

  get storedOffset(): number {
    return this.#fd?.storedOffset ?? 0;
  }

  refresh(): void {
    if (this.#fd === undefined) this.#fd = this.#borrow();
    else this.#fd.refresh();
  }

  async fill(size: number): Promise<void> {
    const borrowed = this.#fd as BorrowedFd;
    const { input } = borrowed;
    const { openFile } = input;
    const { stash } = input.splitter;
    if (openFile.pendingRead !== undefined) return openFile.pendingRead;
    stash.setLive(mayWait(openFile.file));
    if (openFile.fd === 0 && openFile.file?.isFile() && isStdinFinishingRead()) return nextTurn();
    if (openFile.fd === 0 && takeBufferedStdin(stash)) return;
    borrowed.checkOpen();
    try {
      const method = this.#methodFor(input, size);
      const read = method.read((bytes) => {
        // An end of input that comes after the reader has left is dropped, since the next reader may find more.
        if (bytes.length === 0 && method !== this.#method) return;
        openFile.noteRead(stash, stash.append(bytes), size);
        // A method cannot read past the end, but the fd may give more later, to a new method.
        if (bytes.length === 0) this.#closeMethod();
      });
      await (method.isInPool ? openFile.notePendingRead(read) : read);
    } catch (error) {
      throw withPartial(error, input.release());
    }
  }

  stop(reason: StopReason): Promise<unknown> | undefined {
    const openFile = this.#input?.openFile;
    if (this.#input !== undefined) this.#input.splitter.stash.setLive(false);
    this.#closeMethod();
    this.#fd?.stop(reason);
    // A file's read is soon back, and the next reader must find its bytes in place.
    return mayWait(openFile?.file) ? undefined : openFile?.pendingRead?.catch(() => {});
  }

  #methodFor(input: FdInput, size: number): ReadMethod {
    if (input !== this.#input) this.#closeMethod();
    this.#input = input;
    if (this.#method === undefined) {
      this.#method = methodForBorrowed(input.openFile.fd, input.openFile.file, Buffer.allocUnsafeSlow(size));
      closeWhenCollected.register(this, this.#method.close, this);
    }
    return this.#method;
  }

  #closeMethod(): void {
    closeWhenCollected.unregister(this);
    this.#method?.close();
    this.#method = undefined;
  }
}
