// The property tests at length:  npm run fuzz -- [CASES [SEED]]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";

const [cases = "1000000", seed = String(Date.now() % 1e9)] = process.argv.slice(2);
if (!/^[1-9]\d*$/.test(cases) || !/^\d+$/.test(seed)) throw new Error("usage: npm run fuzz -- [CASES [SEED]]");
console.log(`${cases} cases from seed ${seed}`);

// One property takes most of the time, so each core runs them all, on a share of the seeds.
const shards = availableParallelism();
const share = Math.ceil(Number(cases) / shards);
const args = "node_modules/mocha/bin/mocha.js --no-parallel --fgrep [fuzz] --timeout 0 --reporter spec".split(" ");
const statuses = Array.from({ length: shards }, async (_, shard) => {
  const env = { ...process.env, FUZZ_CASES: String(share), FUZZ_SEED: String(Number(seed) + shard * share) };
  const [status] = await once(spawn(process.execPath, args, { stdio: "inherit", env }), "exit");
  return status;
});
process.exitCode = (await Promise.all(statuses)).every((status) => status === 0) ? 0 : 1;
