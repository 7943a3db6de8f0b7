import { openDecompressionEngine } from "../compression/decompression-engines.js";
import { type Compression, compressionByName } from "../compression/extensions.js";
import { explainFailure } from "../compression/failures.js";
import { areZeros, checkFirstBytes, FIRST_BYTES } from "../compression/first-bytes.js";
import type { DecompressionEngine } from "../compression/zlib-handle.js";
import { Splitter } from "../core/splitter.js";
import { canDecompress, detectSignature, NO_SIGNATURE } from "../core/text/signatures.js";
import { withPartial } from "../system/errors.js";
import { isPause, type StopReason } from "./source.js";

/** One step makes no more than this, so memory does not depend on the ratio of compression. */
const STEP = 65_536;

/** Kept for each input, so that the next reader of an fd or a stream goes on where the last one stopped. */
const underWay = new WeakMap<Splitter, Decompressor>();

/** The layer between a source and its lines: it takes the stored bytes of one splitter, and fills another. */
export class Decompressor {
  /** Where lines are taken from. It is `stored` itself once the input has proved not to be compressed. */
  #splitter: Splitter;
  readonly #stored: Splitter;
  #compression: Compression | undefined;
  #engine: DecompressionEngine | undefined;
  #failure: unknown;
  #hasFailed = false;
  /** After a restart, how much of the output has been made before and is dropped. */
  #repeated = 0;
  #hasBegun = false;
  #hasRestarted = false;

  private constructor(stored: Splitter) {
    this.#stored = stored;
    this.#splitter = new Splitter(stored.stash.name);
  }

  static of(stored: Splitter): Decompressor {
    const decompressor = underWay.get(stored) ?? new Decompressor(stored);
    underWay.set(stored, decompressor);
    return decompressor;
  }

  get splitter(): Splitter {
    return this.#splitter;
  }

  /** `undefined` until the first bytes have been read, and if they are not compressed. */
  get compression(): Compression | undefined {
    return this.#compression;
  }

  /** About how many stored bytes the consumed lines came from. Those that were decompressed ahead do not count. */
  get storedOffset(): number {
    const { offset, stash } = this.#splitter;
    if (this.#compression === undefined || stash.position === 0) return offset;
    return (this.#stored.offset * offset) / stash.position;
  }

  /** Does one bounded step of work. `false` if the source must be read first. */
  advance(): boolean {
    if (this.#splitter === this.#stored) return false;
    if (this.#failure !== undefined) throw this.failed(this.#failure);
    const compression = this.#compression;
    if (compression === undefined) return this.#sniff();
    try {
      return this.#decompress(compression);
    } catch (error) {
      throw this.failed(explainFailure(this.#stored.stash.name, compression, error as Error));
    }
  }

  /** Puts the unfinished line, decompressed, in the `partial` of an error. Later reads throw the same error. */
  failed(error: unknown): unknown {
    if (this.#compression === undefined || this.#hasFailed) return error;
    this.#free();
    this.#failure = error;
    this.#hasFailed = true;
    return withPartial(error, this.#splitter.drain());
  }

  stop(reason: StopReason, isBorrowed: boolean): void {
    const atEof = reason === "eof" || reason === "peeked eof";
    // An fd or a stream cannot be read again from its start, so the state is kept for its next reader.
    if (isBorrowed && !atEof) return;
    // After one restart the unpacker is kept between loops, since a restart for each loop would take quadratic time.
    if (isPause(reason) && this.#hasRestarted) return;
    this.#free();
    if (isPause(reason)) return;
    underWay.delete(this.#stored);
    if (this.#splitter !== this.#stored) this.#splitter.discard();
  }

  #free(): void {
    this.#engine?.close();
    this.#engine = undefined;
  }

  /** Decides from the first bytes whether the input is compressed. `false` if more of them are needed. */
  #sniff(): boolean {
    const stored = this.#stored;
    const { stash } = stored;
    const { name } = stash;
    const first = stored.unread().subarray(0, FIRST_BYTES);
    const signature = detectSignature(stored.unread(), stash.atEof) ?? (stash.atEof ? NO_SIGNATURE : undefined);
    if (signature === undefined) return false;
    if (canDecompress(signature)) {
      this.#compression = signature.compression as Compression;
      this.#splitter.stash.report({ outerCompression: this.#compression });
      return true;
    }
    const promised = compressionByName(name);
    if (stash.atEof || first.length === FIRST_BYTES) checkFirstBytes(name, promised, first);
    else if (promised !== undefined && areZeros(first)) return false;
    if (promised !== undefined && signature === NO_SIGNATURE) stash.report({ expectedCompression: promised });
    this.#splitter = stored;
    return true;
  }

  #decompress(compression: Compression): boolean {
    const stored = this.#stored;
    const { stash } = this.#splitter;
    if (this.#engine === undefined && this.#hasBegun) {
      // It was freed when a loop broke off. A file or bytes can be decompressed again, up to where that was.
      stored.seek(0, Infinity);
      this.#repeated = stash.position;
      this.#hasRestarted = true;
    }
    this.#engine ??= openDecompressionEngine(compression);
    this.#hasBegun = true;
    const engine = this.#engine;
    const { atEof } = stored.stash;
    let hasWorked = false;
    stash.fill(STEP, (output, at) => {
      const room = Math.min(STEP, this.#repeated || STEP);
      const { used, made, error } = engine.decompress(stored.unread(), atEof, output, at, room);
      stored.skipBytes(used);
      hasWorked = used > 0 || made > 0 || error !== undefined;
      // The lines before the damage come out first, and the next step throws.
      if (error !== undefined) this.#failure = explainFailure(stored.stash.name, compression, error);
      if (this.#repeated === 0) return made;
      this.#repeated -= made;
      return 0;
    });
    stash.setLive(stored.stash.isLive);
    if (!hasWorked && atEof) stash.setEof("final");
    return hasWorked || atEof;
  }
}
