// This file implements `gnl --follow` and `gnl --checkpoint`, which print the new lines of log files.

import { NEEDS_BYTES, nextText, type ReadStep } from "../core/line-splitter.js";
import type { RawLineBatch } from "../core/raw-line-batch.js";
import { SkipAndIncludesFilter } from "../core/skip-and-includes-filter.js";
import { follow, type LogFollower } from "../follow/follow-lines.js";
import type { ReaderSettings } from "../sources/options.js";
import { codeOf, isLineError } from "../system/errors.js";
import type { CliJob } from "./arguments.js";
import { loadCheckpoint, saveCheckpoint } from "./checkpoint-file.js";
import { CliLinePrinter, type OutputLine } from "./line-printer.js";
import { checkNotOutput, fail, out, warn } from "./report.js";

const SAVE_EVERY_MS = 1000;
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** CliFollowPrinter follows one log file for the gnl command, and prints its lines. */
class CliFollowPrinter {
  readonly follower: LogFollower<OutputLine | RawLineBatch>;
  /** Resolves once the lines that were already in the log at the start have been printed. */
  readonly caughtUp: Promise<void>;
  readonly #file: string;
  readonly #job: CliJob;
  #linesLeft: number;
  /**
   * The splitter for which `#linesBefore` was computed. A different splitter means that the follower has moved to
   * another file, so the line count for JSON output must be computed again.
   */
  #countedInput: unknown;
  #linesBefore = 0;

  constructor(file: string, job: CliJob, checkpoint: string | undefined) {
    this.#file = file;
    this.#job = job;
    this.#linesLeft = job.head ?? Infinity;
    let onCaughtUp = (): void => {};
    this.caughtUp = new Promise((resolve) => {
      onCaughtUp = resolve;
    });
    checkNotOutput(file, true);
    const options = { ...job.options, last: job.tail, checkpoint, wait: job.follow, rotations: job.rotations };
    this.follower = follow(file, options, {
      readMode: (settings) => ({ step: this.#stepFor(settings) }),
      warn,
      onCaughtUp,
    });
  }

  /**
   * Prints the log's lines until the follower ends or the --head limit is reached. A read error is reported on stderr,
   * and only a failure to write the output is thrown.
   */
  async print(printer: CliLinePrinter): Promise<void> {
    while (this.#linesLeft > 0) {
      try {
        const { done, value } = await this.follower.lines.next();
        if (done) break;
        this.#linesLeft -= "count" in value ? value.count : 1;
        printer.print(value);
      } catch (error) {
        fail(this.#file, error);
        if (!isLineError(error) || this.#job.options.maxLineBytes === undefined) break;
      }
    }
    out.flush();
    await this.follower.lines.return();
  }

  #stepFor(settings: ReaderSettings): ReadStep<OutputLine | RawLineBatch> {
    const filter = new SkipAndIncludesFilter(settings);
    const needsPosition = this.#job.output === "json";
    const step: ReadStep<RawLineBatch | string> = needsPosition
      ? nextText
      : (input, format) => input.nextRawLines(format, this.#linesLeft);
    return (input, format) => {
      if (needsPosition && input !== this.#countedInput) this.#linesBefore = this.follower.linesBefore();
      this.#countedInput = input;
      for (;;) {
        const offset = needsPosition ? input.nextOffset(format) : 0;
        if (offset === NEEDS_BYTES) return offset;
        const result = filter.advance(input, format, step);
        // The output is flushed when the buffered input runs out, because the follower may now wait for the log to
        // grow.
        if (result === NEEDS_BYTES || result === null) out.flush();
        if (result === undefined) continue;
        if (typeof result !== "string") return result;
        return {
          file: this.#file,
          line: needsPosition ? this.#linesBefore + input.lineNumber : 0,
          offset,
          text: result,
        };
      }
    };
  }
}

/**
 * Prints the existing lines of each log, one log after another. With --follow, it then prints new lines from all the
 * logs as they arrive.
 */
async function printAll(job: CliJob): Promise<void> {
  const printer = new CliLinePrinter(job);
  const logs = job.files.flatMap((file) => {
    try {
      return new CliFollowPrinter(file, job, undefined);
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

/**
 * Prints one log starting from its saved checkpoint, and saves the new checkpoint. Nothing is saved once writing the
 * output has failed, so the next run skips no line.
 */
async function printFromCheckpoint(job: CliJob, checkpointFile: string): Promise<void> {
  const [file] = job.files;
  let saved: string | undefined;
  let log: CliFollowPrinter;
  let failedPath = checkpointFile;
  try {
    saved = loadCheckpoint(checkpointFile)?.trim();
    failedPath = file;
    log = new CliFollowPrinter(file, job, saved);
  } catch (error) {
    fail(codeOf(error) === "ERR_INVALID_CHECKPOINT" ? checkpointFile : failedPath, error);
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
    // The signal is sent again after saving the checkpoint. Our one-time listener is gone by now, so the signal ends
    // the process in the default way.
    if (failure === undefined) process.kill(process.pid, signal);
  };
  const timer = job.follow ? setInterval(save, SAVE_EVERY_MS) : undefined;
  for (const signal of job.follow ? SIGNALS : []) process.once(signal, stop);
  // With --tail, the checkpoint is saved immediately. Otherwise, if this run were killed early, the next run would
  // start from a new tail and miss the lines in between.
  if (job.tail !== undefined) save();
  try {
    await log.print(new CliLinePrinter(job));
    save();
  } finally {
    clearInterval(timer);
    for (const signal of SIGNALS) process.off(signal, stop);
    await follower.lines.return();
  }
  if (failure !== undefined) fail(checkpointFile, failure);
}

export function printLogs(job: CliJob): Promise<void> {
  return job.checkpoint === undefined ? printAll(job) : printFromCheckpoint(job, job.checkpoint);
}
