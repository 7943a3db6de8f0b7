// The source from which an edit reads its lines. The splitter releases the bytes of each line that it returns, so this
// wrapper buffers its own copy, from which unchanged lines are written out byte for byte.
import type { Compression } from "../compression/extensions.js";
import type { LineSplitter } from "../core/line-splitter.js";
import { Stash } from "../core/stash.js";
import type { DecompressingSource } from "../sources/decompressing-source.js";
import type { ReaderSettings } from "../sources/options.js";
import type { StopReason, SyncSource } from "../sources/source.js";
import type { CrlfMergeGuard } from "./crlf-merge-guard.js";
import { refuseUtf16, SAMPLE_LENGTH } from "./encoding-checks.js";
import type { FileBeingEdited } from "./file-being-edited.js";

/**
 * UneditedBytesCopier is the source that an edit reads its lines from. It also copies the unchanged bytes to the new
 * version of the file.
 */
export class UneditedBytesCopier implements SyncSource {
  readonly #original: FileBeingEdited;
  readonly #source: DecompressingSource;
  /** A raw copy of the unconsumed input, plus one terminator of look-behind. */
  readonly #rawBytes = new Stash();
  readonly #lookBehind: number;
  /** Where unchanged bytes are copied to. There is no output until the first line changes. */
  #out: CrlfMergeGuard | undefined;
  /** The input before this byte offset has already been copied to the output, or skipped. */
  #handledUpTo = 0;
  /** Whether the file still has to be checked for UTF-16 if a NUL turns up near its start. */
  #mayBeUtf16: boolean;

  constructor(original: FileBeingEdited, { delimiter = "\r\n", decoder }: ReaderSettings) {
    this.#original = original;
    this.#source = original.read();
    // No character of a terminator takes more than four bytes in any encoding.
    this.#lookBehind = 4 * delimiter.length;
    this.#mayBeUtf16 =
      decoder === undefined && !(typeof delimiter === "string" ? delimiter.includes("\0") : delimiter.includes(0));
  }

  get splitter(): LineSplitter {
    return this.#source.splitter;
  }

  get compression(): Compression | undefined {
    return this.#source.compression;
  }

  fill(size: number): void {
    const rawBytes = this.#rawBytes;
    const { offset } = this.splitter;
    this.copyUpTo(offset);
    rawBytes.consume(Math.max(0, offset - this.#lookBehind - rawBytes.offset));
    this.#source.fill(size);
    const { position } = rawBytes;
    if (this.splitter.stash.position <= position) return;
    const bytes = this.splitter.unread().subarray(position - offset);
    rawBytes.append(bytes);
    if (this.#mayBeUtf16 && position < SAMPLE_LENGTH && bytes.includes(0)) {
      this.#mayBeUtf16 = false;
      refuseUtf16(this.#original);
    }
  }

  stop(why: StopReason): void {
    this.#source.stop(why);
  }

  /**
   * Starts copying unchanged bytes to `out`. The input that was passed before this call is no longer buffered, so it is
   * read a second time and written at once. Returns the number of bytes that were written that way.
   */
  startCopying(out: CrlfMergeGuard): number {
    this.#out = out;
    let copied = 0;
    for (const chunk of this.#original.chunks(this.#handledUpTo)) {
      out.writeUnguarded(chunk);
      copied += chunk.length;
    }
    if (copied < this.#handledUpTo) throw this.#original.changedError();
    return copied;
  }

  /** Copies the input up to the byte offset `position` to the output, unchanged. */
  copyUpTo(position: number): void {
    if (position > this.#handledUpTo) this.#out?.write(this.slice(this.#handledUpTo, position));
    this.#handledUpTo = position;
  }

  /** Leaves the input up to the byte offset `position` out of the output. */
  skipTo(position: number): void {
    this.#handledUpTo = position;
  }

  /** Returns a view of the buffered input between two byte offsets. */
  slice(from: number, to: number): Buffer {
    return this.#rawBytes.slice(from, to);
  }

  /** Returns whether the input just before the byte offset `position` consists of the bytes `end`. */
  hasBytesBefore(position: number, end: Buffer): boolean {
    const from = position - end.length;
    for (let at = 0; at < end.length; at++) if (this.#rawBytes.at(from + at) !== end[at]) return false;
    return true;
  }
}
