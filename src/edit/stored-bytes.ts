// The splitter lets go of each line that it hands out. So the bytes for a new version come from a second reading of the
// file, which begins at the first change and follows behind the first reading.
import { view } from "../../lib/bytes.js";
import type { Decompressed } from "../sources/decompressed.js";
import type { Original } from "./original.js";

const READ_SIZE = 65_536;

export class StoredBytes {
  readonly #original: Original;
  readonly #source: Decompressed;
  #held: Buffer = Buffer.alloc(0);
  /** The position of the first byte that is held. */
  #start = 0;

  constructor(original: Original) {
    this.#original = original;
    this.#source = original.read();
  }

  /** The position after the last byte that is held. */
  get end(): number {
    return this.#start + this.#held.length;
  }

  /** Reads until it holds the bytes up to `to`. Those before `from` may go. */
  hold(from: number, to: number): void {
    const source = this.#source;
    while (this.end < to) {
      if (source.splitter.stash.isEnded) throw this.#original.changed();
      source.splitter.skipBytes(Math.max(0, Math.min(from, this.end) - this.#start));
      source.fill(READ_SIZE);
      this.#held = source.splitter.unread();
      this.#start = source.splitter.offset;
    }
  }

  /** Not a copy: it is good until the next `hold`. */
  slice(from: number, to: number): Buffer {
    return view(this.#held, from - this.#start, to - this.#start);
  }

  /** Whether `bytes` stand just before the position `to`. */
  endsWith(bytes: Buffer, to: number): boolean {
    const origin = to - bytes.length - this.#start;
    for (let at = 0; at < bytes.length; at++) if (this.#held[origin + at] !== bytes[at]) return false;
    return true;
  }

  close(): void {
    this.#source.stop("close");
  }
}
