// Runs the tests on Windows, or elsewhere under Wine:  npm run test:windows [-- PATTERN]
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setUpWine, stopWine } from "./wine.js";

const SUITE = ["test/windows/run.js", ...process.argv.slice(2)];
const REDIRECTED =
  "node_modules/mocha/bin/mocha.js --no-config -R dot -t 0 -r test/support/hooks.js test/windows/wine.js";

// Under Wine `process.stdout` cannot be a Linux pipe, so the output goes by way of a file.
const scratch = fs.mkdtempSync(join(tmpdir(), "gnl-windows-"));
const log = join(scratch, "log");
const [writer, reader] = [fs.openSync(log, "a"), fs.openSync(log, "r")];
const relay = () => process.stdout.write(fs.readFileSync(reader));

async function run(program, args, env) {
  const child = spawn(program, args, { env: { ...env, NO_COLOR: "1", CI: "true" }, stdio: ["ignore", writer, writer] });
  const timer = setInterval(relay, 200);
  const [status] = await once(child, "exit").finally(() => clearInterval(timer));
  relay();
  if (status !== 0) process.exitCode = 1;
}

function total(word) {
  const counts = fs.readFileSync(log, "utf8").matchAll(new RegExp(`^  (\\d+) ${word}`, "gm"));
  return [...counts].reduce((sum, [, count]) => sum + Number(count), 0);
}

process.on("exit", () => fs.rmSync(scratch, { recursive: true }));
if (process.platform === "win32") {
  await run(process.execPath, SUITE, process.env);
} else {
  process.on("exit", stopWine).on("SIGINT", () => process.exit(130));
  const env = setUpWine();
  await run(process.execPath, REDIRECTED.split(" "), env);
  await run("wine", [env.WINDOWS_NODE, ...SUITE], env);
}
console.log(`${total("passing")} passed, ${total("failing")} failed, ${total("skipped")} skipped`);
