import { fs, isPipe, statOpenFd } from "../../lib/fd.js";
import { abandoned } from "./abandoned.js";
import { mayWait, tapOwn, WITHOUT_WAITING } from "./choose-tap.js";
import { OwnFile } from "./own-file.js";
import { ReadAhead } from "./read-ahead.js";
import type { AsyncSource, Path } from "./source.js";
import { CAN_WATCH, type Tap } from "./taps.js";

/** On Windows a device cannot be read without blocking, so only a pipe is tapped. */
const CAN_POLL = CAN_WATCH && process.platform !== "win32";

function open(path: Path): Promise<number> {
  return new Promise((resolve, reject) => {
    fs.open(path, CAN_POLL ? WITHOUT_WAITING : "r", (error, fd) => (error ? reject(error) : resolve(fd)));
  });
}

/** A path or a range, read without blocking. It is first touched when a line is asked for. */
export class AsyncFile extends OwnFile implements AsyncSource {
  released: Promise<unknown> | undefined;
  #reads = new ReadAhead();
  #opening: Promise<void> | undefined;
  /** Set if the path is a FIFO or a device. */
  #tap: Tap | undefined;
  #isClosed = false;

  async fillAsync(size: number): Promise<void> {
    try {
      const path = this.#tap === undefined ? this.prepare() : undefined;
      if (path !== undefined) {
        this.#opening = this.#open(path, size);
        await this.#opening;
      }
      if (this.#isClosed) return;
      if (this.#tap !== undefined) return await this.#tap.read((bytes) => this.#take(bytes));
      const reads = this.#reads;
      const bytes = await reads.read(this.fd as number, size, this.position);
      if (this.#isClosed) return;
      this.#take(bytes);
      if (this.mayReadAhead) reads.goOn(this.fd as number, size, this.position, bytes);
    } catch (error) {
      throw this.failed(error);
    }
  }

  override suspend(): boolean {
    if (this.#tap === undefined) return super.suspend();
    this.close();
    return false;
  }

  override close(): void {
    this.#isClosed = true;
    super.close();
    this.#tap?.close();
    this.#tap = undefined;
    // An open that is under way gives an fd to close.
    this.released = Promise.allSettled([this.released, this.#opening]);
  }

  /** Not while a read is under way, which could otherwise meet another file under the same number. */
  override closeFd(): void {
    const fd = this.takeFd();
    const idle = this.#reads.stop();
    this.#reads = new ReadAhead();
    if (fd !== undefined && idle === undefined) fs.closeSync(fd);
    else if (idle !== undefined) this.released = idle.then(() => fd !== undefined && fs.closeSync(fd));
  }

  async #open(path: Path, size: number): Promise<void> {
    const fd = await open(path);
    if (this.#isClosed) return fs.closeSync(fd);
    this.adopt(fd);
    const file = statOpenFd(fd, "read");
    this.stash.isLive = mayWait(file);
    if (file === undefined || !(isPipe(file) ? CAN_WATCH : CAN_POLL && mayWait(file))) return;
    this.#tap = tapOwn(fd, file, Buffer.allocUnsafeSlow(size));
    this.takeFd();
    abandoned.register(this, this.#tap.close, this);
  }

  #take(bytes: Buffer): void {
    if (bytes.length === 0) this.end();
    else this.stash.append(bytes);
  }
}
