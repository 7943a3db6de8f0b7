import { fs, mayWait, readBytes, statOpenFd } from "../../lib/fd.js";
import { type Compression, compressionByName } from "../compression/extensions.js";
import { checkFirstBytes, FIRST_BYTES } from "../compression/first-bytes.js";
import { Splitter } from "../core/splitter.js";
import { type FdOrHandle, fdOf } from "../fd/fd-or-handle.js";
import { nameOfFd } from "../fd/stdin.js";
import { warnIfTruncated } from "../fd/truncation.js";
import { readInto } from "../get-next-line.js";
import { flushBeforeOpening, flushBufferedOutput, hasBufferedOutput } from "../output/unfinished.js";
import { type CodedError, codedError, notSeekable, readerClosed, withPartial, withPath } from "../system/errors.js";
import { isPath, type Path, pathText, pinPath } from "../system/paths.js";
import { type FileStats, isSameInode, statFd, statPath, statQuietly } from "../system/same-file.js";
import { closerOf, closeWhenCollected } from "./close-when-collected.js";
import type { ReaderSettings } from "./options.js";
import { sizeOf, sizeOfFd } from "./progress.js";
import { isPause, type Range, type SeekableSource, type StopReason } from "./source.js";

/** When a path is reopened for a second loop, this many bytes before its position must be as they were. */
const SAMPLE = 256;

/** A path, or a borrowed fd that is read by position and so is left undisturbed. */
export class FileSource implements SeekableSource {
  readonly splitter: Splitter;
  readonly #source: FdOrHandle | (() => Path);
  readonly #range: Range | undefined;
  readonly #settings: ReaderSettings;
  #fd: number | undefined;
  /** Set once reading is by position: in a range, or after a pause. */
  #file: FileStats | undefined;
  /** What `fstat` said after the first read that left more to read. A small file is spared the call. */
  #midway: FileStats | undefined;
  /**
   * The compression that the file's name promises, until its first bytes are checked. Only a range needs that check
   * here.
   */
  #promised: Compression | undefined;
  #sample: { position: number; bytes: Buffer } | undefined;
  #mayWait: boolean | undefined;
  #isClosed = false;
  #lastRead = 0;

  /** Touches no file yet. */
  constructor(source: FdOrHandle | Path, settings: ReaderSettings) {
    const { range } = settings;
    this.#source = isPath(source) ? pinPath(source) : source;
    this.splitter = new Splitter(isPath(source) ? String(source) : nameOfFd(Object(source).fd ?? source));
    this.#range = range;
    this.#settings = settings;
    if (range === undefined) return;
    this.splitter.seek(range.start, range.end);
    if (settings.decompresses) this.#promised = compressionByName(source);
  }

  get size(): number {
    return (this.#file as FileStats).size;
  }

  /** `undefined` while a path is not open. */
  get fd(): number | undefined {
    return typeof this.#source === "function" ? this.#fd : fdOf(this.#source);
  }

  /** Where to read, or `null` for the fd's own position. */
  get position(): number | null {
    return this.#file === undefined ? null : this.splitter.stash.position;
  }

  /**
   * Whether an async reader may read ahead. Not on a borrowed fd, which may be closed at any moment, nor at the ends of
   * a range.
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

  /** Checks that a range can be read, and returns the path if it has yet to be opened. */
  pathToOpen(): Path | undefined {
    const source = this.#source;
    if (this.#range !== undefined && this.#file === undefined) {
      // Asked before opening, which for a FIFO would wait. A directory gets a better error from the read.
      const file = typeof source === "function" ? statPath(source()) : statFd(fdOf(source), "read");
      if (!file?.isFile() && !file?.isDirectory()) throw notSeekable(this.splitter.stash.name);
      this.#file = file;
    }
    return typeof source === "function" && this.#fd === undefined ? source() : undefined;
  }

  /** Takes `fd`, just opened on the path. */
  adopt(fd: number): void {
    this.#fd = fd;
    closeWhenCollected.register(this, closerOf(fd), this);
    if (this.#sample === undefined) return;
    const { position, bytes } = this.#sample;
    const isSame = isSameInode(this.#file, statFd(fd, "read") ?? this.#file);
    if (!isSame || !readBytes(fd, bytes.length, position).equals(bytes)) throw this.#changed("replaced or truncated");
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
      // Reading backwards never meets the end of the file, so it would not notice a truncation by itself.
      if (position !== null && position < this.#lastRead && this.#hasShrunk()) throw this.#changed("truncated");
      this.#lastRead = position ?? 0;
    } catch (error) {
      throw this.failed(error);
    }
  }

  /** Notes that a read of `size` bytes added `count` to the stash. None is the end. */
  noteRead(count: number, size: number): void {
    if (this.#promised !== undefined) this.#checkPromise(this.#promised);
    if (count === 0) this.#noteEnd();
    else if (count >= size && this.#range === undefined) this.#midway ??= statFd(this.fd as number, "read");
  }

  failed(error: unknown): unknown {
    const source = this.#source;
    if (typeof source === "function" && Object(error).syscall === "read") withPath(error, pathText(source()));
    return withPartial(error, this.splitter.drain());
  }

  stop(reason: StopReason): void {
    const fd = this.detach(reason);
    if (fd !== undefined) fs.closeSync(fd);
  }

  /** As `stop`, but returns the path's fd for the caller to close. */
  detach(reason: StopReason): number | undefined {
    const fd = this.takeFd();
    if (!isPause(reason) || (fd !== undefined && !this.#remember(fd))) {
      this.#isClosed = true;
      this.splitter.discard();
    }
    return fd;
  }

  /** Gives up the path's fd. */
  takeFd(): number | undefined {
    const fd = this.#fd;
    this.#fd = undefined;
    closeWhenCollected.unregister(this);
    return fd;
  }

  /** Notes what a later opening of the path must find. `false` if there can be none, as for a FIFO. */
  #remember(fd: number): boolean {
    const file = statFd(fd, "read");
    if (!file?.isFile()) return false;
    // A range keeps the size that it was opened with.
    this.#file ??= file;
    const end = Math.min(this.splitter.stash.position, file.size);
    const position = Math.max(0, end - SAMPLE);
    try {
      this.#sample = { position, bytes: readBytes(fd, end - position, position) };
      return true;
    } catch {
      return false;
    }
  }

  #checkPromise(promised: Compression): void {
    this.#promised = undefined;
    checkFirstBytes(this.splitter.stash.name, promised, readBytes(this.fd as number, FIRST_BYTES, 0));
  }

  #noteEnd(): void {
    const { stash } = this.splitter;
    const then = this.#file;
    if (then !== undefined && stash.position < then.size) {
      // A file in /sys has a size that is not true, but that never changes.
      const now = fs.fstatSync(this.fd as number);
      if (now.size !== then.size || now.mtimeMs !== then.mtimeMs) throw this.#changed("truncated");
    } else if (this.#midway !== undefined) {
      warnIfTruncated(stash, this.fd as number, this.#midway, stash.position, this.#settings.warn);
    }
    stash.setEof("final");
  }

  #hasShrunk(): boolean {
    return (statOpenFd(this.fd as number, "read")?.size ?? Infinity) < this.size;
  }

  #changed(how: string): CodedError {
    return codedError("ERR_FILE_CHANGED", `${this.splitter.stash.name}: ${how} while it was being read`);
  }
}
