// Which lines of one input a job asks for, and in what order.
import { fs } from "../../lib/fd.js";
import { countLines } from "../count-lines.js";
import { isLineError } from "../errors.js";
import { dialectOf } from "../format.js";
import { PLACE } from "../input.js";
import { checkOptions, type LineOptions, type Settings } from "../options.js";
import { rangesOf } from "../ranges.js";
import { SyncReader } from "../reader.js";
import { ReversedReader } from "../reversed.js";
import type { Job } from "./arguments.js";

/** `line` and `offset` are filled in only for JSON output. */
export interface Row {
  readonly file: string;
  readonly line: number;
  readonly offset: number;
  readonly text: string;
}

export interface Listener {
  /** A read is about to happen, and may block. */
  beforeRead(): void;
  warn(message: string): boolean;
  fail(file: string, error: unknown): void;
}

export class Selection {
  private readonly file: string;
  private readonly source: number | string;
  private readonly job: Job;
  private readonly listener: Listener;
  private readonly options: LineOptions;
  private readonly settings: Settings;

  constructor(file: string, job: Job, listener: Listener) {
    this.file = file;
    this.source = file === "-" ? 0 : file;
    this.job = job;
    this.listener = listener;
    this.options = { ...job.options, ...(job.part && rangesOf(this.source, job.part.of)(job.part.index)) };
    this.settings = { ...checkOptions(this.options), beforeRead: listener.beforeRead, warn: listener.warn };
  }

  count(): number {
    const { head, tail, options } = this.job;
    if ((head ?? tail ?? options.maxLineBytes) === undefined) return countLines(this.source, this.options);
    let total = 0;
    for (const _ of this.rows()) total++;
    return total;
  }

  rows(): Iterable<Row> {
    const { head, tail, reverse } = this.job;
    if (reverse) return this.backward(tail ?? Infinity);
    if (tail === undefined) return this.forward(head ?? Infinity);
    return this.canReadFromEnd() ? [...this.backward(tail)].reverse() : lastOf(this.forward(Infinity), tail);
  }

  /** Standard input may be a file that is partly read already, and Node cannot ask where it stands. */
  private canReadFromEnd(): boolean {
    return this.source !== 0 && fs.statSync(this.file).isFile() && !dialectOf(this.settings).splitter.overlaps;
  }

  private *forward(most: number): Generator<Row> {
    const isPlaced = this.job.output === "json";
    const linesBefore = isPlaced && this.job.part ? this.linesBefore(this.settings.start) : 0;
    const reader = new SyncReader(this.source, this.settings);
    try {
      for (let given = 0; given < most; ) {
        const offset = isPlaced ? (reader.pull(PLACE) as number) : 0;
        const text = this.read(reader);
        if (text === null) return;
        if (text === undefined) continue;
        given++;
        yield { file: this.file, line: linesBefore + reader.source.input.lineNumber, offset, text };
      }
    } finally {
      reader.close();
    }
  }

  private *backward(most: number): Generator<Row> {
    const reader = new ReversedReader(this.source, this.settings);
    try {
      let line: number | undefined;
      for (let given = 0; given < most; ) {
        const text = this.read(reader);
        if (text === null) return;
        line ??= this.job.output === "json" ? this.linesBefore(reader.offset) + 2 : 0;
        line--;
        if (text === undefined) continue;
        given++;
        yield { file: this.file, line, offset: reader.offset, text };
      }
    } finally {
      reader.close();
    }
  }

  private linesBefore(end: number): number {
    return countLines(this.source, { ...this.job.options, maxLineBytes: undefined, end });
  }

  /** `undefined` for a line that is reported and skipped. Past the default limit the input is given up instead. */
  private read(reader: SyncReader): string | null | undefined {
    try {
      return reader.readLine();
    } catch (error) {
      if (!isLineError(error) || this.options.maxLineBytes === undefined) throw error;
      this.listener.fail(this.file, error);
      return undefined;
    }
  }
}

function lastOf(rows: Iterable<Row>, count: number): Row[] {
  const ring: Row[] = [];
  let seen = 0;
  for (const row of rows) if (count > 0) ring[seen++ % count] = row;
  const oldest = seen > count ? seen % count : 0;
  return [...ring.slice(oldest), ...ring.slice(0, oldest)];
}
