import { view } from "../../lib/bytes.js";
import { Input } from "../core/input.js";
import { codedError } from "../errors.js";
import { type AsyncSource, type Range, type SeekableSource, withPartial } from "./source.js";

/** Bytes that are in memory already. They are read as a file is, so that no line shares the caller's memory. */
export class Memory implements SeekableSource, AsyncSource {
  readonly endIsFinal = true;
  readonly released = undefined;
  readonly size: number;
  readonly #bytes: Uint8Array;
  readonly #input = new Input("bytes");
  readonly #stash = this.#input.stash;

  constructor(bytes: Uint8Array, range: Range | undefined) {
    this.#bytes = bytes;
    this.size = bytes.length;
    if (range !== undefined) this.#input.seek(range.start, range.end);
  }

  open(): Input {
    return this.#input;
  }

  current(): Input {
    return this.#input;
  }

  fill(size: number): void {
    const stash = this.#stash;
    const position = stash.offset + stash.length;
    if (position >= this.size) {
      stash.end(true);
    } else if (this.#bytes.length >= this.size) {
      stash.append(view(this.#bytes, position, Math.min(this.size, position + size)));
    } else {
      const error = codedError("ERR_FILE_CHANGED", "bytes: shrunk or transferred while they were being read");
      throw withPartial(error, this.#input.drain());
    }
  }

  /** Lets the event loop turn between reads, as a file does. */
  async fillAsync(size: number): Promise<void> {
    if (this.#stash.offset >= size) await new Promise((resolve) => setImmediate(resolve));
    this.fill(size);
  }

  finish(): void {
    this.close();
  }

  suspend(): boolean {
    return true;
  }

  close(): void {
    this.#input.discard();
  }
}
