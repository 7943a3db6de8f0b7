// Which lines of one input a job asks for, and in what order.
import { fs } from "../../lib/fd.js";
import type { RawLines } from "../core/raw-lines.js";
import { nextText, type ReadStep } from "../core/splitter.js";
import { resolveStdinPath, syncSource } from "../sources/choose-source.js";
import {
  allowsPosition,
  checkOptions,
  decompressByName,
  type LineOptions,
  type ReaderSettings,
} from "../sources/options.js";
import { count } from "../sync/count-lines.js";
import { rangesOf } from "../sync/ranges.js";
import { ReversedReader } from "../sync/reversed.js";
import { nextOffset, SyncReader } from "../sync/sync-reader.js";
import { isLineError } from "../system/errors.js";
import type { Job } from "./arguments.js";
import { type Piece, type Row, reversed } from "./print.js";
import { fail, warn } from "./report.js";

/** A run of lines, last first, as the bytes to print; or one line as text. */
const nextReversedRun: ReadStep<Buffer | string> = (splitter, format) => {
  const taken = splitter.nextRawLines(format, Infinity);
  return typeof taken === "object" && taken !== null ? reversed(taken) : taken;
};

export class Selection {
  readonly #file: string;
  readonly #source: number | string;
  readonly #job: Job;
  readonly #options: LineOptions;
  readonly #settings: ReaderSettings;
  /** Whether lines may come many at a time. */
  readonly #takesRuns: boolean;

  constructor(file: string, job: Job) {
    this.#file = file;
    this.#source = file === "-" ? 0 : resolveStdinPath(file);
    this.#job = job;
    this.#options = { ...job.options, ...(job.part && rangesOf(this.#source, job.part.of)(job.part.index)) };
    this.#settings = checkOptions(this.#options, { decompress: decompressByName(file), warn });
    this.#takesRuns = job.output !== "json" && !job.interleave;
  }

  count(): number {
    const { head, tail, options } = this.#job;
    if ((head ?? tail ?? options.maxLineBytes) === undefined) return count(this.#source, this.#settings);
    let total = 0;
    for (const piece of this.pieces()) total += "count" in piece ? piece.count : 1;
    return total;
  }

  pieces(): Iterable<Piece> {
    const { head, tail, reverse } = this.#job;
    if (reverse) return this.#backward(tail ?? Infinity);
    if (tail === undefined) return this.#forward(head ?? Infinity);
    return this.#canReadFromEnd() ? [...this.#backward(tail)].reverse() : this.#lastOf(this.#forward(Infinity), tail);
  }

  /** Not standard input, which may be a file that is partly read already: Node cannot ask where it stands. */
  #canReadFromEnd(): boolean {
    if (this.#source === 0 || this.#settings.decompresses) return false;
    return fs.statSync(this.#file).isFile() && allowsPosition(this.#settings);
  }

  *#forward(most: number): Generator<Row | RawLines> {
    const isPlaced = this.#job.output === "json";
    const linesBefore = isPlaced && this.#job.part ? this.#linesBefore(this.#options.start as number) : 0;
    const reader = new SyncReader(syncSource(this.#source, this.#settings), this.#settings);
    let given = 0;
    const step: ReadStep<RawLines | string> = this.#takesRuns
      ? (splitter, format) => splitter.nextRawLines(format, most - given)
      : nextText;
    try {
      while (given < most) {
        const offset = isPlaced ? (reader.take(nextOffset) as number) : 0;
        const taken = this.#skipping(() => reader.move(step));
        if (taken === null) return;
        if (taken === undefined) continue;
        given += typeof taken === "string" ? 1 : taken.count;
        yield typeof taken === "string"
          ? this.#row(taken, isPlaced ? linesBefore + reader.lineNumber : 0, offset)
          : taken;
      }
    } finally {
      reader.close();
    }
  }

  *#backward(most: number): Generator<Row | Buffer> {
    const isWhole = this.#takesRuns && most === Infinity && this.#job.output === "plain";
    const reader = new ReversedReader(this.#source, this.#settings, isWhole ? nextReversedRun : nextText);
    try {
      /** For JSON: the number that a line after the last would have. */
      let beyond: number | undefined;
      for (let given = 0; given < most; ) {
        const taken = this.#skipping(() => reader.readLine());
        if (taken === null) return;
        beyond ??= this.#job.output === "json" ? this.#linesBefore(reader.offset) + 1 + reader.linesPassed : 0;
        if (taken === undefined) continue;
        given++;
        yield typeof taken === "string" ? this.#row(taken, beyond - reader.linesPassed, reader.offset) : taken;
      }
    } finally {
      reader.stop("close");
    }
  }

  /** Keeps the last `count` lines. Only those of a run that may be among them are copied. */
  #lastOf(pieces: Iterable<Row | RawLines>, count: number): Row[] {
    const ring: Row[] = [];
    let seen = 0;
    for (const piece of pieces) {
      if ("text" in piece) {
        if (count > 0) ring[seen++ % count] = piece;
        continue;
      }
      for (let line = Math.max(0, piece.count - count); line < piece.count; line++) {
        ring[seen++ % count] = this.#row(piece.bytes.toString("utf8", piece.start(line), piece.end(line)), 0, 0);
      }
    }
    const oldest = seen > count ? seen % count : 0;
    return [...ring.slice(oldest), ...ring.slice(0, oldest)];
  }

  #row(text: string, line: number, offset: number): Row {
    return { file: this.#file, line, offset, text };
  }

  #linesBefore(end: number): number {
    const everyLine = { ...this.#job.options, skip: 0, includes: undefined, maxLineBytes: undefined };
    return count(this.#source, checkOptions({ ...everyLine, onInvalid: "replace", end }));
  }

  /** With --max-line-bytes, a longer line is reported and gives `undefined`. Without it, such a line ends the input. */
  #skipping<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!isLineError(error) || this.#options.maxLineBytes === undefined) throw error;
      fail(this.#file, error);
      return undefined;
    }
  }
}
