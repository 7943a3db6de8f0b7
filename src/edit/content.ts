// The source of an edit's lines. A splitter lets go of each line that it hands out, so this keeps a copy of the bytes.
import type { Compression } from "../compression/extensions.js";
import type { Splitter } from "../core/splitter.js";
import { Stash } from "../core/stash.js";
import type { DecompressingSource } from "../sources/decompressing-source.js";
import type { StopReason, SyncSource } from "../sources/source.js";
import type { Original } from "./original.js";

export interface Output {
  write(data: string | Buffer): void;
}

const READ_SIZE = 65_536;

export class Content implements SyncSource {
  readonly #original: Original;
  readonly #source: DecompressingSource;
  /** It holds the bytes from a line end before the latest read. */
  readonly #copy = new Stash();
  readonly #longestEnd: number;
  /** There is none before the first change. */
  #out: Output | undefined;
  /** The bytes before this position have been written, or left out. */
  #doneTo = 0;

  constructor(original: Original, longestEnd: number) {
    this.#original = original;
    this.#source = original.read();
    this.#longestEnd = longestEnd;
  }

  get splitter(): Splitter {
    return this.#source.splitter;
  }

  get compression(): Compression | undefined {
    return this.#source.compression;
  }

  fill(size: number): void {
    const copy = this.#copy;
    const { offset } = this.splitter;
    this.keepTo(offset);
    copy.consume(Math.max(0, offset - this.#longestEnd - copy.offset));
    this.#source.fill(size);
    if (this.splitter.stash.position > copy.position)
      copy.append(this.splitter.unread().subarray(copy.position - offset));
  }

  stop(reason: StopReason): void {
    this.#source.stop(reason);
  }

  /** From now on the kept bytes go to `out`. Those that have already been passed are read a second time. */
  writeTo(out: Output): void {
    this.#out = out;
    const again = this.#original.read();
    try {
      for (let left = this.#doneTo; left > 0; ) {
        if (again.splitter.stash.atEof) throw this.#original.changed();
        again.fill(READ_SIZE);
        const bytes = again.splitter.unread().subarray(0, left);
        out.write(bytes);
        again.splitter.skipBytes(bytes.length);
        left -= bytes.length;
      }
    } finally {
      again.stop("close");
    }
  }

  /** Keeps the bytes up to `position` as they are stored. */
  keepTo(position: number): void {
    if (position > this.#doneTo) this.#out?.write(this.slice(this.#doneTo, position));
    this.#doneTo = position;
  }

  leaveOutTo(position: number): void {
    this.#doneTo = position;
  }

  slice(from: number, to: number): Buffer {
    return this.#copy.slice(from, to);
  }

  /** Whether the line end `end` stands just before `position`. */
  hasBefore(position: number, end: Buffer): boolean {
    const from = position - end.length;
    for (let at = 0; at < end.length; at++) if (this.#copy.at(from + at) !== end[at]) return false;
    return true;
  }
}
