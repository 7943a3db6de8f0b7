import { fs } from "../../lib/fd.js";
import { nextText, type ReadStep } from "../core/line-splitter.js";
import type { RawLineBatch } from "../core/raw-line-batch.js";
import { resolveStdinPath, syncSource } from "../sources/choose-source.js";
import {
  canSplitAnywhere,
  checkOptions,
  decompressByName,
  type LineOptions,
  type ReaderSettings,
} from "../sources/options.js";
import { countWithSettings } from "../sync/count-lines.js";
import { ReversedReader } from "../sync/lines-reversed.js";
import { rangesOf } from "../sync/split-file.js";
import { nextOffset, SyncReader } from "../sync/sync-reader.js";
import { isLineError } from "../system/errors.js";
import type { CliJob } from "./arguments.js";
import { type OutputLine, type Printable, reverseLines } from "./line-printer.js";
import { fail, warn } from "./report.js";

/**
 * A read step for --reverse that returns a batch of lines in reverse order, as bytes that are ready to print. A line
 * that needs decoding is returned alone, as a string.
 */
const nextReversedBatch: ReadStep<Buffer | string> = (splitter, format) => {
  const result = splitter.nextRawLines(format, Infinity);
  return typeof result === "object" && result !== null ? reverseLines(result) : result;
};

/**
 * CliLineSelector reads one input of the gnl command, and yields or counts the lines that flags such as --head, --tail,
 * --part and --reverse select.
 */
export class CliLineSelector {
  readonly #file: string;
  readonly #source: number | string;
  readonly #job: CliJob;
  readonly #options: LineOptions;
  readonly #settings: ReaderSettings;
  /** Whether lines may be read in batches of raw bytes. JSON output and --interleave need them one at a time. */
  readonly #readsBatches: boolean;

  constructor(file: string, job: CliJob) {
    this.#file = file;
    this.#source = file === "-" ? 0 : resolveStdinPath(file);
    this.#job = job;
    this.#options = { ...job.options, ...(job.part && rangesOf(this.#source, job.part.of)(job.part.index)) };
    this.#settings = checkOptions(this.#options, { decompress: decompressByName(file), warn });
    this.#readsBatches = job.output !== "json" && !job.interleave;
  }

  count(): number {
    const { head, tail, options } = this.#job;
    if ((head ?? tail ?? options.maxLineBytes) === undefined) return countWithSettings(this.#source, this.#settings);
    let total = 0;
    for (const item of this.items()) total += "count" in item ? item.count : 1;
    return total;
  }

  items(): Iterable<Printable> {
    const { head, tail, reverse } = this.#job;
    if (reverse) return this.#backward(tail ?? Infinity);
    if (tail === undefined) return this.#forward(head ?? Infinity);
    return this.#canReadFromEnd()
      ? [...this.#backward(tail)].reverse()
      : this.#lastLines(this.#forward(Infinity), tail);
  }

  /**
   * Returns whether --tail can read the input backwards from EOF. Stdin never qualifies, because it may be a file that
   * is already partly read, and Node cannot query an fd's position.
   */
  #canReadFromEnd(): boolean {
    if (this.#source === 0 || this.#settings.decompresses) return false;
    return fs.statSync(this.#file).isFile() && canSplitAnywhere(this.#settings);
  }

  *#forward(limit: number): Generator<OutputLine | RawLineBatch> {
    const needsPosition = this.#job.output === "json";
    const linesBefore = needsPosition && this.#job.part ? this.#linesBefore(this.#options.start as number) : 0;
    const reader = new SyncReader(syncSource(this.#source, this.#settings), this.#settings);
    let yielded = 0;
    const step: ReadStep<RawLineBatch | string> = this.#readsBatches
      ? (splitter, format) => splitter.nextRawLines(format, limit - yielded)
      : nextText;
    try {
      while (yielded < limit) {
        const offset = needsPosition ? (reader.take(nextOffset) as number) : 0;
        const result = this.#skipLongLine(() => reader.advance(step));
        if (result === null) return;
        if (result === undefined) continue;
        yielded += typeof result === "string" ? 1 : result.count;
        yield typeof result === "string"
          ? this.#outputLine(result, needsPosition ? linesBefore + reader.lineNumber : 0, offset)
          : result;
      }
    } finally {
      reader.close();
    }
  }

  *#backward(limit: number): Generator<OutputLine | Buffer> {
    const reversesBatches = this.#readsBatches && limit === Infinity && this.#job.output === "plain";
    const reader = new ReversedReader(this.#source, this.#settings, reversesBatches ? nextReversedBatch : nextText);
    try {
      /**
       * For JSON output, the number of the input's last line plus one. Lines read in reverse are numbered down from it.
       */
      let lineAfterLast: number | undefined;
      for (let yielded = 0; yielded < limit; ) {
        const result = this.#skipLongLine(() => reader.readLine());
        if (result === null) return;
        lineAfterLast ??= this.#job.output === "json" ? this.#linesBefore(reader.offset) + 1 + reader.linesConsumed : 0;
        if (result === undefined) continue;
        yielded++;
        yield typeof result === "string"
          ? this.#outputLine(result, lineAfterLast - reader.linesConsumed, reader.offset)
          : result;
      }
    } finally {
      reader.stop("close");
    }
  }

  /**
   * Returns the last `count` lines of the input, collected in a ring buffer. From each batch of raw lines, only the
   * last `count` are decoded, because the others cannot be in the result.
   */
  #lastLines(items: Iterable<OutputLine | RawLineBatch>, count: number): OutputLine[] {
    const ring: OutputLine[] = [];
    let seen = 0;
    for (const item of items) {
      if ("text" in item) {
        if (count > 0) ring[seen++ % count] = item;
        continue;
      }
      for (let line = Math.max(0, item.count - count); line < item.count; line++) {
        ring[seen++ % count] = this.#outputLine(item.bytes.toString("utf8", item.start(line), item.end(line)), 0, 0);
      }
    }
    const oldest = seen > count ? seen % count : 0;
    return [...ring.slice(oldest), ...ring.slice(0, oldest)];
  }

  #outputLine(text: string, line: number, offset: number): OutputLine {
    return { file: this.#file, line, offset, text };
  }

  #linesBefore(end: number): number {
    const everyLine = { ...this.#job.options, skip: 0, includes: undefined, maxLineBytes: undefined };
    return countWithSettings(this.#source, checkOptions({ ...everyLine, onInvalid: "replace", end }));
  }

  /**
   * Calls `read`, and with --max-line-bytes reports a line that is too long and returns `undefined`, so that the line
   * is skipped. Without that flag the error is rethrown, which ends the reading of this input.
   */
  #skipLongLine<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!isLineError(error) || this.#options.maxLineBytes === undefined) throw error;
      fail(this.#file, error);
      return undefined;
    }
  }
}
