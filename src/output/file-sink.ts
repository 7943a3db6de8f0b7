import { fs, isPipe, isTerminal, writeAll } from "../../lib/fd.js";
import { type FdOrHandle, fdOf } from "../fd/fd-or-handle.js";
import { isWorker } from "../system/environment.js";
import { codedError, withPath } from "../system/errors.js";
import { type FileStats, inodeKey, isSameFileToWrite, statFd } from "../system/same-file.js";
import type { Sink } from "./sink.js";
import { splitForPipe } from "./split-for-pipe.js";

/**
 * Maps an inode to the sink that truncated that file, until another sink writes to the file. While a sink is the only
 * writer, its fd's position is known to be at EOF.
 */
const soleWriters = new Map<string | undefined, FileSink>();

/**
 * FileSink writes bytes to an fd synchronously, with no buffering. Before each write it checks that the fd still refers
 * to the original file, because the number of a closed fd is reused for the next file that is opened.
 */
export class FileSink implements Sink {
  readonly fd: number;
  readonly inode: string | undefined;
  readonly isTerminal: boolean;
  readonly isFinished = true;
  /** The sink keeps a reference to its target, because a FileHandle closes its fd when it is garbage-collected. */
  readonly #target: FdOrHandle;
  /** The file's path if the fd was opened for this sink, which must then close it. `undefined` for a borrowed fd. */
  readonly #path: string | undefined;
  readonly #hasTruncatedFile: boolean;
  /**
   * Whether writes are split at newlines into chunks that a pipe writes atomically. Only worker threads do this,
   * because they share their pipes. The main thread is usually the only writer, and large writes are faster.
   */
  readonly #splitsWrites: boolean;
  /**
   * The file's stats, used to detect that the fd now refers to another file. `undefined` turns that check off: when
   * `fstat` fails, and for stdout and stderr, which programs reopen on purpose.
   */
  #file: FileStats | undefined;

  constructor(target: FdOrHandle, opened?: { path: string; isTruncated: boolean }) {
    this.#target = target;
    this.#path = opened?.path;
    this.fd = fdOf(target);
    const file = statFd(this.fd, "write");
    this.isTerminal = isTerminal(this.fd, file);
    this.#splitsWrites = (isPipe(file) || file?.isSocket() === true) && isWorker();
    this.#file = this.fd === 1 || this.fd === 2 ? undefined : file;
    // Some network drives report inode number 0 for every file, so 0 does not identify a file.
    this.inode = this.#file?.isFile() && this.#file.ino !== 0 ? inodeKey(this.#file) : undefined;
    this.#hasTruncatedFile = opened?.isTruncated === true && this.inode !== undefined;
    if (this.#hasTruncatedFile) soleWriters.set(this.inode, this);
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
      if (this.#splitsWrites) for (const chunk of splitForPipe(bytes)) writeAll(this.fd, chunk);
      else writeAll(this.fd, bytes, this.#position());
      // On macOS, an empty file on a FAT or exFAT drive gets its inode number only when it is first written to, so the
      // stats are refreshed after that write.
      if (this.#file?.size === 0 && this.#file.isFile()) this.#file = statFd(this.fd, "write");
    } catch (error) {
      throw withPath(error, this.#path);
    }
  }

  /** FileSink has nothing to flush, because every write goes straight to the fd. */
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

  /**
   * Returns the file offset for the next write, or `undefined` to use the fd's own position. A sink that truncated its
   * file writes at EOF once another sink has written there, because its own position could overwrite the other's bytes
   * or leave a hole.
   */
  #position(): number | undefined {
    if (this.inode === undefined || soleWriters.get(this.inode) === this) return undefined;
    soleWriters.delete(this.inode);
    return this.#hasTruncatedFile ? fs.fstatSync(this.fd).size : undefined;
  }
}
