import type { BigIntStats } from "node:fs";
import { fs, readBytes } from "../../../lib/fd.js";
import { codedError } from "../../errors.js";
import { abandoned, closerOf } from "../abandoned.js";
import { WITHOUT_WAITING } from "../choose-tap.js";
import { digest, type Place, SAMPLE } from "./place.js";

/** When a file was made, or where that is unknown, last written. Renaming changes neither. */
export function ageOf({ birthtimeNs, ctimeNs, mtimeNs }: BigIntStats): bigint {
  const age = birthtimeNs > 0n && birthtimeNs !== ctimeNs ? birthtimeNs : mtimeNs;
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
  /** The age of the newest rotation before it. */
  readonly since: bigint;

  constructor(path: string, since: bigint) {
    this.fd = fs.openSync(path, WITHOUT_WAITING);
    this.inode = fs.fstatSync(this.fd, { bigint: true }).ino;
    this.since = since;
    abandoned.register(this, closerOf(this.fd), this);
  }

  get age(): bigint {
    return ageOf(fs.fstatSync(this.fd, { bigint: true }));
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

  close(): void {
    abandoned.unregister(this);
    fs.closeSync(this.fd);
  }
}
