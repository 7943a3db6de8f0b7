import type { BigIntStats } from "node:fs";
import { fs, readBytes } from "../../lib/fd.js";
import { WITHOUT_WAITING } from "../async/choose-read-method.js";
import { ReadAhead } from "../async/read-ahead.js";
import { closerOf, closeWhenCollected } from "../sources/close-when-collected.js";
import { notRegularFile } from "../system/errors.js";
import { idOf } from "../system/same-file.js";
import { CompressedFile } from "./compressed-file.js";
import { digest, type Fingerprint, SAMPLE } from "./place.js";

/** The live file, if there is one. Throws if it is something that cannot be followed. */
export function statLog(path: string): BigIntStats | undefined {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  if (stats === undefined || stats.isFile()) return stats;
  throw notRegularFile(path, stats.isDirectory(), "followed");
}

/** One open file of a log: the live one, or a rotation. Positions count the bytes that a compressed one holds. */
export class LogFile {
  readonly fd: number;
  readonly decompressed: CompressedFile | undefined;
  readonly reads = new ReadAhead();
  /** Set once a compressed file is known to be damaged where it has been read to. */
  isCut = false;

  /**
   * Opens a file, and decompresses it up to `offset` without holding up the event loop. The samples there are then
   * quick to read.
   */
  static async openAt(path: string, isCompressed: boolean, offset: number): Promise<LogFile> {
    const file = new LogFile(path, isCompressed);
    // An error here will come again when the samples are read, and is handled there.
    await file.decompressed?.readSome(offset, 1).catch(() => {});
    return file;
  }

  constructor(path: string, isCompressed = false) {
    this.fd = fs.openSync(path, WITHOUT_WAITING);
    this.decompressed = isCompressed ? new CompressedFile(this.fd) : undefined;
    closeWhenCollected.register(this, closerOf(this.fd), this);
  }

  get stats(): BigIntStats {
    return fs.fstatSync(this.fd, { bigint: true });
  }

  /** Asked for anew each time, since overlayfs changes it with the first write. */
  get id(): string {
    return idOf(this.stats);
  }

  get size(): number {
    return fs.fstatSync(this.fd).size;
  }

  /** Where it is now, or was when it was deleted. Only Linux tells. */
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

  /** As `read`, without holding up the event loop. The bytes are good until the next call. */
  async readAhead(position: number, count: number): Promise<Buffer> {
    if (this.decompressed === undefined) return this.reads.read(this.fd, count, position);
    return this.isCut ? Buffer.alloc(0) : this.decompressed.readSome(position, count);
  }

  /** The first SAMPLE bytes, or only those before `offset`. */
  head(offset = SAMPLE): Buffer {
    return this.read(0, Math.min(offset, SAMPLE));
  }

  /** The SAMPLE bytes before `offset`. */
  tail(offset: number): Buffer {
    return this.read(Math.max(0, offset - SAMPLE), Math.min(offset, SAMPLE));
  }

  /**
   * What the file is recognised by, up to `offset`. By default that is the end of a plain file. A compressed file goes
   * by its start, since its end is costly to reach.
   */
  fingerprint(offset = this.decompressed ? this.head().length : this.size): Fingerprint {
    return { offset, id: this.id, head: digest(this.head(offset)), tail: digest(this.tail(offset)) };
  }

  /** Whether `other` begins with all of this file. */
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
