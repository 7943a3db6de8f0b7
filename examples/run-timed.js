// Runs a command, and puts the seconds since its start before each line that it prints:
//   node examples/run-timed.js COMMAND [ARGUMENT...]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { linesAsync, print } from "get-next-line";
import { run } from "./support/program.js";

run(async ([command, ...args]) => {
  if (command === undefined) throw new Error("usage: run-timed COMMAND [ARGUMENT...]");
  const started = performance.now();
  const child = spawn(command, args, { stdio: ["inherit", "pipe", "inherit"] });
  async function relay() {
    for await (const line of linesAsync(child.stdout)) print(((performance.now() - started) / 1000).toFixed(3), line);
  }
  const [[status]] = await Promise.all([once(child, "close"), relay()]);
  process.exitCode = status ?? 1;
});
