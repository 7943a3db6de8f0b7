// Writes to an fd, but only while its number still names the file that it named at first.

import { fs, isTerminal, writeAll } from "../../lib/fd.js";
import { fdOf, type Lent } from "../fd/lent.js";
import { codedError, withPath } from "../system/errors.js";
import { type FileStats, isSameFileToWrite, statFd } from "../system/same-file.js";
import type { Sink } from "./sink.js";

export class FileSink implements Sink {
  readonly fd: number;
  readonly isTerminal: boolean;
  readonly isFinished = true;
  /** Kept, since a FileHandle that is collected closes its fd. */
  readonly #target: Lent;
  /** Set if the fd was opened for this sink, which must then close it. */
  readonly #path: string | undefined;
  /** `undefined` where `fstat` fails, and for fds 1 and 2, which programs reopen on purpose. */
  #file: FileStats | undefined;

  constructor(target: Lent, path?: string) {
    this.#target = target;
    this.#path = path;
    this.fd = fdOf(target);
    const file = statFd(this.fd, "write");
    this.isTerminal = isTerminal(this.fd, file);
    this.#file = this.fd === 1 || this.fd === 2 ? undefined : file;
  }

  get isBorrowed(): boolean {
    return this.#path === undefined;
  }

  check(): void {
    const fd = fdOf(this.#target);
    if (this.#file === undefined || isSameFileToWrite(this.#file, statFd(fd, "write"))) return;
    throw codedError("EBADF", `fd ${fd} was closed before its writer, and is now another file`);
  }

  write(bytes: Uint8Array): void {
    try {
      this.check();
      writeAll(this.fd, bytes);
      // On macOS, a file on a FAT or exFAT drive gets its inode number only with its first bytes.
      if (this.#file?.size === 0 && this.#file.isFile()) this.#file = statFd(this.fd, "write");
    } catch (error) {
      throw withPath(error, this.#path);
    }
  }

  /** Every write goes straight to the fd. */
  flush(): void {}

  finish(): void {}

  close(): void {
    if (this.isBorrowed) return;
    try {
      this.check();
      fs.closeSync(this.fd);
    } catch (error) {
      throw withPath(error, this.#path);
    }
  }
}
