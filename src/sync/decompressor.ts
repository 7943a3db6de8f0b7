import type { Compression } from "../compression/endings.js";
import { openUnpacker } from "../compression/unpackers.js";
import type { Unpacker } from "../compression/zlib-handle.js";
import { Splitter } from "../core/splitter.js";
import { canDecompress, findMark, NO_MARK } from "../core/text/marks.js";
import { codeOf, withPartial } from "../errors.js";
import { isPause, type Stop } from "./source.js";

/** One step makes no more than this, so memory does not depend on the ratio of compression. */
const STEP = 65_536;

/** By the splitter of the stored bytes, so that the next reader of an fd or a stream goes on in mid-member. */
const underWay = new WeakMap<Splitter, Decompressor>();

/** The layer between a source and its lines: it takes the stored bytes of one splitter, and fills another. */
export class Decompressor {
  /** Where lines are taken from. It is `stored` itself once the input has proved not to be compressed. */
  #splitter: Splitter;
  readonly #stored: Splitter;
  #compression: Compression | undefined;
  #unpacker: Unpacker | undefined;
  #failure: unknown;
  #hasFailed = false;
  /** After a restart, how much of the output has been made before and is dropped. */
  #repeated = 0;
  #hasRestarted = false;

  private constructor(stored: Splitter) {
    this.#stored = stored;
    this.#splitter = new Splitter(stored.name);
  }

  static of(stored: Splitter): Decompressor {
    const decompressor = underWay.get(stored) ?? new Decompressor(stored);
    underWay.set(stored, decompressor);
    return decompressor;
  }

  get splitter(): Splitter {
    return this.#splitter;
  }

  /** Does one bounded step of work. `false` if the source must be read first. */
  advance(): boolean {
    if (this.#splitter === this.#stored) return false;
    if (this.#failure !== undefined) throw this.failed(this.#failure);
    try {
      return this.#compression === undefined ? this.#sniff() : this.#unpack(this.#compression);
    } catch (error) {
      throw this.failed(this.#named(error as Error));
    }
  }

  /** Gives an error, of the source or of the data, the unfinished line as decompressed. Later reads repeat it. */
  failed(error: unknown): unknown {
    if (this.#compression === undefined || this.#hasFailed) return error;
    this.#free();
    this.#failure = error;
    this.#hasFailed = true;
    return withPartial(error, this.#splitter.drain());
  }

  stop(why: Stop, isBorrowed: boolean): void {
    const isEnd = why === "end" || why === "peeked end";
    // What a borrowed source has given cannot be had again, so the state is kept, as its unread bytes are.
    if (isBorrowed && !isEnd) return;
    // A caller that came back once will come back again, and a restart each time would take quadratic time.
    if (isPause(why) && this.#hasRestarted) return;
    this.#free();
    if (isPause(why)) return;
    underWay.delete(this.#stored);
    if (this.#splitter !== this.#stored) this.#splitter.discard();
  }

  #free(): void {
    this.#unpacker?.close();
    this.#unpacker = undefined;
  }

  #sniff(): boolean {
    const stored = this.#stored;
    const { isEnded } = stored.stash;
    const mark = findMark(stored.unread(), isEnded) ?? (isEnded ? NO_MARK : undefined);
    if (mark === undefined) return false;
    if (!canDecompress(mark)) {
      this.#splitter = stored;
    } else {
      this.#compression = mark.compression as Compression;
      this.#unpacker = openUnpacker(this.#compression);
    }
    return true;
  }

  #unpack(compression: Compression): boolean {
    const stored = this.#stored;
    const { stash } = this.#splitter;
    if (this.#unpacker === undefined) {
      // It was freed when a loop broke off. A file or bytes can be decompressed again, up to where that was.
      stored.seek(0, Infinity);
      this.#repeated = stash.position;
      this.#hasRestarted = true;
      this.#unpacker = openUnpacker(compression);
    }
    const unpacker = this.#unpacker;
    const { isEnded } = stored.stash;
    let hasWorked = false;
    stash.fill(STEP, (output, at) => {
      const room = Math.min(STEP, this.#repeated || STEP);
      const { used, made, error } = unpacker.unpack(stored.unread(), isEnded, output, at, room);
      stored.skipBytes(used);
      hasWorked = used > 0 || made > 0 || error !== undefined;
      // The lines before the damage come out first, and the next step throws.
      if (error !== undefined) this.#failure = this.#named(error);
      if (this.#repeated === 0) return made;
      this.#repeated -= made;
      return 0;
    });
    this.#splitter.setLive(stored.isLive);
    if (!hasWorked && isEnded) stash.end("final");
    return hasWorked || isEnded;
  }

  #named(error: Error): Error {
    const damage = codeOf(error) === "ERR_UNSUPPORTED_COMPRESSION" ? "" : `damaged ${this.#compression} data: `;
    error.message = `${this.#stored.name}: ${damage}${error.message}`;
    return error;
  }
}
