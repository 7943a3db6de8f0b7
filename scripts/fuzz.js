// The property tests at length:  npm run fuzz -- [CASES [SEED]]
import { spawnSync } from "node:child_process";

const [FUZZ_CASES = "1000000", FUZZ_SEED = String(Date.now() % 1e9)] = process.argv.slice(2);
if (!/^[1-9]\d*$/.test(FUZZ_CASES) || !/^\d+$/.test(FUZZ_SEED))
  throw new Error("usage: npm run fuzz -- [CASES [SEED]]");
console.log(`${FUZZ_CASES} cases from seed ${FUZZ_SEED}`);
const args = ["node_modules/mocha/bin/mocha.js", "--fgrep", "[fuzz]", "--timeout", "0", "--reporter", "spec"];
const env = { ...process.env, FUZZ_CASES, FUZZ_SEED };
process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit", env }).status ?? 1;
