// Judges a follower by what was written and what is on disk. It knows nothing of how the follower works.
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { warnings } from "../../../support/warnings.js";
import { HEADER } from "./rotated-log.js";

/** Worst first. */
export const VERDICTS = ["wrong", "silent", "warned, left on disk", "warned, gone", "warned, nothing lost", "whole"];
/** A follower waits 0.1 s before it warns, so trials take turns. */
const AT_ONCE = 16;

/** The verdict on a run that gave `lines` where `owed` were written, and `onDisk` could still be read. */
export function verdictOf({ owed, lines, onDisk, hasWarned }) {
  let next = 0;
  for (const line of lines) {
    next = owed.indexOf(line, next) + 1;
    if (next === 0) return "wrong";
  }
  if (lines.length === owed.length) return hasWarned ? "warned, nothing lost" : "whole";
  if (!hasWarned) return "silent";
  const isLeft = (line) => line !== HEADER && onDisk.has(line) && !lines.includes(line);
  return owed.some(isLeft) ? "warned, left on disk" : "warned, gone";
}

/** Whether a gap in `log` was announced since the last call. */
export async function hasWarnedOf(log) {
  await setImmediate();
  const isOfLog = ({ code, message }) => code === "GNL_LOG_GAP" && message.startsWith(`${log.path}:`);
  const others = warnings.filter((warning) => !isOfLog(warning));
  return warnings.splice(0, Infinity, ...others).length > others.length;
}

/** One run as from cron, which owes the lines from number `from` on. */
export async function cronRun(followLines, log, from) {
  const follower = followLines(log.path, { checkpoint: log.checkpoint, wait: false });
  const lines = [];
  for await (const line of follower) lines.push(line);
  log.checkpoint = follower.checkpoint;
  return verdictOf({ owed: log.written.slice(from), lines, onDisk: log.onDisk(), hasWarned: await hasWarnedOf(log) });
}

export const worstOf = (verdicts) => VERDICTS.find((verdict) => verdicts.includes(verdict));

/** Tries each of `trials`, and lists them under their verdicts. `run` gives the verdict and the log that it made. */
export async function sweep(trials, run) {
  const results = Object.fromEntries(VERDICTS.map((verdict) => [verdict, []]));
  const queue = trials.values();
  const work = async () => {
    for (const trial of queue) {
      const { verdict, log } = await run(trial);
      results[verdict].push(trial);
      fs.rmSync(log.directory, { recursive: true });
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return results;
}
