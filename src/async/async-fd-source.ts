import { mayWait } from "../../lib/fd.js";
import { LineSplitter } from "../core/line-splitter.js";
import type { FdOrHandle } from "../fd/fd-or-handle.js";
import { isStdinFinishingRead, takeBufferedStdin } from "../fd/stdin.js";
import type { SharedFdInput } from "../get-next-line.js";
import { BorrowedFdSource } from "../sources/borrowed-fd-source.js";
import { closeWhenCollected } from "../sources/close-when-collected.js";
import type { StopReason } from "../sources/source.js";
import { withPartial } from "../system/errors.js";
import { nextTurn } from "../system/timers.js";
import { methodForBorrowedFd } from "./choose-read-method.js";
import type { ReadMethod } from "./read-methods.js";
import type { AsyncSource } from "./source.js";

/**
 * AsyncFdSource reads an fd that the caller owns, without blocking the event loop. The bytes go into the stash (the
 * buffer of unread bytes) that all readers of that fd share.
 */
export class AsyncFdSource implements AsyncSource {
  readonly isBorrowed = true;
  readonly #borrow: () => BorrowedFdSource;
  #fd: BorrowedFdSource | undefined;
  #method: ReadMethod | undefined;
  /** The per-fd state for which the current read method was chosen. If the fd is reopened, a new method is chosen. */
  #input: SharedFdInput | undefined;

  constructor(fdOrHandle: FdOrHandle, readSize: number) {
    this.#borrow = () => new BorrowedFdSource(fdOrHandle, readSize);
    try {
      this.refresh();
    } catch {
      // The constructor ignores an invalid fd, because the first `next()` tries again and reports the error.
    }
  }

  get splitter(): LineSplitter {
    return this.#fd?.splitter ?? new LineSplitter("");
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
    const borrowed = this.#fd as BorrowedFdSource;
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
        // An EOF that arrives after this reader has stopped is ignored, because the fd's next reader may find more
        // data.
        if (bytes.length === 0 && method !== this.#method) return;
        openFile.noteRead(stash, stash.append(bytes), size);
        // A read method cannot continue after EOF, so it is closed. If the fd gets more data, a new method reads it.
        if (bytes.length === 0) this.#closeMethod();
      });
      await (method.usesThreadPool ? openFile.notePendingRead(read) : read);
    } catch (error) {
      throw withPartial(error, input.release());
    }
  }

  stop(reason: StopReason): Promise<unknown> | undefined {
    const openFile = this.#input?.openFile;
    if (this.#input !== undefined) this.#input.splitter.stash.setLive(false);
    this.#closeMethod();
    this.#fd?.stop(reason);
    // Stopping waits for a pending read of a regular file, so that the next reader finds those bytes in the stash. A
    // read of a pipe or terminal is not awaited, since it may never complete.
    return mayWait(openFile?.file) ? undefined : openFile?.pendingRead?.catch(() => {});
  }

  #methodFor(input: SharedFdInput, size: number): ReadMethod {
    if (input !== this.#input) this.#closeMethod();
    this.#input = input;
    if (this.#method === undefined) {
      this.#method = methodForBorrowedFd(input.openFile.fd, input.openFile.file, Buffer.allocUnsafeSlow(size));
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
