// Shares the run's time among the sizes, and measures each size in fresh processes.
import { whole } from "./format.js";
import { runJob } from "./run-job.js";

// The budgets are wall-clock time since this process started, so they include generating the input, and a busy
// machine reads less instead of taking longer.
const RUN_MS = 18_000;
const MOST_MS_PER_SIZE = 2000;
/** Below this, Node's start-up would leave no time to measure. A very long list of sizes therefore overruns. */
const LEAST_MS_PER_SIZE = 300;
/** The part of a size's time that goes to its speed. The rest is for the pass that measures memory. */
const SPEED_SHARE = 0.8;

async function measureSize({ path, size }, bufferSize, ms) {
  const env = { BUFFER_SIZE: String(bufferSize) };
  const deadline = Date.now() + Math.round(ms * SPEED_SHARE);
  try {
    const speed = await runJob("sweep-size", [path, size, deadline], { env, deadline });
    const memory = await runJob("sweep-memory", [path, speed.bytesRead], { env });
    return { bufferSize, ...speed, ...memory };
  } catch (error) {
    throw new Error(`BUFFER_SIZE=${bufferSize}: ${error.message}`);
  }
}

/** Returns a result for each size. `onProgress` gets a description of each step as it begins. */
export async function measureSizes(input, sizes, onProgress) {
  const runMs = Math.min(RUN_MS, sizes.length * MOST_MS_PER_SIZE);
  const results = [];
  for (const [index, size] of sizes.entries()) {
    const msLeft = runMs - performance.now();
    const share = Math.min(MOST_MS_PER_SIZE, msLeft / (sizes.length - index));
    const ms = Math.max(LEAST_MS_PER_SIZE, share);
    const secondsLeft = Math.ceil((ms * (sizes.length - index)) / 1000);
    onProgress(`[${index + 1}/${sizes.length}] Timing BUFFER_SIZE=${whole(size)}, about ${secondsLeft} s left`);
    results.push(await measureSize(input, size, ms));
  }
  return results;
}
