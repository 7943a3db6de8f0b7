// gnl --follow and --checkpoint.
import { LineFilter } from "../core/line-filter.js";
import type { RawLines } from "../core/raw-lines.js";
import { NEEDS_BYTES, nextText, type ReadStep } from "../core/splitter.js";
import { type Follower, follow } from "../follow/follow-lines.js";
import type { ReaderSettings } from "../sources/options.js";
import { codeOf, isLineError } from "../system/errors.js";
import type { Job } from "./arguments.js";
import { loadCheckpoint, saveCheckpoint } from "./checkpoint-file.js";
import { Printer, type Row } from "./print.js";
import { fail, out, refuseIfOutput, warn } from "./report.js";

const SAVE_EVERY_MS = 1000;
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** One log of a job. */
class Log {
  readonly follower: Follower<Row | RawLines>;
  /** Settles once the lines that the log already had are printed. */
  readonly caughtUp: Promise<void>;
  readonly #file: string;
  readonly #job: Job;
  #left: number;
  /** The input that `linesBefore` was counted for. */
  #counted: unknown;
  #linesBefore = 0;

  constructor(file: string, job: Job, checkpoint: string | undefined) {
    this.#file = file;
    this.#job = job;
    this.#left = job.head ?? Infinity;
    let onCaughtUp = (): void => {};
    this.caughtUp = new Promise((resolve) => {
      onCaughtUp = resolve;
    });
    refuseIfOutput(file, true);
    const options = { ...job.options, last: job.tail, checkpoint, wait: job.follow, rotations: job.rotations };
    this.follower = follow(file, options, {
      readMode: (settings) => ({ step: this.#stepFor(settings) }),
      warn,
      onCaughtUp,
    });
  }

  /** Prints until the log is done. Throws only if the output fails. */
  async print(printer: Printer): Promise<void> {
    while (this.#left > 0) {
      try {
        const { done, value } = await this.follower.lines.next();
        if (done) break;
        this.#left -= "count" in value ? value.count : 1;
        printer.print(value);
      } catch (error) {
        fail(this.#file, error);
        if (!isLineError(error) || this.#job.options.maxLineBytes === undefined) break;
      }
    }
    out.flush();
    await this.follower.lines.return();
  }

  #stepFor(settings: ReaderSettings): ReadStep<Row | RawLines> {
    const filter = new LineFilter(settings);
    const isPlaced = this.#job.output === "json";
    const step: ReadStep<RawLines | string> = isPlaced
      ? nextText
      : (input, format) => input.nextRawLines(format, this.#left);
    return (input, format) => {
      if (isPlaced && input !== this.#counted) this.#linesBefore = this.follower.linesBefore();
      this.#counted = input;
      for (;;) {
        const offset = isPlaced ? input.nextOffset(format) : 0;
        if (offset === NEEDS_BYTES) return offset;
        const taken = filter.move(input, format, step);
        // What comes next may be a wait.
        if (taken === NEEDS_BYTES || taken === null) out.flush();
        if (taken === undefined) continue;
        if (typeof taken !== "string") return taken;
        return { file: this.#file, line: isPlaced ? this.#linesBefore + input.lineNumber : 0, offset, text: taken };
      }
    };
  }
}

/** Prints each log in turn, and then all as they grow. */
async function printAll(job: Job): Promise<void> {
  const printer = new Printer(job);
  const logs = job.files.flatMap((file) => {
    try {
      return new Log(file, job, undefined);
    } catch (error) {
      fail(file, error);
      return [];
    }
  });
  const printing: Promise<void>[] = [];
  try {
    for (const log of logs) {
      printing.push(log.print(printer));
      const all = Promise.all(printing);
      await (job.follow ? Promise.race([all, printing.at(-1), log.caughtUp]) : all);
    }
    await Promise.all(printing);
  } finally {
    await Promise.all(logs.map(({ follower }) => follower.lines.return()));
  }
}

/** Prints one log from its saved place. Nothing is saved once the output has failed, so no line is skipped. */
async function printNew(job: Job, checkpointFile: string): Promise<void> {
  const [file] = job.files;
  let saved: string | undefined;
  let log: Log;
  let culprit = checkpointFile;
  try {
    saved = loadCheckpoint(checkpointFile)?.trim();
    culprit = file;
    log = new Log(file, job, saved);
  } catch (error) {
    fail(codeOf(error) === "ERR_INVALID_CHECKPOINT" ? checkpointFile : culprit, error);
    return;
  }
  const { follower } = log;
  let failure: unknown;
  const save = (): void => {
    try {
      const checkpoint = follower.checkpoint();
      if (failure === undefined && checkpoint !== saved) saveCheckpoint(checkpointFile, checkpoint);
      saved = checkpoint;
    } catch (error) {
      failure = error;
      follower.lines.return();
    }
  };
  const stop = (signal: NodeJS.Signals): void => {
    save();
    // With no listener left, the signal ends the process as it would have.
    if (failure === undefined) process.kill(process.pid, signal);
  };
  const timer = job.follow ? setInterval(save, SAVE_EVERY_MS) : undefined;
  for (const signal of job.follow ? SIGNALS : []) process.once(signal, stop);
  // Saved at once, or after an early kill the next run would take a new tail and miss the lines between.
  if (job.tail !== undefined) save();
  try {
    await log.print(new Printer(job));
    save();
  } finally {
    clearInterval(timer);
    for (const signal of SIGNALS) process.off(signal, stop);
    await follower.lines.return();
  }
  if (failure !== undefined) fail(checkpointFile, failure);
}

export function printLogs(job: Job): Promise<void> {
  return job.checkpoint === undefined ? printAll(job) : printNew(job, job.checkpoint);
}
