import { view } from "../../lib/bytes.js";
import { LineSplitter } from "../core/line-splitter.js";
import { codedError, withPartial } from "../system/errors.js";
import { isPause, type Range, type SeekableSource, type StopReason } from "./source.js";

/**
 * MemorySource reads lines from a byte array. It copies the bytes piece by piece, as if they came from a file, so that
 * no returned line shares memory with the caller's array.
 */
export class MemorySource implements SeekableSource {
  readonly splitter = new LineSplitter("bytes");
  readonly size: number;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, range: Range | undefined) {
    this.#bytes = bytes;
    this.size = bytes.length;
    if (range !== undefined) this.splitter.seek(range.start, range.end);
  }

  storedSize(): number {
    return this.size;
  }

  fill(size: number): void {
    const { stash } = this.splitter;
    const { position } = stash;
    if (position >= this.size) {
      stash.setEof("final");
    } else if (this.#bytes.length >= this.size) {
      stash.append(view(this.#bytes, position, Math.min(this.size, position + size)));
    } else {
      const error = codedError("ERR_FILE_CHANGED", "bytes: shrunk or transferred while they were being read");
      throw withPartial(error, this.splitter.drain());
    }
  }

  stop(reason: StopReason): void {
    if (!isPause(reason)) this.splitter.discard();
  }
}
