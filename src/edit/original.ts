// The file that is to be edited, as it was found.
import { fs, readBytes } from "../../lib/fd.js";
import { nextBytes, Splitter } from "../core/splitter.js";
import { readInto } from "../get-next-line.js";
import { Decompressed } from "../sources/decompressed.js";
import type { Settings } from "../sources/options.js";
import { Reader } from "../sync/reader.js";
import { type CodedError, codedError, codeOf, notRegularFile } from "../system/errors.js";
import { anchor } from "../system/paths.js";
import { type FileStats, isSameInode, statFd, statPath, statQuietly, versionOf } from "../system/same-file.js";

const READ_SIZE = 65_536;

/** NFS and FUSE file systems such as sshfs cache a file's stats. Opening the file and reading a byte refreshes them. */
const refreshStats = (fd: number): void => void readBytes(fd, 1, 0);

const conflicts = new WeakSet<object>();

/** Returns whether `error` says only that another writer came first, so that the edit can safely be tried again. */
export const isConflict = (error: unknown): boolean => conflicts.has(error as object);

export class Original {
  /** The path as the caller gave it. */
  readonly name: string;
  /** `undefined` if the file is missing. */
  readonly stats: FileStats | undefined;
  /** It stays open, since a deleted file's inode number could go to a new version, which would then pass for it. */
  #fd: number | undefined;
  readonly #path: () => string;

  constructor(name: string, mayBeMissing: boolean) {
    this.name = name;
    this.#path = anchor(name) as () => string;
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

  /** It leads to the file even after `process.chdir`. */
  get path(): string {
    return this.#path();
  }

  get fd(): number | undefined {
    return this.#fd;
  }

  /** A source of the content from its start, decompressed. A missing file is empty. */
  read(): Decompressed {
    const splitter = new Splitter(this.name);
    const { stash } = splitter;
    const fill = (size: number): void => {
      // A file that keeps growing might never end.
      if (stash.position > (this.stats?.size ?? 0)) this.checkUnchanged();
      if (this.#fd === undefined || readInto(stash, this.#fd, size, stash.position) === 0) stash.end("final");
    };
    return new Decompressed({ splitter, fill, stop() {} });
  }

  /** Reads up to `length` decompressed bytes from the start. Each chunk is valid only until the next one is read. */
  *chunks(length: number): Generator<Buffer> {
    const source = this.read();
    try {
      for (let left = length; left > 0 && !source.splitter.stash.isEnded; ) {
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
  *rawLines(reading: Settings): Generator<Buffer> {
    const reader = new Reader(this.read(), { ...reading, keepEnds: true });
    try {
      for (let line = reader.take(nextBytes); line !== null; line = reader.take(nextBytes)) yield line;
    } finally {
      reader.close();
    }
  }

  /** Throws if the file has changed. Use this before writing, where a cached answer would lose the other change. */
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

  checkUnchanged(): void {
    const [then, now] = [this.stats, statQuietly(this.path)];
    if ((then && versionOf(then)) !== (now && versionOf(now))) throw this.changed();
  }

  /** Throws if `fd`, which was opened by the path, is of another file that had taken its place by then. */
  checkOpened(fd: number | undefined): void {
    if (fd !== undefined && !isSameInode(this.stats, statFd(fd, "read") ?? this.stats)) throw this.changed();
  }

  /** As `checkOpened`, for an fd that was opened for writing, at which overlayfs may give the file a new inode number. */
  checkReopened(fd: number): void {
    if (this.#fd === undefined || !isSameInode(statFd(this.#fd, "read"), statFd(fd, "read"))) this.checkOpened(fd);
  }

  changed(why = "it has changed"): CodedError {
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
