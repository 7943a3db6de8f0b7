import { fs, readBytes } from "../../lib/fd.js";
import { Splitter } from "../core/splitter.js";
import { Stash } from "../core/stash.js";
import { Decompressor } from "../sources/decompressor.js";
import { nextTurn } from "../system/timers.js";
import { SAMPLE } from "./place.js";

const READ_SIZE = 65_536;
const STEPS_PER_TURN = 16;

/** What a compressed file holds, by position. Going forward is cheap, and going back means beginning again. */
export class CompressedFile {
  readonly #fd: number;
  #stored = new Splitter("");
  #decompressor = Decompressor.of(this.#stored);
  /** The latest decompressed bytes. They begin SAMPLE bytes before the position that was last asked for. */
  readonly #window = new Stash();
  #head: Buffer | undefined;
  /** The file's size when it proved cut or damaged. If it grows, it gets another try. */
  #sizeAtFailure: number | undefined;

  constructor(fd: number) {
    this.#fd = fd;
  }

  /** `count` bytes, or fewer at the end. Throws if the file is cut or damaged before that. */
  read(position: number, count: number): Buffer {
    if (position === 0 && count <= SAMPLE) {
      this.#head ??= this.#take(0, SAMPLE);
      return this.#head.subarray(0, count);
    }
    return this.#take(position, count);
  }

  /** From one to `most` bytes, or none at the end. The event loop gets its turns on the way there. */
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
   * Decompresses one more piece. `false` once the window has the `count` bytes at `position`, or the file has ended.
   */
  #step(position: number, count: number): boolean {
    const window = this.#window;
    const hasGrown = this.#sizeAtFailure !== undefined && this.#sizeAtFailure < fs.fstatSync(this.#fd).size;
    if (position < window.offset || hasGrown) this.#restart();
    const { splitter } = this.#decompressor;
    if (splitter === this.#stored) throw new Error("It is neither gzip nor zstd");
    if (window.position >= position + count || splitter.stash.atEof) return false;
    const { stash } = this.#stored;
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
    window.consume(Math.max(0, Math.min(window.position, position - SAMPLE) - window.offset));
    const output = splitter.unread();
    window.append(output);
    splitter.skipBytes(output.length);
    return true;
  }

  #restart(): void {
    this.close();
    this.#stored = new Splitter("");
    this.#decompressor = Decompressor.of(this.#stored);
    this.#window.jumpTo(0);
    this.#sizeAtFailure = undefined;
  }
}
