// The file that is being edited. This class reads the file, and detects whether it has changed since it was opened.
import { fs, readBytes } from "../../lib/fd.js";
import { LineSplitter, nextBytes } from "../core/line-splitter.js";
import { readInto } from "../get-next-line.js";
import { DecompressingSource } from "../sources/decompressing-source.js";
import type { ReaderSettings } from "../sources/options.js";
import { SyncReader } from "../sync/sync-reader.js";
import { type CodedError, codedError, codeOf, notRegularFile } from "../system/errors.js";
import { pinPath } from "../system/paths.js";
import { type FileStats, isSameInode, statFd, statPath, statQuietly, versionOf } from "../system/same-file.js";

const READ_SIZE = 65_536;

/** NFS and FUSE file systems such as sshfs cache a file's stats. Opening the file and reading a byte refreshes them. */
const refreshStats = (fd: number): void => void readBytes(fd, 1, 0);

const conflicts = new WeakSet<object>();

/** Returns whether `error` says only that another writer came first, so that the edit can safely be tried again. */
export const isConflict = (error: unknown): boolean => conflicts.has(error as object);

export class FileBeingEdited {
  /** The path as the caller gave it. */
  readonly name: string;
  /** The file's stats when the edit began, or `undefined` if the file was missing. */
  readonly stats: FileStats | undefined;
  /**
   * The fd stays open during the edit. Otherwise, if the file were deleted, a new file could get the same inode number
   * and be mistaken for it.
   */
  #fd: number | undefined;
  readonly #path: () => string;

  constructor(name: string, mayBeMissing: boolean) {
    this.name = name;
    this.#path = pinPath(name) as () => string;
    try {
      const cached = statPath(name);
      if (!cached.isFile()) throw notRegularFile(name, cached.isDirectory(), "edited");
      this.#fd = fs.openSync(name, "r");
      refreshStats(this.#fd);
      this.stats = statPath(name);
    } catch (error) {
      this.close();
      if (!mayBeMissing || name === "" || codeOf(error) !== "ENOENT") throw error;
    }
  }

  /** A path that still leads to the file after a callback has called `process.chdir`. */
  get path(): string {
    return this.#path();
  }

  get fd(): number | undefined {
    return this.#fd;
  }

  /** Returns a new source that reads the decompressed content from the start. A missing file reads as empty. */
  read(): DecompressingSource {
    const splitter = new LineSplitter(this.name);
    const { stash } = splitter;
    const fill = (size: number): void => {
      // Reading a file that keeps growing might never reach EOF, so growth is reported as a change at once.
      if (stash.position > (this.stats?.size ?? 0)) this.checkUnchanged();
      if (this.#fd === undefined || readInto(stash, this.#fd, size, stash.position) === 0) stash.setEof("final");
    };
    return new DecompressingSource({ splitter, fill, stop() {} });
  }

  /** Reads up to `length` decompressed bytes from the start. Each chunk is valid only until the next one is read. */
  *chunks(length: number): Generator<Buffer> {
    const source = this.read();
    try {
      for (let left = length; left > 0 && !source.splitter.stash.atEof; ) {
        source.fill(READ_SIZE);
        const chunk = source.splitter.unread().subarray(0, left);
        yield chunk;
        source.splitter.skipBytes(chunk.length);
        left -= chunk.length;
      }
    } finally {
      source.stop("close");
    }
  }

  /** Reads the lines from the start, undecoded and with their line ends, for the rare checks of the whole file. */
  *rawLines(reading: ReaderSettings): Generator<Buffer> {
    const reader = new SyncReader(this.read(), { ...reading, keepEnds: true });
    try {
      for (let line = reader.take(nextBytes); line !== null; line = reader.take(nextBytes)) yield line;
    } finally {
      reader.close();
    }
  }

  /**
   * Throws if the file has changed, after refreshing any cached stats. Use this method before a commit, where a stale
   * answer would overwrite another writer's change.
   */
  checkUnchangedUncached(): void {
    // On Windows an open file would keep another edit from renaming over it.
    if (process.platform !== "win32") {
      let fd: number | undefined;
      try {
        // The path may lead to another file by now, even to a FIFO, whose opening must not block.
        fd = fs.openSync(this.path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
        refreshStats(fd);
      } catch {
        // If the file is gone or has been replaced, its stats show that.
      } finally {
        if (fd !== undefined) fs.closeSync(fd);
      }
    }
    this.checkUnchanged();
  }

  /** Throws ERR_FILE_CHANGED if the file's inode, size or timestamps differ from when the edit began. */
  checkUnchanged(): void {
    const [then, now] = [this.stats, statQuietly(this.path)];
    if ((then && versionOf(then)) !== (now && versionOf(now))) throw this.changedError();
  }

  /** Throws if `fd`, which was opened by path, belongs to another file that had replaced the original by then. */
  checkSameFile(fd: number | undefined): void {
    if (fd !== undefined && !isSameInode(this.stats, statFd(fd, "read") ?? this.stats)) throw this.changedError();
  }

  /**
   * Works like `checkSameFile`, for an fd that was opened for writing. That open makes overlayfs copy the file to its
   * upper layer, which can change the inode number, so the fd is first compared with the fd that is being read.
   */
  checkSameFileAfterCopyUp(fd: number): void {
    if (this.#fd === undefined || !isSameInode(statFd(this.#fd, "read"), statFd(fd, "read"))) this.checkSameFile(fd);
  }

  /** Creates an ERR_FILE_CHANGED error that `isConflict` recognises. */
  changedError(why = "it has changed"): CodedError {
    const error = codedError("ERR_FILE_CHANGED", `${this.name}: not edited, since ${why}`);
    conflicts.add(error);
    return error;
  }

  close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) fs.closeSync(fd);
  }
}
