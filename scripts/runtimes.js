// Runs the whole suite on each later Node, and the portable cases on Bun and Deno.
import { execFileSync, spawnSync } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { fetchRuntime } from "./fetch-runtime.js";

const MOCHA = "node_modules/mocha/bin/mocha.js";
const PORTABLE = ["test/portable.test.js", "test/prompt/terminal.test.js", "test/prompt/questions.test.js"];

function run(name) {
  const program = fetchRuntime(name);
  console.log(`\n${name}: ${execFileSync(program, ["--version"], { encoding: "utf8" }).split("\n")[0]}`);
  if (name.startsWith("node")) {
    const PATH = dirname(program) + delimiter + process.env.PATH;
    return spawnSync(program, [MOCHA], { stdio: "inherit", env: { ...process.env, PATH } });
  }
  const RUNTIME = `'${program}' run${name === "deno" ? " --quiet --allow-all" : ""}`;
  const args = [MOCHA, "--no-config", "--timeout", "60000", "--require", "test/support/hooks.js", ...PORTABLE];
  return spawnSync(process.execPath, args, {
    stdio: "inherit",
    env: { ...process.env, RUNTIME, DENO_NO_UPDATE_CHECK: "1" },
  });
}

const names = process.argv.length > 2 ? process.argv.slice(2) : ["node22", "node24", "node26", "bun", "deno"];
const failed = names.filter((name) => run(name).status !== 0);
console.log(failed.length > 0 ? `Failed on ${failed.join(", ")}` : `Passed on ${names.join(", ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
