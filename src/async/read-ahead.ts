import { view } from "../../lib/bytes.js";
import { readInPool } from "./read-methods.js";

/** A trip to the thread pool costs as much as splitting 30 KB, so a large file is read several buffers at a time. */
const BUFFERS_AHEAD = 4;
const MOST_AHEAD = 2 ** 20;

/** Reads a regular file in the thread pool, with the next read under way while the caller works on this one. */
export class ReadAhead {
  #buffer: Buffer | undefined;
  #ahead: { position: number | null; read: Promise<Buffer> } | undefined;
  #underWay: Promise<unknown> | undefined;
  #isStopped = false;

  /** The bytes at `position`, good until the next call. None is the end. */
  async read(fd: number, size: number, position: number | null): Promise<Buffer> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    const early = await ahead?.read;
    if (this.#isStopped) return Buffer.alloc(0);
    // The file may have grown since an early read found its end.
    if (early !== undefined && early.length > 0 && ahead?.position === position) return early;
    return this.#begin(fd, size, position);
  }

  /** Begins no more reads. If one is under way, returns a promise for the moment when the fd may be closed. */
  stop(): Promise<unknown> | undefined {
    this.#isStopped = true;
    return this.#underWay;
  }

  /** Begins the next read, once the caller has used `bytes`, unless they were the last. */
  goOn(fd: number, size: number, position: number | null, bytes: Buffer): void {
    if (bytes.length < size) return;
    const read = this.#begin(fd, Math.max(size, Math.min(BUFFERS_AHEAD * size, MOST_AHEAD)), position);
    this.#ahead = { position, read };
  }

  #begin(fd: number, size: number, position: number | null): Promise<Buffer> {
    if (this.#buffer === undefined || this.#buffer.length < size) this.#buffer = Buffer.allocUnsafeSlow(size);
    const read = readInPool(fd, view(this.#buffer, 0, size), position, () => !this.#isStopped);
    const done = (): void => {
      this.#underWay = undefined;
    };
    this.#underWay = read.then(done, done);
    return read;
  }
}
