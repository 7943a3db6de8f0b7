import { AsyncReader } from "../async/async-reader.js";
import { NEEDS_BYTES, nextBytes, nextText, type Step } from "../core/splitter.js";
import { LONGEST_LINE } from "../core/syntax.js";
import type { PendingSkip } from "../core/types.js";
import { badArgument, wholeNumber } from "../errors.js";
import { ownSource } from "../sync/choose-source.js";
import { count } from "../sync/count-lines.js";
import { byPosition, checkFlag, checkOptions, checkSignal, type LineOptions, type Settings } from "../sync/options.js";
import { absolute, isPath, pathText } from "../sync/paths.js";
import { Reader } from "../sync/reader.js";
import { ReversedReader } from "../sync/reversed.js";
import type { Warn } from "../warnings.js";
import { FollowedLog, type Following } from "./followed-log.js";
import { fromCheckpoint, toCheckpoint } from "./place.js";
import { placeNow } from "./rotation.js";

export interface FollowOptions extends Omit<LineOptions, "start" | "end" | "decompress"> {
  /** Begin with the last N whole lines; 0 gives only new ones. By default, the whole file. */
  last?: number | undefined;
  /** Resume after the line at which this was taken. It overrules `last`. */
  checkpoint?: string | undefined;
  /** `false` ends once it has caught up, rather than waiting for more. */
  wait?: boolean | undefined;
  /** Aborting rejects the pending and later reads with an `AbortError`, and cleans up as `break` does. */
  signal?: AbortSignal | undefined;
}

/** For finding places, where a line counts however long or invalid it is. */
function wholeLines(settings: Settings): Settings {
  return { ...settings, maxLineBytes: LONGEST_LINE, skipsTooLong: false, onInvalid: "replace" };
}

/** Where the last `lines` whole lines of a file begin. */
function startOfLast(fd: number, settings: Settings, lines: number): { offset: number; debt: PendingSkip } {
  const stored = { ...wholeLines(settings), keepEnds: true };
  const reader = new ReversedReader(fd, stored, nextBytes);
  const last = reader.readLine();
  if (last === null) return { offset: 0, debt: "none" };
  const { offset } = reader;
  const bare = { ...stored, keepEnds: false, range: { start: offset, end: Infinity } };
  const terminator = last.subarray(new Reader(ownSource(fd, bare), bare).take(nextBytes)?.length);
  if (lines === 0 && terminator.length > 0) {
    const isLoneCr = settings.delimiter === undefined && !terminator.includes(0x0a);
    return { offset: offset + last.length, debt: isLoneCr ? "lf" : "none" };
  }
  for (let found = terminator.length > 0 ? 1 : 0; found < lines && reader.readLine() !== null; ) found++;
  return { offset: reader.offset, debt: "none" };
}

/** What `followLines` and the command share: a log, read by `step`. */
export class Follower<T> extends AsyncReader<T> {
  readonly #log: FollowedLog;
  readonly #settings: Settings;

  constructor(
    path: string | URL,
    options: FollowOptions | undefined,
    reading: { step: Step<T>; warn?: Warn },
    onCaughtUp?: () => void,
  ) {
    if (!isPath(path)) throw badArgument("path", "a path or a file URL", path);
    const settings = checkOptions(options, {
      more: ["last", "checkpoint", "wait", "signal"],
      fewer: ["start", "end", "decompress"],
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
    const following: Following = { path: absolute(name), name, waits, warn: settings.warn, onCaughtUp };
    // The place is fixed now, so that a line which is written before the first `next()` counts as new.
    const startOf = lines === undefined ? undefined : (fd: number) => startOfLast(fd, settings, lines);
    const place = checkpoint === undefined ? placeNow(following.path, startOf) : fromCheckpoint(checkpoint);
    const log = new FollowedLog(following, place);
    // The end of one file is not the end of the log.
    const step: Step<T> = (input, format) => {
      const taken = reading.step(input, format) ?? NEEDS_BYTES;
      return taken === NEEDS_BYTES && log.isOver ? null : taken;
    };
    super(log, settings, step, signal, reading.step === nextText);
    this.#log = log;
    this.#settings = settings;
  }

  /** Stands for the place after the latest line. It is worked out only when it is asked for. */
  get checkpoint(): string {
    return toCheckpoint(this.#log.place);
  }

  /** How many lines the present file has before those that were read from it. */
  static linesBefore(follower: Follower<unknown>): number {
    const { fd, start } = follower.#log.origin ?? { fd: -1, start: 0 };
    return start === 0 ? 0 : count(fd, { ...wholeLines(follower.#settings), range: { start: 0, end: start } });
  }
}

/** The lines of a growing log, through rotation and truncation. Only whole lines come out. */
export function followLines(
  path: string | URL,
  options?: FollowOptions,
): AsyncIterableIterator<string> & AsyncDisposable & { readonly checkpoint: string } {
  return new Follower(path, options, { step: nextText });
}
