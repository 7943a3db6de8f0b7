import { fs, readBytes } from "../../lib/fd.js";
import { LineSplitter } from "../core/line-splitter.js";
import { Stash } from "../core/stash.js";
import { Decompressor } from "../sources/decompressor.js";
import { nextTurn } from "../system/timers.js";
import { SAMPLE_BYTES } from "./log-position.js";

const READ_SIZE = 65_536;
const STEPS_PER_TURN = 16;

/**
 * CompressedFileReader reads the decompressed content of a gzip or zstd file by position. Seeking forward is cheap, but
 * seeking backward restarts decompression from the start of the file.
 */
export class CompressedFileReader {
  readonly #fd: number;
  #input = new LineSplitter("");
  #decompressor = Decompressor.of(this.#input);
  /**
   * A sliding window of the latest decompressed bytes, which begins SAMPLE_BYTES before the last requested position.
   */
  readonly #window = new Stash();
  #head: Buffer | undefined;
  /**
   * The compressed file's size when decompression failed. If the file grows past this size, decompression is retried.
   */
  #sizeAtFailure: number | undefined;

  constructor(fd: number) {
    this.#fd = fd;
  }

  /**
   * Returns `count` decompressed bytes, or fewer at EOF. Throws if the file is truncated or corrupt before that point.
   */
  read(position: number, count: number): Buffer {
    if (position === 0 && count <= SAMPLE_BYTES) {
      this.#head ??= this.#take(0, SAMPLE_BYTES);
      return this.#head.subarray(0, count);
    }
    return this.#take(position, count);
  }

  /**
   * Returns between one and `most` decompressed bytes, or none at EOF. While decompressing up to `position`, the method
   * yields to the event loop regularly.
   */
  async readSome(position: number, most: number): Promise<Buffer> {
    this.read(0, 0);
    for (let steps = 0; this.#step(position, 1); steps++) if (steps % STEPS_PER_TURN === 0) await nextTurn();
    return this.#take(position, Math.min(most, this.#window.position - position));
  }

  close(): void {
    this.#decompressor.stop("close", false);
  }

  #take(position: number, count: number): Buffer {
    while (this.#step(position, count));
    const end = Math.min(position + count, this.#window.position);
    return Buffer.from(this.#window.slice(Math.min(position, end), end));
  }

  /**
   * Decompresses one more chunk into the window. Returns `false` instead if the window already has the `count` bytes at
   * `position`, or the file is at EOF.
   */
  #step(position: number, count: number): boolean {
    const window = this.#window;
    const hasGrown = this.#sizeAtFailure !== undefined && this.#sizeAtFailure < fs.fstatSync(this.#fd).size;
    if (position < window.offset || hasGrown) this.#restart();
    const { splitter } = this.#decompressor;
    if (splitter === this.#input) throw new Error("It is neither gzip nor zstd");
    if (window.position >= position + count || splitter.stash.atEof) return false;
    const { stash } = this.#input;
    try {
      if (!this.#decompressor.advance()) {
        const bytes = readBytes(this.#fd, READ_SIZE, stash.position);
        if (bytes.length > 0) stash.append(bytes);
        else stash.setEof("final");
      }
    } catch (error) {
      this.#sizeAtFailure ??= stash.atEof ? stash.position : fs.fstatSync(this.#fd).size;
      throw error;
    }
    window.consume(Math.max(0, Math.min(window.position, position - SAMPLE_BYTES) - window.offset));
    const output = splitter.unread();
    window.append(output);
    splitter.skipBytes(output.length);
    return true;
  }

  #restart(): void {
    this.close();
    this.#input = new LineSplitter("");
    this.#decompressor = Decompressor.of(this.#input);
    this.#window.jumpTo(0);
    this.#sizeAtFailure = undefined;
  }
}
