import { openDecompressionEngine } from "../compression/decompression-engines.js";
import { type Compression, compressionByName } from "../compression/extensions.js";
import { explainFailure } from "../compression/failures.js";
import { areZeros, checkFirstBytes, FIRST_BYTES } from "../compression/first-bytes.js";
import type { DecompressionEngine } from "../compression/zlib-handle.js";
import { LineSplitter } from "../core/line-splitter.js";
import { canDecompress, detectSignature, NO_SIGNATURE } from "../core/text/signatures.js";
import { withPartial } from "../system/errors.js";
import { isPause, type StopReason } from "./source.js";

/**
 * The most bytes that one step of decompression produces, so that memory use is independent of the compression ratio.
 */
const MAX_STEP_BYTES = 65_536;

/**
 * This map keeps each input's decompressor, so that the next reader of an fd or stream continues where the last
 * stopped.
 */
const decompressors = new WeakMap<LineSplitter, Decompressor>();

/**
 * Decompressor sits between a source and its line reader. It consumes the compressed bytes that are buffered in one
 * splitter, and fills a second splitter with the decompressed bytes.
 */
export class Decompressor {
  /** The splitter that lines are read from. If the input proves not to be compressed, this is the source's own one. */
  #splitter: LineSplitter;
  readonly #stored: LineSplitter;
  #compression: Compression | undefined;
  #engine: DecompressionEngine | undefined;
  #failure: unknown;
  #hasFailed = false;
  /** After decompression restarts from byte 0, the number of output bytes to drop because they were produced before. */
  #bytesToDrop = 0;
  #hasBegun = false;
  #hasRestarted = false;

  private constructor(stored: LineSplitter) {
    this.#stored = stored;
    this.#splitter = new LineSplitter(stored.stash.name);
  }

  static of(stored: LineSplitter): Decompressor {
    const decompressor = decompressors.get(stored) ?? new Decompressor(stored);
    decompressors.set(stored, decompressor);
    return decompressor;
  }

  get splitter(): LineSplitter {
    return this.#splitter;
  }

  /** The detected compression format. It is `undefined` before the first bytes are read, and for uncompressed input. */
  get compression(): Compression | undefined {
    return this.#compression;
  }

  /**
   * An estimate of how many compressed bytes the consumed lines came from. Data that was decompressed ahead of the
   * reader does not count.
   */
  get storedOffset(): number {
    const { offset, stash } = this.#splitter;
    if (this.#compression === undefined || stash.position === 0) return offset;
    return (this.#stored.offset * offset) / stash.position;
  }

  /** Does one bounded step of format detection or decompression. Returns `false` if the source must be read first. */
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

  /**
   * Records that reading compressed input has failed, so that later reads throw the same error. Returns the error, with
   * the decompressed bytes of the unfinished line in its `partial` property.
   */
  failed(error: unknown): unknown {
    if (this.#compression === undefined || this.#hasFailed) return error;
    this.#free();
    this.#failure = error;
    this.#hasFailed = true;
    return withPartial(error, this.#splitter.drain());
  }

  stop(reason: StopReason, isBorrowed: boolean): void {
    const atEof = reason === "eof" || reason === "peeked eof";
    // A caller's fd or stream cannot be reread from its start, so the decompression state is kept for its next reader.
    if (isBorrowed && !atEof) return;
    // After one restart, the decompression engine is kept between loops, because decompressing from the start of the
    // file for every loop would take quadratic time.
    if (isPause(reason) && this.#hasRestarted) return;
    this.#free();
    if (isPause(reason)) return;
    decompressors.delete(this.#stored);
    if (this.#splitter !== this.#stored) this.#splitter.discard();
  }

  #free(): void {
    this.#engine?.close();
    this.#engine = undefined;
  }

  /** Detects from the magic bytes whether the input is compressed. Returns `false` if more bytes are needed to tell. */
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
      // The decompression engine was freed when a loop ended early. A file or byte array can be reread, so
      // decompression restarts from byte 0 and drops the output that was produced before.
      stored.seek(0, Infinity);
      this.#bytesToDrop = stash.position;
      this.#hasRestarted = true;
    }
    this.#engine ??= openDecompressionEngine(compression);
    this.#hasBegun = true;
    const engine = this.#engine;
    const { atEof } = stored.stash;
    let hasWorked = false;
    stash.fill(MAX_STEP_BYTES, (output, at) => {
      const capacity = Math.min(MAX_STEP_BYTES, this.#bytesToDrop || MAX_STEP_BYTES);
      const { consumed, produced, error } = engine.decompress(stored.unread(), atEof, output, at, capacity);
      stored.skipBytes(consumed);
      hasWorked = consumed > 0 || produced > 0 || error !== undefined;
      // An error from corrupt data is saved for the next step, so that the lines before the damage are returned first.
      if (error !== undefined) this.#failure = explainFailure(stored.stash.name, compression, error);
      if (this.#bytesToDrop === 0) return produced;
      this.#bytesToDrop -= produced;
      return 0;
    });
    stash.setLive(stored.stash.isLive);
    if (!hasWorked && atEof) stash.setEof("final");
    return hasWorked || atEof;
  }
}
