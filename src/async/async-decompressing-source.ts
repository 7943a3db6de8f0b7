import type { LineSplitter } from "../core/line-splitter.js";
import { Decompressor } from "../sources/decompressor.js";
import type { StopReason } from "../sources/source.js";
import { nextTurn } from "../system/timers.js";
import type { AsyncSource } from "./source.js";

/**
 * AsyncDecompressingSource wraps another async source and decompresses its gzip or zstd data. It yields to the event
 * loop after each step of decompression, so that timers and I/O are not starved.
 */
export class AsyncDecompressingSource implements AsyncSource {
  readonly #stored: AsyncSource;
  #decompressor: Decompressor;

  constructor(stored: AsyncSource) {
    this.#stored = stored;
    this.#decompressor = Decompressor.of(stored.splitter);
  }

  get splitter(): LineSplitter {
    return this.#decompressor.splitter;
  }

  get staysOpen(): boolean {
    return this.#stored.staysOpen === true;
  }

  get isReopenable(): boolean {
    return this.#stored.isReopenable !== false;
  }

  storedSize(): number | undefined {
    return this.#stored.storedSize?.();
  }

  get storedOffset(): number {
    return this.#decompressor.storedOffset;
  }

  refresh(): void {
    this.#stored.refresh?.();
    this.#decompressor = Decompressor.of(this.#stored.splitter);
  }

  async fill(size: number): Promise<void> {
    const decompressor = this.#decompressor;
    if (decompressor.advance()) return nextTurn();
    try {
      await this.#stored.fill(size);
    } catch (error) {
      throw decompressor.failed(error);
    }
  }

  stop(reason: StopReason): Promise<unknown> | undefined {
    this.#decompressor.stop(reason, this.#stored.isBorrowed === true || (this.staysOpen && reason === "bad line"));
    return this.#stored.stop(reason);
  }
}
