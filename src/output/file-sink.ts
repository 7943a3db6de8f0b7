// Writes to an fd, but only while its number still names the file that it named at first.

import { fs, isPipe, isTerminal, writeAll } from "../../lib/fd.js";
import { type FdOrHandle, fdOf } from "../fd/fd-or-handle.js";
import { isWorker } from "../system/environment.js";
import { codedError, withPath } from "../system/errors.js";
import { type FileStats, inodeOf, isSameFileToWrite, statFd } from "../system/same-file.js";
import { pipePieces } from "./pipe-pieces.js";
import type { Sink } from "./sink.js";

/** By inode: the sink that emptied the file, until another writes to it. Only then does its fd stand at the end. */
const soleWriters = new Map<string | undefined, FileSink>();

export class FileSink implements Sink {
  readonly fd: number;
  readonly inode: string | undefined;
  readonly isTerminal: boolean;
  readonly isFinished = true;
  /** Kept, since a FileHandle that is collected closes its fd. */
  readonly #target: FdOrHandle;
  /** Set if the fd was opened for this sink, which must then close it. */
  readonly #path: string | undefined;
  readonly #hasEmptiedFile: boolean;
  /** Workers share their pipes. The main thread most often has them alone, and large writes are faster. */
  readonly #writesPieces: boolean;
  /** `undefined` where `fstat` fails, and for fds 1 and 2, which programs reopen on purpose. */
  #file: FileStats | undefined;

  constructor(target: FdOrHandle, opened?: { path: string; isEmptied: boolean }) {
    this.#target = target;
    this.#path = opened?.path;
    this.fd = fdOf(target);
    const file = statFd(this.fd, "write");
    this.isTerminal = isTerminal(this.fd, file);
    this.#writesPieces = (isPipe(file) || file?.isSocket() === true) && isWorker();
    this.#file = this.fd === 1 || this.fd === 2 ? undefined : file;
    // Some network drives give every file the number 0.
    this.inode = this.#file?.isFile() && this.#file.ino !== 0 ? inodeOf(this.#file) : undefined;
    this.#hasEmptiedFile = opened?.isEmptied === true && this.inode !== undefined;
    if (this.#hasEmptiedFile) soleWriters.set(this.inode, this);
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
      if (this.#writesPieces) for (const piece of pipePieces(bytes)) writeAll(this.fd, piece);
      else writeAll(this.fd, bytes, this.#position());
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
    if (soleWriters.get(this.inode) === this) soleWriters.delete(this.inode);
    try {
      this.check();
      fs.closeSync(this.fd);
    } catch (error) {
      throw withPath(error, this.#path);
    }
  }

  /** Where the next write goes, if not where the fd stands: that would overwrite another writer, or leave a hole. */
  #position(): number | undefined {
    if (this.inode === undefined || soleWriters.get(this.inode) === this) return undefined;
    soleWriters.delete(this.inode);
    return this.#hasEmptiedFile ? fs.fstatSync(this.fd).size : undefined;
  }
}
