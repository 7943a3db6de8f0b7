import type { Stats } from "node:fs";
import { fs } from "../../lib/fd.js";
import type { ReaderSettings } from "./options.js";
import type { Source } from "./source.js";

/** How far a reader has come. On a borrowed fd, it counts what all readers of that fd have consumed. */
export interface Progress {
  /** Lines consumed, invalid and too long ones included. */
  readonly lineNumber: number;
  /**
   * Bytes consumed. In a plain file it is the position, and as `start` it resumes at the next line. In a compressed
   * file it counts decompressed bytes, and cannot be resumed from.
   */
  readonly offset: number;
  /**
   * The share of the stored bytes that has been read, from 0 to 1. `undefined` if their size is unknown, as in a pipe.
   */
  readonly progress: number | undefined;
}

/** `skip` visits the start of the file before a range, and an offset from then must not resume there. */
export const offsetOf = ({ splitter }: Source, { range }: ReaderSettings): number =>
  Math.max(splitter.offset, range?.start ?? 0);

/** Only a regular file has a size to go by. */
export const sizeOf = (file: Stats | undefined): number | undefined => (file?.isFile() ? file.size : undefined);

/** Asking for `progress` never throws, even if the fd has been closed. */
export function sizeOfFd(fd: number): number | undefined {
  try {
    return sizeOf(fs.fstatSync(fd));
  } catch {
    return undefined;
  }
}

/** Works out one reader's `progress`. It is made when that is first asked for. */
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

  share(isAtEnd: boolean): number | undefined {
    const source = this.#source;
    const offset = source.storedOffset ?? source.splitter.offset;
    // The file may have grown.
    if (this.#size !== undefined && offset > this.#size) this.#size = source.storedSize?.();
    // A file in /proc has bytes, but says that its size is 0.
    if (this.#size === undefined || (this.#size === 0 && offset > 0)) return undefined;
    const { start = 0, end = Infinity } = this.#range ?? {};
    const share = isAtEnd ? 1 : (offset - start) / Math.max(1, Math.min(end, this.#size) - start);
    this.#highest = Math.max(this.#highest, Math.min(1, share));
    return this.#highest;
  }
}
