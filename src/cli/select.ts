// Which lines of one input a job asks for, and in what order.
import { fs } from "../../lib/fd.js";
import { isLineError } from "../errors.js";
import { countLines } from "../readers/count-lines.js";
import { allowsPosition, checkOptions, type LineOptions, type Settings } from "../readers/options.js";
import { rangesOf } from "../readers/ranges.js";
import { SyncReader, syncSource } from "../readers/reader.js";
import { reversedReader } from "../readers/reversed.js";
import { type Run, runOrText } from "../readers/runs.js";
import { PLACE, type Step, TEXT } from "../readers/steps.js";
import type { Job } from "./arguments.js";
import { type Piece, type Row, reversed } from "./print.js";
import { fail, out, warn } from "./report.js";

/** So that lines which trickle in come out at once. */
class FlushingReader extends SyncReader {
  override fill(): void {
    out.flush();
    super.fill();
  }
}

export class Selection {
  readonly #file: string;
  readonly #source: number | string;
  readonly #job: Job;
  readonly #options: LineOptions;
  readonly #settings: Settings;
  /** Whether lines may come many at a time. */
  readonly #takesRuns: boolean;

  constructor(file: string, job: Job) {
    this.#file = file;
    this.#source = file === "-" ? 0 : file;
    this.#job = job;
    this.#options = { ...job.options, ...(job.part && rangesOf(this.#source, job.part.of)(job.part.index)) };
    this.#settings = checkOptions(this.#options);
    this.#takesRuns = job.output !== "json" && !job.interleave;
  }

  count(): number {
    const { head, tail, options } = this.#job;
    if ((head ?? tail ?? options.maxLineBytes) === undefined) return countLines(this.#source, this.#options);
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

  /** Standard input may be a file that is partly read already, and Node cannot ask where it stands. */
  #canReadFromEnd(): boolean {
    return this.#source !== 0 && fs.statSync(this.#file).isFile() && allowsPosition(this.#settings);
  }

  *#forward(most: number): Generator<Row | Run> {
    const isPlaced = this.#job.output === "json";
    const linesBefore = isPlaced && this.#job.part ? this.#linesBefore(this.#options.start as number) : 0;
    const reader = new FlushingReader(syncSource(this.#source, this.#settings), this.#settings, warn);
    let given = 0;
    const step: Step<Run | string> = this.#takesRuns ? runOrText(() => most - given) : TEXT;
    try {
      while (given < most) {
        const offset = isPlaced ? (reader.pull(PLACE) as number) : 0;
        const taken = this.#skipping(() => reader.pull(step));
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
    const take = runOrText(() => Infinity);
    const laidOut: Step<Buffer | string> = (input, format) => {
      const taken = take(input, format);
      return typeof taken === "object" && taken !== null ? reversed(taken) : taken;
    };
    const isWhole = this.#takesRuns && most === Infinity && this.#job.output === "plain";
    const reader = reversedReader(this.#source, this.#settings, isWhole ? laidOut : TEXT, warn);
    try {
      let line: number | undefined;
      for (let given = 0; given < most; ) {
        const taken = this.#skipping(() => reader.previous());
        if (taken === null) return;
        line ??= this.#job.output === "json" ? this.#linesBefore(reader.offset) + 2 : 0;
        line--;
        if (taken === undefined) continue;
        given++;
        yield typeof taken === "string" ? this.#row(taken, line, reader.offset) : taken;
      }
    } finally {
      reader.close();
    }
  }

  /** Keeps the last `count` lines. Only those of a run that may be among them are copied. */
  #lastOf(pieces: Iterable<Row | Run>, count: number): Row[] {
    const ring: Row[] = [];
    let seen = 0;
    for (const piece of pieces) {
      if ("text" in piece) {
        if (count > 0) ring[seen++ % count] = piece;
        continue;
      }
      for (let line = Math.max(0, piece.count - count); line < piece.count; line++) {
        ring[seen++ % count] = this.#row(piece.decode(line), 0, 0);
      }
    }
    const oldest = seen > count ? seen % count : 0;
    return [...ring.slice(oldest), ...ring.slice(0, oldest)];
  }

  #row(text: string, line: number, offset: number): Row {
    return { file: this.#file, line, offset, text };
  }

  #linesBefore(end: number): number {
    return countLines(this.#source, { ...this.#job.options, maxLineBytes: undefined, end });
  }

  /** `undefined` for a line that is reported and skipped. Past the default limit the input is given up instead. */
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
