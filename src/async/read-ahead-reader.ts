import { view } from "../../lib/bytes.js";
import { readInPool } from "./read-methods.js";

/**
 * A round trip to the thread pool costs as much as splitting 30 KB into lines, so a large file is read several buffers
 * at a time.
 */
const BUFFERS_AHEAD = 4;
const MAX_BYTES_AHEAD = 2 ** 20;

/**
 * ReadAheadReader reads a regular file in the thread pool, and starts the next read while the caller processes the
 * last.
 */
export class ReadAheadReader {
  #buffer: Buffer | undefined;
  #ahead: { position: number | null; read: Promise<Buffer> } | undefined;
  #pendingRead: Promise<unknown> | undefined;
  #isStopped = false;

  /** Returns the file's bytes at `position`, which stay valid until the next call. An empty buffer means EOF. */
  async read(fd: number, size: number, position: number | null): Promise<Buffer> {
    const ahead = this.#ahead;
    this.#ahead = undefined;
    const prefetched = await ahead?.read;
    if (this.#isStopped) return Buffer.alloc(0);
    // A prefetch that found EOF is repeated, because the file may have grown since then.
    if (prefetched !== undefined && prefetched.length > 0 && ahead?.position === position) return prefetched;
    return this.#begin(fd, size, position);
  }

  /** Prevents further reads. If a read is pending, returns a promise that resolves when it is safe to close the fd. */
  stop(): Promise<unknown> | undefined {
    this.#isStopped = true;
    return this.#pendingRead;
  }

  /**
   * Starts reading the next part of the file in the background, unless `bytes` was a short read, which suggests EOF.
   * The caller must be done with `bytes`, because their buffer is reused.
   */
  prefetch(fd: number, size: number, position: number | null, bytes: Buffer): void {
    if (bytes.length < size) return;
    const read = this.#begin(fd, Math.max(size, Math.min(BUFFERS_AHEAD * size, MAX_BYTES_AHEAD)), position);
    this.#ahead = { position, read };
  }

  #begin(fd: number, size: number, position: number | null): Promise<Buffer> {
    if (this.#buffer === undefined || this.#buffer.length < size) this.#buffer = Buffer.allocUnsafeSlow(size);
    const read = readInPool(fd, view(this.#buffer, 0, size), position, () => !this.#isStopped);
    const done = (): void => {
      this.#pendingRead = undefined;
    };
    this.#pendingRead = read.then(done, done);
    return read;
  }
}
