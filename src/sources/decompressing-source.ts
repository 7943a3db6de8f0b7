import type { Compression } from "../compression/extensions.js";
import type { LineSplitter } from "../core/line-splitter.js";
import { Decompressor } from "./decompressor.js";
import type { StopReason, SyncSource } from "./source.js";

/** DecompressingSource wraps another source and decompresses its gzip or zstd data. Other data passes through as is. */
export class DecompressingSource implements SyncSource {
  readonly isBorrowed: boolean;
  readonly #stored: SyncSource;
  #decompressor: Decompressor;

  constructor(stored: SyncSource) {
    this.isBorrowed = stored.isBorrowed === true;
    this.#stored = stored;
    this.#decompressor = Decompressor.of(stored.splitter);
  }

  get splitter(): LineSplitter {
    return this.#decompressor.splitter;
  }

  get compression(): Compression | undefined {
    return this.#decompressor.compression;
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

  fill(size: number): void {
    if (this.#decompressor.advance()) return;
    try {
      this.#stored.fill(size);
    } catch (error) {
      throw this.#decompressor.failed(error);
    }
  }

  stop(reason: StopReason): void {
    this.#decompressor.stop(reason, this.isBorrowed);
    this.#stored.stop(reason);
  }
}
