import { fs, mayWait, statOpenFd } from "../../lib/fd.js";
import type { LineSplitter } from "../core/line-splitter.js";
import { closeWhenCollected } from "../sources/close-when-collected.js";
import type { FileSource } from "../sources/file-source.js";
import type { StopReason } from "../sources/source.js";
import type { Path } from "../system/paths.js";
import { CAN_POLL, methodForOwnedFd, OPEN_NONBLOCKING } from "./choose-read-method.js";
import { ReadAheadReader } from "./read-ahead-reader.js";
import { callWithRetry, type ReadMethod } from "./read-methods.js";
import type { AsyncSource } from "./source.js";

/**
 * AsyncFileSource reads a path, or a byte range of a file, without blocking the event loop. The file is not opened
 * until the first line is requested.
 */
export class AsyncFileSource implements AsyncSource {
  readonly #file: FileSource;
  /**
   * The object that does the file's reads. Each `stop` replaces it, which tells a pending `fill` that it is cancelled.
   */
  #reads = new ReadAheadReader();
  #opening: Promise<void> | undefined;
  /** The read method for a path that is a FIFO or a device, which then owns the fd. A regular file has none. */
  #method: ReadMethod | undefined;

  constructor(file: FileSource) {
    this.#file = file;
  }

  get splitter(): LineSplitter {
    return this.#file.splitter;
  }

  get isReopenable(): boolean {
    return this.#method === undefined && this.#file.isReopenable;
  }

  storedSize(): number | undefined {
    return this.#file.storedSize();
  }

  refresh(): void {
    this.#file.refresh();
  }

  async fill(size: number): Promise<void> {
    const file = this.#file;
    const reads = this.#reads;
    const isWanted = (): boolean => reads === this.#reads;
    try {
      const path = this.#method === undefined ? file.pathToOpen() : undefined;
      if (path !== undefined) {
        this.#opening = this.#open(path, size, isWanted);
        await this.#opening;
      }
      if (!isWanted()) return;
      if (this.#method !== undefined) return await this.#method.read((bytes) => this.#addLive(bytes));
      const bytes = await reads.read(file.fd as number, size, file.position);
      if (!isWanted()) return;
      file.noteRead(file.splitter.stash.append(bytes), size);
      if (file.mayReadAhead) reads.prefetch(file.fd as number, size, file.position, bytes);
    } catch (error) {
      if (isWanted()) throw file.failed(error);
    }
  }

  async stop(reason: StopReason): Promise<void> {
    const idle = this.#reads.stop();
    this.#reads = new ReadAheadReader();
    const fd = this.#file.detach(this.#method === undefined ? reason : "close");
    closeWhenCollected.unregister(this);
    this.#method?.close();
    this.#method = undefined;
    // The fd is closed only after any pending read. Otherwise that read could hit another file that reuses the number.
    if (idle !== undefined) await idle;
    if (fd !== undefined) fs.closeSync(fd);
    await this.#opening?.catch(() => {});
  }

  async #open(path: Path, size: number, isWanted: () => boolean): Promise<void> {
    // `open` fails with EAGAIN while another process, such as Samba, holds a lease on the file. The lease will be
    // released, so the call is retried.
    const fd = await callWithRetry((done) => fs.open(path, CAN_POLL ? OPEN_NONBLOCKING : "r", done), isWanted);
    if (fd === undefined) return;
    if (!isWanted()) return fs.closeSync(fd);
    this.#file.adopt(fd);
    const file = statOpenFd(fd, "read");
    this.splitter.stash.setLive(mayWait(file));
    this.#method = methodForOwnedFd(fd, file, size);
    if (this.#method === undefined) return;
    this.#file.takeFd();
    closeWhenCollected.register(this, this.#method.close, this);
  }

  #addLive(bytes: Buffer): void {
    if (bytes.length === 0) this.splitter.stash.setEof("final");
    else this.splitter.stash.append(bytes);
  }
}
