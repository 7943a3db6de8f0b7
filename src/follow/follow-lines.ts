import { AsyncReader, type ReadMode, textMode } from "../async/async-reader.js";
import { NEEDS_BYTES, type ReadStep } from "../core/line-splitter.js";
import { resolveFormat } from "../core/resolve-format.js";
import { byPosition, checkOptions, checkSignal, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { badArgument, checkWholeNumber } from "../system/errors.js";
import { checkFlag } from "../system/options.js";
import { absolute, isPath, pathText } from "../system/paths.js";
import type { Warn } from "../system/warnings.js";
import { FollowedLog, type FollowSettings } from "./followed-log.js";
import { fromCheckpoint, toCheckpoint } from "./log-position.js";
import { checkRotations } from "./rotations/names.js";
import { countLinesBefore, initialPosition } from "./start.js";

export interface FollowOptions extends Omit<LineOptions, "start" | "end" | "decompress" | "skip"> {
  /**
   * Starts following at the last N complete lines of the log, or with `includes` at the last N matching lines. With 0,
   * only new lines are returned. By default, the whole file is read.
   */
  last?: number | undefined;
  /**
   * A `checkpoint` string saved from an earlier `followLines` iterator. Reading resumes after the line at which the
   * checkpoint was taken, and the `last` option is ignored.
   */
  checkpoint?: string | undefined;
  /** With `wait: false`, iteration ends once all of the log has been read, instead of waiting for more lines. */
  wait?: boolean | undefined;
  /**
   * Says where the log's rotated files are, as a path relative to the log's folder with `*` in its last part. With
   * `false`, no rotated files are read. By default, they are found by their names.
   */
  rotations?: string | false | undefined;
  /**
   * Aborting this signal rejects the pending and later reads with an `AbortError`, and closes the files as `break`
   * does.
   */
  signal?: AbortSignal | undefined;
}

/** A log that is being followed: the reader of its lines, and functions that report how far it has been read. */
export interface LogFollower<T> {
  readonly lines: AsyncReader<T>;
  /** Returns the checkpoint string for the position after the latest line. The string is computed only on demand. */
  checkpoint(): string;
  /** Counts the lines of the current file that come before the offset where reading began. */
  linesBefore(): number;
}

/** Opens a log for `followLines` or for the `gnl` command. `readMode` decides in what form the lines are returned. */
export function follow<T>(
  path: string | URL,
  options: FollowOptions | null | undefined,
  reading: { readMode(settings: ReaderSettings): ReadMode<T>; warn?: Warn; onCaughtUp?: () => void },
): LogFollower<T> {
  if (!isPath(path)) throw badArgument("path", "a path or a file URL", path);
  const settings = checkOptions(options, {
    extraOptions: ["last", "checkpoint", "wait", "rotations", "signal"],
    unsupportedOptions: ["start", "end", "decompress", "skip"],
    warn: reading.warn,
  });
  const { last, checkpoint } = options ?? {};
  const lines = last === undefined || last === Infinity ? undefined : checkWholeNumber("last", last, 0);
  if (checkpoint !== undefined && typeof checkpoint !== "string")
    throw badArgument("checkpoint", "a string", checkpoint);
  if (lines !== undefined && checkpoint === undefined) byPosition(settings);
  const signal = checkSignal(options?.signal);
  const name = pathText(path);
  const waits = checkFlag("wait", options?.wait, true);
  const rotations = checkRotations("rotations", options?.rotations);
  const { unit } = resolveFormat(settings);
  const followSettings: FollowSettings = {
    path: absolute(name),
    name,
    waits,
    rotations,
    unit,
    warn: settings.warn,
    onCaughtUp: reading.onCaughtUp,
  };
  // The start position is fixed now, so that a line written before the first `next()` call counts as new.
  const logPosition =
    checkpoint === undefined ? initialPosition(followSettings, settings, lines) : fromCheckpoint(checkpoint);
  const log = new FollowedLog(followSettings, logPosition);
  const readMode = reading.readMode(settings);
  // EOF in one file does not end the iteration, because the log continues in the next file after a rotation.
  const step: ReadStep<T> = (splitter, format) => {
    const taken = readMode.step(splitter, format) ?? NEEDS_BYTES;
    return taken === NEEDS_BYTES && log.isDone ? null : taken;
  };
  return {
    lines: new AsyncReader(log, settings, { ...readMode, step }, signal),
    checkpoint: () => toCheckpoint(log.logPosition),
    linesBefore: () => (log.active?.file ? countLinesBefore(log.active.file, log.active.start, settings, unit) : 0),
  };
}

/**
 * Iterates over the lines of a growing log file, and continues through rotation and truncation, as `tail -F` does. Only
 * complete lines are returned.
 *
 * @example
 * for await (const line of followLines("app.log", { last: 10 })) print(line);
 */
export function followLines(
  path: string | URL,
  options?: FollowOptions | null,
): AsyncIterableIterator<string> & AsyncDisposable & { readonly checkpoint: string } {
  const { lines, checkpoint } = follow(path, options, { readMode: textMode });
  return Object.defineProperty(lines, "checkpoint", { get: checkpoint }) as typeof lines & { checkpoint: string };
}
