import type { Stats } from "node:fs";
import { fs } from "../../lib/fd.js";
import type { ReaderSettings } from "./options.js";
import type { Source } from "./source.js";

/** Progress reports how far a reader has read. For an fd, it counts what all readers of that fd have consumed. */
export interface Progress {
  /** `lineNumber` is the number of lines consumed so far, including invalid and too long ones. */
  readonly lineNumber: number;
  /**
   * `offset` is the number of bytes consumed so far. In an uncompressed file it is the file position, and passing it as
   * `start` resumes at the next line. In a compressed file it counts decompressed bytes, and cannot be used to resume.
   */
  readonly offset: number;
  /**
   * `progress` is the fraction of the input that has been read, from 0 to 1, measured before decompression. It is
   * `undefined` if the input's size is unknown, as with a pipe.
   */
  readonly progress: number | undefined;
}

/**
 * Returns a reader's `offset`, which is never before the start of its byte range. `skip` reads the header at the start
 * of the file first, and an offset that is saved then must not resume outside the range.
 */
export const offsetOf = ({ splitter }: Source, { range }: ReaderSettings): number =>
  Math.max(splitter.offset, range?.start ?? 0);

/** Returns the size of a regular file, or `undefined` for any other type of file, whose size is not meaningful. */
export const sizeOf = (file: Stats | undefined): number | undefined => (file?.isFile() ? file.size : undefined);

/**
 * Returns the size of the regular file behind an fd, or `undefined`. Errors are ignored, because reading `progress`
 * must not throw even if the fd has been closed.
 */
export function sizeOfFd(fd: number): number | undefined {
  try {
    return sizeOf(fs.fstatSync(fd));
  } catch {
    return undefined;
  }
}

/**
 * ProgressMeter computes the fraction of its input that a reader has read. It is created on first use of `progress`.
 */
export class ProgressMeter {
  readonly #source: Source;
  readonly #range: ReaderSettings["range"];
  #size: number | undefined;
  #highest = 0;

  constructor(source: Source, { range }: ReaderSettings) {
    this.#source = source;
    this.#range = range;
    this.#size = source.storedSize?.();
  }

  fraction(atEof: boolean): number | undefined {
    const source = this.#source;
    const offset = source.storedOffset ?? source.splitter.offset;
    // An offset beyond the known size means that the file may have grown, so the size is fetched again.
    if (this.#size !== undefined && offset > this.#size) this.#size = source.storedSize?.();
    // Progress is unknown without a size. That includes a file in /proc, which has content but reports a size of 0.
    if (this.#size === undefined || (this.#size === 0 && offset > 0)) return undefined;
    const { start = 0, end = Infinity } = this.#range ?? {};
    const fraction = atEof ? 1 : (offset - start) / Math.max(1, Math.min(end, this.#size) - start);
    this.#highest = Math.max(this.#highest, Math.min(1, fraction));
    return this.#highest;
  }
}
