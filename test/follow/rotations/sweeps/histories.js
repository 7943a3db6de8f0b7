// Seeded histories of a log that is read from cron, while an operator meddles between the runs.
import fc from "fast-check";
import { tick } from "../../../support/logs.js";
import { cronRun, worstOf } from "./judge.js";
import { COMPRESSIONS, METHODS, RotatedLog, SCHEMES } from "./rotated-log.js";

/** `seen` is the number of lines that had been written at the last run. */
const EVENTS = {
  row: (log) => log.addRows(1),
  rows: (log) => log.addRows(30),
  rotate: (log) => log.rotate(),
  "row and rotate": (log) => log.addRows(1).rotate(),
  backup: (log) => log.backUp(),
  save(log) {
    tick();
    log.edit();
  },
  scrub: (log, seen) => log.scrub(seen),
  "purge all": (log) => log.purge(0),
  "purge all but one": (log) => log.purge(1),
  stranger: (log) => log.write("another program's line\n", ".8081"),
};
const USUAL = ["row", "rows", "rotate", "row and rotate"];

const event = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom(...USUAL) },
  { weight: 1, arbitrary: fc.constantFrom(...Object.keys(EVENTS).filter((name) => !USUAL.includes(name))) },
);
const history = fc.record({
  scheme: fc.constantFrom(...Object.keys(SCHEMES)),
  method: fc.constantFrom(...METHODS),
  compression: fc.constantFrom(...COMPRESSIONS),
  keepsTime: fc.boolean(),
  hasHeader: fc.boolean(),
  kept: fc.constantFrom(1, 2, 3, 9),
  earlier: fc.integer({ min: 1, max: 3 }),
  /** What happens before each run but the first. */
  runs: fc.array(fc.array(event, { maxLength: 4 }), { minLength: 2, maxLength: 4 }),
});

export const historiesOf = (count, seed) => fc.sample(history, { numRuns: count, seed, unbiased: true });

export async function runHistory(followLines, { earlier, runs, ...setUp }) {
  const log = new RotatedLog(setUp);
  // A lone app.log.1 is taken to count down. If it does not, and is then edited, it is read again: a limit in the manual.
  const atLeast = setUp.scheme === "app.log.1 was first" ? 2 : 1;
  for (let round = 0; round < Math.max(earlier, atLeast); round++) log.addRows(1).rotate();
  const verdicts = [await cronRun(followLines, log, log.liveFrom)];
  // The last run has a row to find, so that no line is still on its way.
  for (const events of [...runs, ["row"]]) {
    const seen = log.written.length;
    for (const name of events) EVENTS[name](log, seen);
    verdicts.push(await cronRun(followLines, log, seen));
  }
  return { log, verdict: worstOf(verdicts) };
}
