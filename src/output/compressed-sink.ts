import type { Compression } from "../compression/endings.js";
import { type Mode, Packer } from "../compression/packer.js";
import type { Sink } from "./sink.js";

/** Compresses on the way to a file. Its first failure sticks, since what follows a hole cannot be read. */
export class CompressedSink implements Sink {
  readonly fd: number;
  /** Nobody reads compressed data line by line. */
  readonly isTerminal = false;
  readonly #file: Sink;
  readonly #compression: Compression;
  /** `undefined` once the data is ended. A write after that, as from an exit listener, begins another member. */
  #packer: Packer | undefined;
  #failure: unknown;

  constructor(file: Sink, packer: Packer) {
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
  }

  flush(): void {
    this.#pack(Buffer.alloc(0), "flush");
  }

  finish(): void {
    this.#pack(Buffer.alloc(0), "end");
    this.#closePacker();
  }

  #pack(bytes: Uint8Array, mode: Mode): void {
    this.#throwFailure();
    try {
      this.#packer?.pack(bytes, mode, (packed) => this.#file.write(packed));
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
