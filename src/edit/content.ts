// The source of an edit's lines. A splitter lets go of each line that it hands out, so this keeps a copy of the bytes.
import type { Compression } from "../compression/endings.js";
import type { Splitter } from "../core/splitter.js";
import { Stash } from "../core/stash.js";
import type { Decompressed } from "../sources/decompressed.js";
import type { Settings } from "../sources/options.js";
import type { Stop, SyncSource } from "../sources/source.js";
import { refuseUtf16, SAMPLE_LENGTH } from "./encoding-checks.js";
import type { GuardedOutput } from "./guarded-output.js";
import type { Original } from "./original.js";

export class Content implements SyncSource {
  readonly #original: Original;
  readonly #source: Decompressed;
  /** It holds the bytes from a line end before the latest read. */
  readonly #copy = new Stash();
  readonly #longestEnd: number;
  /** There is none before the first change. */
  #out: GuardedOutput | undefined;
  /** The bytes before this position have been written, or left out. */
  #doneTo = 0;
  /** Whether the file still has to be checked for UTF-16 if a NUL turns up near its start. */
  #mayBeUtf16: boolean;

  constructor(original: Original, { delimiter = "\r\n", decoder }: Settings) {
    this.#original = original;
    this.#source = original.read();
    // No character of a line end takes more than four bytes.
    this.#longestEnd = 4 * delimiter.length;
    this.#mayBeUtf16 =
      decoder === undefined && !(typeof delimiter === "string" ? delimiter.includes("\0") : delimiter.includes(0));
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
    const { position } = copy;
    if (this.splitter.stash.position <= position) return;
    const bytes = this.splitter.unread().subarray(position - offset);
    copy.append(bytes);
    if (this.#mayBeUtf16 && position < SAMPLE_LENGTH && bytes.includes(0)) {
      this.#mayBeUtf16 = false;
      refuseUtf16(this.#original);
    }
  }

  stop(why: Stop): void {
    this.#source.stop(why);
  }

  /**
   * Sends the kept bytes to `out` from now on. The bytes that are no longer buffered are read a second time and
   * written at once, and their number is returned.
   */
  writeTo(out: GuardedOutput): number {
    this.#out = out;
    let copied = 0;
    for (const chunk of this.#original.chunks(this.#doneTo)) {
      out.writeUnguarded(chunk);
      copied += chunk.length;
    }
    if (copied < this.#doneTo) throw this.#original.changed();
    return copied;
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
