// Every combination of a rotator's settings, the state of the log at the checkpoint, and how far behind the follower is.
import fs from "node:fs";
import { basename } from "node:path";
import { take } from "../../../support/logs.js";
import { cronRun, hasWarnedOf, verdictOf, worstOf } from "./judge.js";
import { COMPRESSIONS, METHODS, RotatedLog, SCHEMES } from "./rotated-log.js";

/** What the log has at the checkpoint. A row has about 90 bytes. */
const STATES = {
  empty: { hasHeader: false, rows: 0 },
  "header only": { hasHeader: true, rows: 0 },
  short: { hasHeader: false, rows: 1 },
  long: { hasHeader: false, rows: 30 },
  "long, with a header": { hasHeader: true, rows: 30 },
};

const AXES = {
  scheme: Object.keys(SCHEMES),
  method: METHODS,
  compression: COMPRESSIONS,
  /** How many rotations are kept, and how many there are at the checkpoint. */
  folder: [
    { kept: 1, earlier: 1 },
    { kept: 3, earlier: 1 },
    { kept: 3, earlier: 3 },
    { kept: 9, earlier: 0 },
  ],
  state: Object.keys(STATES),
  behind: [0, 1, 2, 3, 5],
  follower: ["cron", "held open"],
};

export const GRID = Object.entries(AXES).reduce(
  (cells, [axis, values]) => cells.flatMap((cell) => values.map((value) => ({ ...cell, [axis]: value }))),
  [{}],
);

/** A follower that has not given the last line by then never will. */
const PATIENCE_MS = 55_000;

const { watch } = fs;
/** The callbacks of the trials that are waiting for their followers, by the name of the log's folder. */
const onWatch = new Map();

/** Resolves once the follower of `log` has read all that there is, which is when it begins to watch the folder. */
function caughtUp(log) {
  fs.watch = (folder, ...rest) => {
    onWatch.get(basename(folder))?.();
    return watch(folder, ...rest);
  };
  const name = basename(log.directory);
  return new Promise((resolve) => onWatch.set(name, resolve)).then(() => onWatch.delete(name));
}

async function fromCron(followLines, log, fallBehind) {
  const first = await cronRun(followLines, log, log.liveFrom);
  const from = log.written.length;
  fallBehind();
  return worstOf([first, await cronRun(followLines, log, from), await cronRun(followLines, log, log.written.length)]);
}

async function heldOpen(followLines, log, fallBehind) {
  const waiting = caughtUp(log);
  const follower = followLines(log.path, { signal: AbortSignal.timeout(PATIENCE_MS) });
  const lines = await take(follower, log.written.length - log.liveFrom);
  const from = log.liveFrom;
  const pending = follower.next();
  await Promise.race([waiting, pending]);
  // `fallBehind` is synchronous, so the follower sees none of its steps.
  fallBehind();
  try {
    lines.push((await pending).value);
    while (lines.at(-1) !== log.written.at(-1)) lines.push((await follower.next()).value);
  } catch (error) {
    if (error.name !== "AbortError") throw error;
  }
  await follower.return();
  return verdictOf({ owed: log.written.slice(from), lines, onDisk: log.onDisk(), hasWarned: await hasWarnedOf(log) });
}

export async function runCell(followLines, { folder, state, behind, follower, ...rotator }) {
  const { hasHeader, rows } = STATES[state];
  const log = new RotatedLog({ ...rotator, kept: folder.kept, hasHeader, keepsTime: true });
  const turn = (times) => {
    for (let round = 0; round < times; round++) log.addRows(1).rotate();
  };
  turn(folder.earlier);
  log.addRows(rows);
  const fallBehind = () => {
    turn(behind);
    log.addRows(1);
  };
  return { log, verdict: await (follower === "cron" ? fromCron : heldOpen)(followLines, log, fallBehind) };
}
