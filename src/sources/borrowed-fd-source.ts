import type { LineSplitter } from "../core/line-splitter.js";
import { type FdOrHandle, fdOf } from "../fd/fd-or-handle.js";
import { type SharedFdInput, sharedInputOf } from "../get-next-line.js";
import { withPartial } from "../system/errors.js";
import { sizeOfFd } from "./progress.js";
import type { StopReason, SyncSource } from "./source.js";

/**
 * BorrowedFdSource is the source through which one reader reads an fd or FileHandle that the caller owns and closes.
 */
export class BorrowedFdSource implements SyncSource {
  readonly isBorrowed = true;
  readonly #fdOrHandle: FdOrHandle;
  readonly #readSize: number;
  #input: SharedFdInput;

  constructor(fdOrHandle: FdOrHandle, readSize: number) {
    this.#fdOrHandle = fdOrHandle;
    this.#readSize = readSize;
    this.#input = sharedInputOf(fdOf(fdOrHandle), readSize, true);
  }

  get input(): SharedFdInput {
    return this.#input;
  }

  get splitter(): LineSplitter {
    return this.#input.splitter;
  }

  storedSize(): number | undefined {
    const { openFile } = this.#input;
    return openFile.file?.isFile() ? (sizeOfFd(openFile.fd) ?? openFile.file.size) : undefined;
  }

  /**
   * The file position of the first unconsumed byte. It can differ from the number of bytes consumed, because the fd may
   * have been in the middle of the file before our first read.
   */
  get storedOffset(): number {
    const { openFile, splitter } = this.#input;
    return openFile.position - (splitter.stash.position - splitter.offset);
  }

  refresh(): void {
    const input = this.#input;
    if (input.isCurrent && !input.openFile.hasReportedEof(input.splitter.stash)) return;
    this.#input = sharedInputOf(fdOf(this.#fdOrHandle), this.#readSize, true, input);
  }

  fill(size: number): void {
    this.checkOpen();
    this.#input.fill(size);
  }

  checkOpen(): void {
    try {
      fdOf(this.#fdOrHandle);
    } catch (error) {
      throw withPartial(error, this.#input.release());
    }
  }

  stop(reason: StopReason): void {
    // A terminal's EOF (Ctrl-D) that was only peeked at is kept, so that the next read still reports it.
    if (reason === "eof" || (reason === "peeked eof" && !this.#input.openFile.isTerminal)) this.#input.finish();
  }
}
