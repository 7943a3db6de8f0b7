import type { Compression } from "../compression/endings.js";
import { type Mode, Packer } from "../compression/packer.js";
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
  #packer: Packer | undefined;
  #failure: unknown;
  /** When appending: the compressed pieces of the member that is under way, and how much input they have had. */
  readonly #member: Buffer[] | undefined;
  #memberInput = 0;

  constructor(file: Sink, packer: Packer, appends: boolean) {
    this.inode = file.inode;
    this.#member = appends ? [] : undefined;
    this.fd = file.fd;
    this.#file = file;
    this.#compression = packer.compression;
    this.#packer = packer;
  }

  get isFinished(): boolean {
    return this.#packer === undefined;
  }

  check(): void {
    this.#throwFailure();
    this.#file.check();
  }

  write(bytes: Uint8Array): void {
    this.#throwFailure();
    this.#packer ??= new Packer(this.#compression);
    this.#pack(bytes, "more");
    if (this.#member === undefined) return;
    this.#memberInput += bytes.length;
    // Data with no line ends must not pile up in memory either.
    if (this.#memberInput >= (bytes.at(-1) === 0x0a ? MEMBER : 2 * MEMBER)) this.finish();
  }

  flush(): void {
    this.#throwFailure();
    if (this.#member === undefined) this.#pack(Buffer.alloc(0), "flush");
    else if (this.#memberInput > 0) this.finish();
  }

  finish(): void {
    this.#pack(Buffer.alloc(0), "end");
    this.#closePacker();
    this.#memberInput = 0;
  }

  #pack(bytes: Uint8Array, mode: Mode): void {
    this.#throwFailure();
    try {
      const member = this.#member;
      this.#packer?.pack(bytes, mode, (packed) =>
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
    this.#packer?.close();
    this.#packer = undefined;
  }

  #throwFailure(): void {
    if (this.#failure !== undefined) throw this.#failure;
  }
}
