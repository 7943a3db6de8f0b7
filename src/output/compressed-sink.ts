import { Compressor, type FlushMode } from "../compression/compressor.js";
import type { Compression } from "../compression/extensions.js";
import type { Sink } from "./sink.js";

/**
 * When appending, a gzip member or zstd frame is ended at the first newline that ends a write after this many
 * uncompressed bytes.
 */
const MEMBER_INPUT_SIZE = 2 ** 20;

/**
 * CompressedSink compresses output with gzip or zstd and passes it to a file sink. After one failure, every later call
 * throws the same error, because compressed data that follows a gap cannot be decoded.
 *
 * A new file gets a single gzip member or zstd frame, because some decompressors stop after the first. When appending,
 * each member or frame is collected in memory and written in one call. That way another appender's bytes cannot land
 * inside it, and only a kill during that write can leave it incomplete.
 */
export class CompressedSink implements Sink {
  readonly fd: number;
  readonly inode: string | undefined;
  /** Compressed output is never treated as a terminal, because flushing it after each line would help nobody. */
  readonly isTerminal = false;
  readonly #file: Sink;
  readonly #compression: Compression;
  /**
   * The compressor of the current gzip member or zstd frame, or `undefined` once that has been ended. The next write
   * then starts a new one.
   */
  #compressor: Compressor | undefined;
  #failure: unknown;
  /** In append mode, the compressed chunks of the unfinished gzip member or zstd frame. Otherwise `undefined`. */
  readonly #member: Buffer[] | undefined;
  /** In append mode, the number of uncompressed bytes that have gone into the unfinished member or frame. */
  #memberInput = 0;

  constructor(file: Sink, compressor: Compressor, appends: boolean) {
    this.inode = file.inode;
    this.#member = appends ? [] : undefined;
    this.fd = file.fd;
    this.#file = file;
    this.#compression = compressor.compression;
    this.#compressor = compressor;
  }

  get isFinished(): boolean {
    return this.#compressor === undefined;
  }

  check(): void {
    this.#throwFailure();
    this.#file.check();
  }

  write(bytes: Uint8Array): void {
    this.#throwFailure();
    this.#compressor ??= new Compressor(this.#compression);
    this.#compress(bytes, "more");
    if (this.#member === undefined) return;
    this.#memberInput += bytes.length;
    // Without a newline, the member is ended at twice the usual size, so that it cannot grow in memory without limit.
    if (this.#memberInput >= (bytes.at(-1) === 0x0a ? MEMBER_INPUT_SIZE : 2 * MEMBER_INPUT_SIZE)) this.finish();
  }

  flush(): void {
    this.#throwFailure();
    if (this.#member === undefined) this.#compress(Buffer.alloc(0), "flush");
    else if (this.#memberInput > 0) this.finish();
  }

  finish(): void {
    this.#compress(Buffer.alloc(0), "end");
    this.#closeCompressor();
    this.#memberInput = 0;
  }

  #compress(bytes: Uint8Array, mode: FlushMode): void {
    this.#throwFailure();
    try {
      const member = this.#member;
      this.#compressor?.compress(bytes, mode, (compressed) =>
        member ? member.push(Buffer.from(compressed)) : this.#file.write(compressed),
      );
      if (mode === "end" && member?.length) this.#file.write(Buffer.concat(member.splice(0)));
    } catch (error) {
      this.#failure = error;
      this.#closeCompressor();
      throw error;
    }
  }

  #closeCompressor(): void {
    this.#compressor?.close();
    this.#compressor = undefined;
  }

  #throwFailure(): void {
    if (this.#failure !== undefined) throw this.#failure;
  }
}
