// Runs a script of benchmarks/jobs without blocking, so that the progress can be drawn and Ctrl-C is heard.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { cleanEnv, here } from "../support/measure.js";

/**
 * Returns the last line of JSON that the job printed. A job may print a better result from time to time. Once it has
 * printed one and `deadline` (a `Date.now()` value) has passed, it is killed.
 */
export async function runJob(name, args, { env, deadline } = {}) {
  // getNextLine would warn of invalid text on every pass. The table has one note on that instead.
  const command = ["--no-warnings", here(`jobs/${name}.js`), ...args.map(String)];
  const child = spawn(process.execPath, command, { env: { ...cleanEnv, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const kill = () => child.kill("SIGKILL");
  let lastLine;
  let stderr = "";
  let timer;
  createInterface({ input: child.stdout }).on("line", (line) => {
    lastLine = line;
    if (deadline !== undefined) timer ??= setTimeout(kill, Math.max(0, deadline - Date.now()));
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
  });

  process.prependListener("exit", kill);
  const [status, signal] = await once(child, "close");
  process.off("exit", kill);
  clearTimeout(timer);

  // Node prints an uncaught error as "SomeError: message", between a line of source and the stack.
  const message = /^\w*Error\b.*?: (.+)/m.exec(stderr)?.[1];
  if (message === undefined && (status === 0 || child.killed)) return JSON.parse(lastLine);
  throw new Error(message ?? `${name}.js ended with ${signal ?? `status ${status}`}`);
}
