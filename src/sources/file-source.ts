import { fs, mayWait, readBytes, statOpenFd } from "../../lib/fd.js";
import { type Compression, compressionByName } from "../compression/extensions.js";
import { checkFirstBytes, FIRST_BYTES } from "../compression/first-bytes.js";
import { LineSplitter } from "../core/line-splitter.js";
import { type FdOrHandle, fdOf } from "../fd/fd-or-handle.js";
import { nameOfFd } from "../fd/stdin.js";
import { warnIfTruncated } from "../fd/truncation.js";
import { readInto } from "../get-next-line.js";
import { flushBeforeOpening, flushBufferedOutput, hasBufferedOutput } from "../output/writer-registry.js";
import { type CodedError, codedError, notSeekable, readerClosed, withPartial, withPath } from "../system/errors.js";
import { isPath, type Path, pathText, pinPath } from "../system/paths.js";
import { type FileStats, isSameInode, statFd, statPath, statQuietly } from "../system/same-file.js";
import { closerOf, closeWhenCollected } from "./close-when-collected.js";
import type { ReaderSettings } from "./options.js";
import { sizeOf, sizeOfFd } from "./progress.js";
import { isPause, type Range, type SeekableSource, type StopReason } from "./source.js";

/**
 * When a path is reopened for another loop, this many bytes before the read position are compared with a saved copy, to
 * detect that the file was rewritten.
 */
const SAMPLE_BYTES = 256;

/**
 * FileSource reads a file by its path, or reads a caller's fd at explicit positions, which leaves the fd's own position
 * unchanged.
 */
export class FileSource implements SeekableSource {
  readonly splitter: LineSplitter;
  readonly #source: FdOrHandle | (() => Path);
  readonly #range: Range | undefined;
  readonly #settings: ReaderSettings;
  #fd: number | undefined;
  /** The file's stats, which are set only once reads use explicit positions: for a byte range, or after a pause. */
  #file: FileStats | undefined;
  /**
   * The file's stats after the first read that filled the buffer, used at EOF to detect truncation. A small file never
   * fills the buffer, and so saves the `fstat` call.
   */
  #midReadStats: FileStats | undefined;
  /**
   * The compression format that the file's extension implies, until the first bytes have been checked against it. The
   * field is set only for a byte range, because otherwise the decompressor does that check.
   */
  #expectedCompression: Compression | undefined;
  #sample: { position: number; bytes: Buffer } | undefined;
  #mayWait: boolean | undefined;
  #isClosed = false;
  #lastPosition = 0;

  /** The constructor does not access the file. A path is opened later, by `open` or by the first read. */
  constructor(source: FdOrHandle | Path, settings: ReaderSettings) {
    const { range } = settings;
    this.#source = isPath(source) ? pinPath(source) : source;
    this.splitter = new LineSplitter(isPath(source) ? String(source) : nameOfFd(Object(source).fd ?? source));
    this.#range = range;
    this.#settings = settings;
    if (range === undefined) return;
    this.splitter.seek(range.start, range.end);
    if (settings.decompresses) this.#expectedCompression = compressionByName(source);
  }

