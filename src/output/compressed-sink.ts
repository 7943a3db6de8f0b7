import { Compressor, type FlushMode } from "../compression/compressor.js";
import type { Compression } from "../compression/extensions.js";
import type { Sink } from "./sink.js";

/** In a file that is appended to, a member ends at the first line end after this much input. */
const MEMBER = 2 ** 20;

/**
 * Compresses on the way to a file. Its first failure sticks, since what follows missing bytes cannot be read.
 *
 * A new file gets one gzip member or zstd frame, since some readers stop after the first. A file that is appended to
 * gets whole members, each in one write. So no other appender can come between, and only a kill during that write can
 * leave half a member.
 */
export class CompressedSink implements Sink {
  readonly fd: number;
  readonly inode: string | undefined;
  /** Nobody reads compressed data line by line. */
  readonly isTerminal = false;
  readonly #file: Sink;
  readonly #compression: Compression;
  /** `undefined` once a member is ended. A write after that begins another. */
  #compressor: Compressor | undefined;
  #failure: unknown;
  /** When appending: the compressed pieces of the member that is under way, and how much input they have had. */
  readonly #member: Buffer[] | undefined;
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
    // Data with no line ends must not pile up in memory either.
    if (this.#memberInput >= (bytes.at(-1) === 0x0a ? MEMBER : 2 * MEMBER)) this.finish();
  }

  flush(): void {
    this.#throwFailure();
    if (this.#member === undefined) this.#compress(Buffer.alloc(0), "flush");
    else if (this.#memberInput > 0) this.finish();
  }

  finish(): void {
    this.#compress(Buffer.alloc(0), "end");
    this.#closePacker();
    this.#memberInput = 0;
  }

  #compress(bytes: Uint8Array, mode: FlushMode): void {
    this.#throwFailure();
    try {
      const member = this.#member;
      this.#compressor?.compress(bytes, mode, (packed) =>
        member ? member.push(Buffer.from(packed)) : this.#file.write(packed),
      );
      if (mode === "end" && member?.length) this.#file.write(Buffer.concat(member.splice(0)));
    } catch (error) {
      this.#failure = error;
      this.#closePacker();
      throw error;
    }
  }

  #closePacker(): void {
    this.#compressor?.close();
    this.#compressor = undefined;
  }

  #throwFailure(): void {
    if (this.#failure !== undefined) throw this.#failure;
  }
}
