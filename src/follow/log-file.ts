import type { BigIntStats } from "node:fs";
import { fs, readBytes } from "../../lib/fd.js";
import { WITHOUT_WAITING } from "../async/choose-read-method.js";
import { codedError } from "../errors.js";
import { abandoned, closerOf } from "../sync/abandoned.js";
import { digest, type Place, SAMPLE, type Standing } from "./place.js";

/** When a file was made; or last written, if that is earlier, as after unzipping, or all that is known. */
export function ageOf({ birthtimeNs, ctimeNs, mtimeNs }: BigIntStats): bigint {
  const age = birthtimeNs > 0n && birthtimeNs !== ctimeNs && birthtimeNs < mtimeNs ? birthtimeNs : mtimeNs;
  return age > 0n ? age : 0n;
}

/** Throws unless `file` can be followed. */
export function checkRegular(path: string, file: BigIntStats): BigIntStats {
  if (file.isFile()) return file;
  const [code, kind] = file.isDirectory() ? ["EISDIR", "a directory"] : ["ERR_NOT_SEEKABLE", "a pipe or a device"];
  throw Object.assign(codedError(code, `${path}: is ${kind}, and only a regular file can be followed`), { path });
}

/** One open file of a log: the live one, or a rotation. */
export class LogFile {
  readonly fd: number;
  readonly inode: bigint;
  readonly since: bigint;
  readonly earlierWrite: bigint | undefined;

  constructor(path: string, { since, earlierWrite }: Standing) {
    this.fd = fs.openSync(path, WITHOUT_WAITING);
    this.inode = fs.fstatSync(this.fd, { bigint: true }).ino;
    this.since = since;
    this.earlierWrite = earlierWrite;
    abandoned.register(this, closerOf(this.fd), this);
  }

  get age(): bigint {
    return ageOf(fs.fstatSync(this.fd, { bigint: true }));
  }

  get written(): bigint {
    return fs.fstatSync(this.fd, { bigint: true }).mtimeNs;
  }

  get size(): number {
    return fs.fstatSync(this.fd).size;
  }

  /** The sample at the start, for a place at `offset`. */
  head(offset: number): Buffer {
    return readBytes(this.fd, Math.min(offset, SAMPLE), 0);
  }

  /** The sample just before `offset`. */
  tail(offset: number): Buffer {
    return readBytes(this.fd, Math.min(offset, SAMPLE), Math.max(0, offset - SAMPLE));
  }

  holds({ offset, head, tail }: Place): boolean {
    return digest(this.tail(offset)) === tail && digest(this.head(offset)) === head;
  }

  /** Whether `other` begins with all of this file, as it does if this is an earlier copy of it. */
  isStartOf(other: LogFile): boolean {
    const { size } = this;
    return this.tail(size).equals(other.tail(size)) && this.head(size).equals(other.head(size));
  }

  close(): void {
    abandoned.unregister(this);
    fs.closeSync(this.fd);
  }
}