  get size(): number {
    return (this.#file as FileStats).size;
  }

  /** The fd to read from, or `undefined` if the source is a path that is not open at the moment. */
  get fd(): number | undefined {
    return typeof this.#source === "function" ? this.#fd : fdOf(this.#source);
  }

  /** The file position for the next read, or `null` to read from the fd's current position. */
  get position(): number | null {
    return this.#file === undefined ? null : this.splitter.stash.position;
  }

  /**
   * Whether an async reader may prefetch the next part of the file. It may not for a caller's fd, which can be closed
   * at any moment, for a pipe or terminal, or at either end of a byte range.
   */
  get mayReadAhead(): boolean {
    const { start = 0, end = Infinity } = this.#range ?? {};
    const { position } = this.splitter.stash;
    return this.#fd !== undefined && !this.splitter.stash.isLive && position > start && position < end;
  }

  get isReopenable(): boolean {
    return this.#fd === undefined || statOpenFd(this.#fd, "read")?.isFile() === true;
  }

  storedSize(): number | undefined {
    const source = this.#source;
    if (typeof source !== "function") return sizeOfFd(Object(source).fd ?? source);
    return this.#fd === undefined ? sizeOf(statQuietly(source())) : sizeOfFd(this.#fd);
  }

  refresh(): void {
    if (!this.#isClosed) return;
    throw readerClosed(
      `${this.splitter.stash.name}: an earlier loop closed it, and only a regular file can be reopened`,
    );
  }

  open(): this {
    const path = this.pathToOpen();
    if (path === undefined) return this;
    flushBeforeOpening(path);
    this.adopt(fs.openSync(path, "r"));
    return this;
  }

  /** Returns the path if it still has to be opened. Throws if a byte range was requested of a file that cannot seek. */
  pathToOpen(): Path | undefined {
    const source = this.#source;
    if (this.#range !== undefined && this.#file === undefined) {
      // The file's type is checked before it is opened, because opening a FIFO would block. A directory is let through,
      // since reading it gives a clearer error.
      const file = typeof source === "function" ? statPath(source()) : statFd(fdOf(source), "read");
      if (!file?.isFile() && !file?.isDirectory()) throw notSeekable(this.splitter.stash.name);
      this.#file = file;
    }
    return typeof source === "function" && this.#fd === undefined ? source() : undefined;
  }

  /**
   * Takes ownership of an fd that was just opened on the path. If the path was open before, this throws when the file
   * has been replaced or truncated since.
   */
  adopt(fd: number): void {
    this.#fd = fd;
    closeWhenCollected.register(this, closerOf(fd), this);
    if (this.#sample === undefined) return;
    const { position, bytes } = this.#sample;
    const isSame = isSameInode(this.#file, statFd(fd, "read") ?? this.#file);
    if (!isSame || !readBytes(fd, bytes.length, position).equals(bytes))
      throw this.#changedError("replaced or truncated");
  }

  fill(size: number): void {
    try {
      if (this.#fd === undefined) this.open();
      const { position } = this;
      const fd = this.fd as number;
      if (position === null && hasBufferedOutput()) {
        this.#mayWait ??= mayWait(statOpenFd(fd, "read"));
        if (this.#mayWait) flushBufferedOutput();
      }
      this.noteRead(readInto(this.splitter.stash, fd, size, position), size);
      // Reading backwards never reaches EOF, where truncation is normally detected, so the file's size is checked here.
      if (position !== null && position < this.#lastPosition && this.#hasShrunk())
        throw this.#changedError("truncated");
      this.#lastPosition = position ?? 0;
    } catch (error) {
      throw this.failed(error);
    }
  }

  /** Records that a read of `size` bytes returned `count` bytes. A count of 0 means EOF. */
  noteRead(count: number, size: number): void {
    if (this.#expectedCompression !== undefined) this.#checkCompression(this.#expectedCompression);
    if (count === 0) this.#noteEof();
    else if (count >= size && this.#range === undefined) this.#midReadStats ??= statFd(this.fd as number, "read");
  }

  /** Returns a read error with the file's path added, and with the bytes of the unfinished line in `partial`. */
  failed(error: unknown): unknown {
    const source = this.#source;
    if (typeof source === "function" && Object(error).syscall === "read") withPath(error, pathText(source()));
    return withPartial(error, this.splitter.drain());
  }

  stop(reason: StopReason): void {
    const fd = this.detach(reason);
    if (fd !== undefined) fs.closeSync(fd);
  }

  /** `detach` stops the source as `stop` does, but returns the fd that it opened for the caller to close. */
  detach(reason: StopReason): number | undefined {
    const fd = this.takeFd();
    if (!isPause(reason) || (fd !== undefined && !this.#saveForReopening(fd))) {
      this.#isClosed = true;
      this.splitter.discard();
    }
    return fd;
  }

  /** Returns the fd that was opened for the path, and passes the responsibility for closing it to the caller. */
  takeFd(): number | undefined {
    const fd = this.#fd;
    this.#fd = undefined;
    closeWhenCollected.unregister(this);
    return fd;
  }

  /**
   * Saves the file's identity and the last bytes read, so that reopening the path can verify that it is the same file.
   * Returns `false` if the path cannot be reopened, as with a FIFO.
   */
  #saveForReopening(fd: number): boolean {
    const file = statFd(fd, "read");
    if (!file?.isFile()) return false;
    // Existing stats are not replaced, so that a byte range keeps the file size from when it was first opened.
    this.#file ??= file;
    const end = Math.min(this.splitter.stash.position, file.size);
    const position = Math.max(0, end - SAMPLE_BYTES);
    try {
      this.#sample = { position, bytes: readBytes(fd, end - position, position) };
      return true;
    } catch {
      return false;
    }
  }

  #checkCompression(expectedCompression: Compression): void {
    this.#expectedCompression = undefined;
    checkFirstBytes(this.splitter.stash.name, expectedCompression, readBytes(this.fd as number, FIRST_BYTES, 0));
  }

  #noteEof(): void {
    const { stash } = this.splitter;
    const earlier = this.#file;
    if (earlier !== undefined && stash.position < earlier.size) {
      // An early EOF counts as truncation only if the file's size or mtime has changed, because a file in /sys reports
      // a constant size that is larger than its content.
      const now = fs.fstatSync(this.fd as number);
      if (now.size !== earlier.size || now.mtimeMs !== earlier.mtimeMs) throw this.#changedError("truncated");
    } else if (this.#midReadStats !== undefined) {
      warnIfTruncated(stash, this.fd as number, this.#midReadStats, stash.position, this.#settings.warn);
    }
    stash.setEof("final");
  }

  #hasShrunk(): boolean {
    return (statOpenFd(this.fd as number, "read")?.size ?? Infinity) < this.size;
  }

  #changedError(how: string): CodedError {
    return codedError("ERR_FILE_CHANGED", `${this.splitter.stash.name}: ${how} while it was being read`);
  }
}
