// Both sweeps in full:  npm run test:rotations [-- grid | histories [COUNT [SEED]]]
// With GNL set to the path of another build's index.js, it tests that one. SHOW lists the runs of more verdicts.
import { pathToFileURL } from "node:url";
import { removeScratch } from "../../../support/files.js";
import { GRID, runCell } from "./grid.js";
import { historiesOf, runHistory } from "./histories.js";
import { sweep } from "./judge.js";

const { followLines } = await import(process.env.GNL ? pathToFileURL(process.env.GNL) : "get-next-line");
const [only, count = 1500, seed = 1] = process.argv.slice(2);
const shown = new RegExp(process.env.SHOW ?? "wrong|silent");

/** `needless` is the share of runs that may warn with nothing lost. */
const SWEEPS = {
  grid: { trials: GRID, run: runCell, needless: 0.05 },
  histories: { trials: historiesOf(Number(count), Number(seed)), run: runHistory, needless: 0.3 },
};

for (const [name, { trials, run, needless }] of Object.entries(SWEEPS)) {
  if (only !== undefined && only !== name) continue;
  const results = await sweep(trials, (trial) => run(followLines, trial));
  console.log(`${name}: ${trials.length}`);
  for (const [verdict, found] of Object.entries(results)) {
    console.log(`  ${verdict}: ${found.length} (${((100 * found.length) / trials.length).toFixed(1)}%)`);
    if (shown.test(verdict)) for (const trial of found) console.log(`    ${JSON.stringify(trial)}`);
  }
  const isNoisy = results["warned, nothing lost"].length >= needless * trials.length;
  if (results.wrong.length > 0 || results.silent.length > 0 || isNoisy) process.exitCode = 1;
}
removeScratch();
