// Runs contenders in turn on one input. With `--against REF`, each of ours also runs on the build of that commit.
import assert from "node:assert/strict";
import fs from "node:fs";
import { parseArgs } from "node:util";
import { alternate, execute, here, markdown } from "./measure.js";
import { installToday, MODULES, release } from "./project.js";

const { against } = parseArgs({ options: { against: { type: "string" } } }).values;
const RUNNER = installToday();
const EARLIER = against && release(against);
const REPORT = here("data/report.json");

/** A job of jobs/scripts.cjs or jobs/readers.cjs that does not use this package. */
export const peer = (...args) => ({ command: (node) => [node, RUNNER, ...args], reports: true });
export const ours = (...args) => ({ ...peer(...args), isOurs: true });
export const gnl = (...args) => ({
  command: (node, name) => [node, `${MODULES}/${name}/dist/gnl.js`, ...args],
  isOurs: true,
});
export const tool = (...command) => ({ command: () => command });

/** One run. It is timed as a whole process, or with `fromRequire`, from before a script's `require`. */
export function run({ command, reports }, settings = {}, PACKAGE = "get-next-line") {
  const { runtime, env, fromRequire, before, outcome, ...input } = settings;
  before?.();
  const node = runtime?.node() ?? process.execPath;
  const { stdout, ms } = execute(command(node, PACKAGE), { ...input, env: { ...env, PACKAGE, REPORT } });
  const report = reports ? JSON.parse(fs.readFileSync(REPORT, "utf8")) : {};
  return { ms: (fromRequire && report.ms) || ms, peakMb: report.peakMb, output: outcome?.() ?? stdout.trim() };
}

const comparisons = [];
process.on(
  "exit",
  () => against && console.log(`\n${markdown([`Now over ${against}`, "Time", "Peak memory"], comparisons)}`),
);

/** Times the contenders, and checks that they all give the same output, or the same `outcome()`, and any `expected` one. */
export function race(title, contenders, settings) {
  const label = `${title}, ${settings.runtime.name}`;
  console.error(`${label} ...`);
  const outputs = new Set(settings.expected && [settings.expected]);
  const runs = {};
  const runOf = (contender, name) => () => {
    const result = run(contender, settings, name);
    outputs.add(result.output);
    return result;
  };
  for (const [name, contender] of Object.entries(contenders)) {
    runs[name] = runOf(contender);
    if (EARLIER && contender.isOurs && works(runOf(contender, EARLIER)))
      runs[`${name} then`] = runOf(contender, EARLIER);
  }
  const results = alternate(runs, settings.rounds);
  assert.equal(outputs.size, 1, `${label}: the outputs differ: ${[...outputs]}`);
  for (const name of Object.keys(contenders).filter((each) => `${each} then` in results)) {
    const ratios = ["ms", "peakMb"].map((field) => results[name][field] / results[`${name} then`][field]);
    comparisons.push([`${name}, ${label}`, ...ratios.map((ratio) => (ratio ? ratio.toFixed(2) : ""))]);
  }
  return results;
}

/** An earlier build may lack the call. */
function works(runOnce) {
  try {
    runOnce();
    return true;
  } catch {
    return false;
  }
}
