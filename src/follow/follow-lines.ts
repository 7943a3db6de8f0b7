import { AsyncReader, type ReadMode, textMode } from "../async/async-reader.js";
import { resolveFormat } from "../core/resolve-format.js";
import { NEEDS_BYTES, type ReadStep } from "../core/splitter.js";
import { byPosition, checkOptions, checkSignal, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { badArgument, wholeNumber } from "../system/errors.js";
import { checkFlag } from "../system/options.js";
import { absolute, isPath, pathText } from "../system/paths.js";
import type { Warn } from "../system/warnings.js";
import { FollowedLog, type Following } from "./followed-log.js";
import { fromCheckpoint, toCheckpoint } from "./place.js";
import { checkRotations } from "./rotations/names.js";
import { countBefore, placeNow } from "./start.js";

export interface FollowOptions extends Omit<LineOptions, "start" | "end" | "decompress" | "skip"> {
  /**
   * Begin with the last N whole lines, or with `includes` the last N matches; 0 gives only new ones. By default, the
   * whole file.
   */
  last?: number | undefined;
  /** Resume after the line at which this was taken. It overrules `last`. */
  checkpoint?: string | undefined;
  /** `false` ends once it has caught up, rather than waiting for more. */
  wait?: boolean | undefined;
  /**
   * The rotations, as a path from the log's folder with `*` in its last part. `false`: none. By default they are found.
   */
  rotations?: string | false | undefined;
  /** Aborting rejects the pending and later reads with an `AbortError`, and cleans up as `break` does. */
  signal?: AbortSignal | undefined;
}

export interface Follower<T> {
  readonly lines: AsyncReader<T>;
  /** The checkpoint for the place after the latest line. It is worked out only when it is asked for. */
  checkpoint(): string;
  /** How many lines of the present file lie before the place where reading began. */
  linesBefore(): number;
}

/** Opens a log for `followLines` or for the command. `readMode` says in what form the lines come out. */
export function follow<T>(
  path: string | URL,
  options: FollowOptions | null | undefined,
  reading: { readMode(settings: ReaderSettings): ReadMode<T>; warn?: Warn; onCaughtUp?: () => void },
): Follower<T> {
  if (!isPath(path)) throw badArgument("path", "a path or a file URL", path);
  const settings = checkOptions(options, {
    extraOptions: ["last", "checkpoint", "wait", "rotations", "signal"],
    unsupportedOptions: ["start", "end", "decompress", "skip"],
    warn: reading.warn,
  });
  const { last, checkpoint } = options ?? {};
  const lines = last === undefined || last === Infinity ? undefined : wholeNumber("last", last, 0);
  if (checkpoint !== undefined && typeof checkpoint !== "string")
    throw badArgument("checkpoint", "a string", checkpoint);
  if (lines !== undefined && checkpoint === undefined) byPosition(settings);
  const signal = checkSignal(options?.signal);
  const name = pathText(path);
  const waits = checkFlag("wait", options?.wait, true);
  const rotations = checkRotations("rotations", options?.rotations);
  const { unit } = resolveFormat(settings);
  const following: Following = {
    path: absolute(name),
    name,
    waits,
    rotations,
    unit,
    warn: settings.warn,
    onCaughtUp: reading.onCaughtUp,
  };
  // The place is fixed now, so that a line which is written before the first `next()` counts as new.
  const place = checkpoint === undefined ? placeNow(following, settings, lines) : fromCheckpoint(checkpoint);
  const log = new FollowedLog(following, place);
  const readMode = reading.readMode(settings);
  // The end of one file is not the end of the log.
  const step: ReadStep<T> = (splitter, format) => {
    const taken = readMode.step(splitter, format) ?? NEEDS_BYTES;
    return taken === NEEDS_BYTES && log.isOver ? null : taken;
  };
  return {
    lines: new AsyncReader(log, settings, { ...readMode, step }, signal),
    checkpoint: () => toCheckpoint(log.place),
    linesBefore: () => (log.active?.file ? countBefore(log.active.file, log.active.start, settings, unit) : 0),
  };
}

/**
 * The lines of a growing log, through rotation and truncation, as `tail -F` gives them. Only whole lines come out.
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
