import { abandoned } from "./abandoned.js";
import { BorrowedFd } from "./borrowed-fd.js";
import { mayWait, tapBorrowed } from "./choose-tap.js";
import type { FdState } from "./fd-map.js";
import type { AsyncSource } from "./source.js";
import type { Tap } from "./taps.js";

/** A borrowed fd, read without blocking. Whatever comes goes to the stash that all its readers share. */
export class AsyncFd extends BorrowedFd implements AsyncSource {
  released: Promise<unknown> | undefined;
  #tap: Tap | undefined;
  /** The state that the tap was chosen for. */
  #tapped: FdState | undefined;

  async fillAsync(size: number): Promise<void> {
    const state = this.lastState;
    // An earlier reader's read is still under way, and its bytes come first.
    if (state.reading !== undefined) return state.reading;
    try {
      const tap = this.#tapFor(state, size);
      const read = tap.read((bytes) => {
        // An end that comes after the reader has left is stale by the time that the next one asks.
        if (bytes.length === 0 && tap !== this.#tap) return;
        state.stash.append(bytes);
        state.noteRead(bytes.length);
        // A tap is spent at the end, but the fd may give more.
        if (bytes.length === 0) this.#closeTap();
      });
      if (!tap.isInPool) return await read;
      state.reading = read.finally(() => {
        state.reading = undefined;
      });
      await state.reading;
    } catch (error) {
      throw state.failed(error);
    }
  }

  override finish(peeking: boolean): void {
    super.finish(peeking);
    this.close();
  }

  override suspend(): boolean {
    this.close();
    return true;
  }

  override close(): void {
    const state = this.#tapped;
    // A file's read is soon back, and the next reader must find its bytes in place.
    if (!mayWait(state?.file)) this.released = state?.reading?.catch(() => {});
    if (state !== undefined) state.stash.isLive = false;
    this.#closeTap();
  }

  #tapFor(state: FdState, size: number): Tap {
    const { fd } = this;
    if (state !== this.#tapped) this.#closeTap();
    this.#tapped = state;
    state.stash.isLive = mayWait(state.file);
    if (this.#tap === undefined) {
      this.#tap = tapBorrowed(fd, state.file, Buffer.allocUnsafeSlow(size));
      abandoned.register(this, this.#tap.close, this);
    }
    return this.#tap;
  }

  #closeTap(): void {
    abandoned.unregister(this);
    this.#tap?.close();
    this.#tap = undefined;
  }
}
