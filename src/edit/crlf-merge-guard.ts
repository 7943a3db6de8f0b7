// Joins the pieces of an edited file. Pieces that were apart in the old file can mean something else side by side.
import { CR_ENDS, CR_IS_DATA } from "../core/rows.js";
import type { ResolvedFormat } from "../core/types.js";

export interface OutputSink {
  write(data: string | Buffer): void;
}

/** No BOM and no compression signature is longer than this. */
const HEAD_LENGTH = 16;

/** A wrapper around an output, which keeps a CR and an LF from merging into one CRLF, and records the first bytes. */
export class CrlfMergeGuard implements OutputSink {
  /** The first bytes that were written, in which a reader will look for a BOM or a compression signature. */
  head = Buffer.alloc(0);
  /** Whether the output so far ends in a CR that must not merge with an LF. */
  endsInCr = false;
  readonly cr: Buffer;
  readonly lf: Buffer;
  readonly #out: OutputSink;
  readonly #crRule: number;

  constructor(out: OutputSink, { decoder, crRule }: ResolvedFormat) {
    this.#out = out;
    this.#crRule = crRule;
    this.cr = decoder.encode("\r") as Buffer;
    this.lf = decoder.encode("\n") as Buffer;
  }

  /** Writes whole lines, the text of one line, or a line end. A string is written as UTF-8. */
  write(data: string | Buffer): void {
    if (data.length === 0) return;
    const { cr, lf } = this;
    if (this.endsInCr && lf.equals(Buffer.from(data.slice(0, lf.length)))) {
      // A CR that ends a line becomes a CRLF. A CR that is part of a line's text is followed by a CRLF instead.
      this.writeUnguarded(this.#crRule === CR_ENDS ? lf : cr);
    }
    this.writeUnguarded(data);
    if (this.#crRule === CR_IS_DATA) return;
    const { length } = data;
    this.endsInCr =
      typeof data === "string"
        ? data.endsWith("\r")
        : data[length - cr.length] === cr[0] && data[length - 1] === cr[cr.length - 1];
  }

  /** Writes bytes that are meant to join the bytes before them, such as a chunk that may begin inside a CRLF. */
  writeUnguarded(data: string | Buffer): void {
    if (this.head.length < HEAD_LENGTH) this.head = Buffer.concat([this.head, Buffer.from(data.slice(0, HEAD_LENGTH))]);
    this.endsInCr = false;
    this.#out.write(data);
  }
}
