// Seeded properties: quick by default, and at length when `npm run fuzz` sets FUZZ_CASES and FUZZ_SEED.
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { IS_WINE } from "./files.js";
import { warnings } from "./warnings.js";

const BATCH = 2000;
/** Under Wine a system call is a round trip to another process. A run without WebAssembly repeats another run. */
const QUICK_PART = IS_WINE ? 0.1 : globalThis.WebAssembly === undefined ? 0.25 : 1;

/** Calls `run` with fast-check's parameters, batch by batch. `share` is this property's part of a fuzz run. */
export async function inBatches({ quick, share }, run) {
  const cases = Math.ceil(
    process.env.FUZZ_CASES && share ? Number(process.env.FUZZ_CASES) * share : quick * QUICK_PART,
  );
  const seed = Number(process.env.FUZZ_SEED ?? 42);
  for (let done = 0; done < cases; done += BATCH) {
    await run({ seed: seed + done, numRuns: Math.min(BATCH, cases - done) });
    await setImmediate();
    warnings.length = 0;
  }
}

export function check(budget, arbitrary, test) {
  const property = fc.asyncProperty(arbitrary, async (drawn) => void (await test(drawn)));
  return inBatches(budget, (parameters) => fc.assert(property, parameters));
}
