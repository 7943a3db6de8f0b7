import type { Splitter } from "../core/splitter.js";
import { Decompressor } from "./decompressor.js";
import type { Stop, SyncSource } from "./source.js";

class Decompressed implements SyncSource {
  readonly isBorrowed: boolean;
  readonly #stored: SyncSource;
  #decompressor: Decompressor;

  constructor(stored: SyncSource) {
    this.isBorrowed = stored.isBorrowed === true;
    this.#stored = stored;
    this.#decompressor = Decompressor.of(stored.splitter);
  }

  get splitter(): Splitter {
    return this.#decompressor.splitter;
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

  stop(why: Stop): void {
    this.#decompressor.stop(why, this.isBorrowed);
    this.#stored.stop(why);
  }
}

/** `source` with its gzip or zstd data decompressed. Any other input passes through. */
export function decompressed(source: SyncSource): SyncSource {
  return new Decompressed(source);
}
