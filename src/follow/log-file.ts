import type { BigIntStats } from "node:fs";
import { fs, readBytes } from "../../lib/fd.js";
import { OPEN_NONBLOCKING } from "../async/choose-read-method.js";
import { ReadAheadReader } from "../async/read-ahead-reader.js";
import { closerOf, closeWhenCollected } from "../sources/close-when-collected.js";
import { notRegularFile } from "../system/errors.js";
import { fileIdOf } from "../system/same-file.js";
import { CompressedFileReader } from "./compressed-file-reader.js";
import { digest, type FileFingerprint, SAMPLE_BYTES } from "./log-position.js";

/** Returns the stats of the live log, or `undefined` if it is missing. Throws if the path is not a regular file. */
export function statLog(path: string): BigIntStats | undefined {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (stats === undefined || stats.isFile()) return stats;
  throw notRegularFile(path, stats.isDirectory(), "followed");
}

/**
 * LogFile is one open file of a log, either the live file or a rotated one. For a compressed file, positions refer to
 * the decompressed content.
 */
export class LogFile {
  readonly fd: number;
  readonly decompressed: CompressedFileReader | undefined;
  readonly reads = new ReadAheadReader();
  /** `isDamaged` becomes true once a compressed file is known to be corrupt at the point to which it has been read. */
  isDamaged = false;

  /**
   * Opens a log file and, if it is compressed, decompresses it up to `offset` without blocking the event loop.
   * Synchronous reads of the fingerprint samples at that offset are then fast.
   */
  static async openAt(path: string, isCompressed: boolean, offset: number): Promise<LogFile> {
    const file = new LogFile(path, isCompressed);
    // A decompression error is ignored here, because it recurs when the samples are read and is handled there.
    await file.decompressed?.readSome(offset, 1).catch(() => {});
    return file;
  }

  constructor(path: string, isCompressed = false) {
    this.fd = fs.openSync(path, OPEN_NONBLOCKING);
    this.decompressed = isCompressed ? new CompressedFileReader(this.fd) : undefined;
    closeWhenCollected.register(this, closerOf(this.fd), this);
  }

  get stats(): BigIntStats {
    return fs.fstatSync(this.fd, { bigint: true });
  }

  /** The file's inode id, which is never cached because overlayfs changes it on the first write. */
  get id(): string {
    return fileIdOf(this.stats);
  }

  get size(): number {
    return fs.fstatSync(this.fd).size;
  }

  /** The open file's current path, or its last path if it was deleted. The path is `undefined` except on Linux. */
  get path(): string | undefined {
    try {
      return fs.readlinkSync(`/proc/self/fd/${this.fd}`);
    } catch {
      return undefined;
    }
  }

  read(position: number, count: number): Buffer {
    return this.decompressed?.read(position, count) ?? readBytes(this.fd, count, position);
  }

  /**
   * Reads bytes at `position` without blocking the event loop. The returned buffer is valid only until the next call.
   */
  async readAhead(position: number, count: number): Promise<Buffer> {
    if (this.decompressed === undefined) return this.reads.read(this.fd, count, position);
    return this.isDamaged ? Buffer.alloc(0) : this.decompressed.readSome(position, count);
  }

  /** Returns the first SAMPLE_BYTES bytes of the file, or only the first `offset` bytes if that is fewer. */
  head(offset = SAMPLE_BYTES): Buffer {
    return this.read(0, Math.min(offset, SAMPLE_BYTES));
  }

  /** Returns up to SAMPLE_BYTES bytes of the file that come just before `offset`. */
  tail(offset: number): Buffer {
    return this.read(Math.max(0, offset - SAMPLE_BYTES), Math.min(offset, SAMPLE_BYTES));
  }

  /**
   * Returns the fingerprint that identifies the file's content up to `offset`, which defaults to EOF for a plain file.
   * For a compressed file the default covers only its first bytes, because reaching EOF is expensive.
   */
  fingerprint(offset = this.decompressed ? this.head().length : this.size): FileFingerprint {
    return { offset, id: this.id, head: digest(this.head(offset)), tail: digest(this.tail(offset)) };
  }

  /**
   * Whether this file's content is a prefix of `other`, judging by its first and last bytes. The result is false if
   * either file is compressed.
   */
  isStartOf(other: LogFile): boolean {
    const { size } = this;
    if (this.decompressed || other.decompressed) return false;
    return this.head(size).equals(other.head(size)) && this.tail(size).equals(other.tail(size));
  }

  close(): Promise<void> | undefined {
    if (!closeWhenCollected.unregister(this)) return undefined;
    this.decompressed?.close();
    const closeFd = (): undefined => void fs.closeSync(this.fd);
    return this.reads.stop()?.then(closeFd) ?? closeFd();
  }
}
