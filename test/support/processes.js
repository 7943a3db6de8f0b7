import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { IS_WINDOWS, newPath, ROOT } from "./files.js";

// Extra certificates double Node's start-up time, and a BUFFER_SIZE from outside would change what is tested.
const { NODE_EXTRA_CA_CERTS, BUFFER_SIZE, ...inherited } = process.env;

export const NODE = `'${process.execPath}'`;
export const GNL = `${NODE} '${join(ROOT, "dist/gnl.js")}'`;
/** Options of `sh` for a script that could not write its coverage file whole. */
export const NO_COVERAGE = { env: { NODE_V8_COVERAGE: "" } };

/** The `script` of macOS takes other arguments than that of util-linux, and `--version` is not among them. */
const probeFor = (name) => (name === "script" ? "script --version" : `command -v ${name}`);
export const hasProgram = (name) => spawnSync("sh", ["-c", probeFor(name)]).status === 0;

/** `describe` or `it`; where `program` is missing, their skipping form, with the reason printed. */
export function needing(program, define) {
  // On Windows, windows/skips.js decides.
  if (IS_WINDOWS || hasProgram(program)) return define;
  return (title, body) => {
    console.log(`Skipping "${title}": ${program} is not installed`);
    define.skip(title, body);
  };
}

const shell = IS_WINDOWS ? "cmd.exe" : "bash";
/** `cmd` knows only double quotes. */
const forShell = (command) => (IS_WINDOWS ? command.replaceAll("'", '"') : command);

const SHORTEST_TIMEOUT_MS = 55_000;

/** The time after which a command is killed. Mocha's own timeout cannot interrupt `spawnSync`, or end a child process. */
export let commandTimeout = SHORTEST_TIMEOUT_MS;

/** Gives commands almost as long as Mocha gives a test, so that a hung command is reported before its test times out. */
export function fitCommandTimeoutTo(testTimeout) {
  commandTimeout = Math.max(SHORTEST_TIMEOUT_MS, testTimeout - 5000);
}

/** Runs a command to its end, in bash or, on Windows, in `cmd`. Throws if the command times out. */
export function sh(command, { input = "", env = {}, cwd = ROOT, timeout = commandTimeout } = {}) {
  const options = { input, cwd, env: { ...inherited, ...env }, encoding: "utf8", maxBuffer: 2 ** 28, timeout };
  const { status, stdout, stderr, error } = spawnSync(forShell(command), { ...options, shell });
  // A killed command has the status null, which a test could take for the failure that it expects.
  if (error?.code === "ETIMEDOUT") throw new Error(`Timed out after ${timeout} ms: ${command}\n${stdout}${stderr}`);
  return { status, stdout, stderr };
}

/** As `sh`, with `gnl` as a command. In bash, a pipeline fails if any part of it does. */
export function withGnl(command, cwd) {
  if (IS_WINDOWS) return sh(command.replaceAll("gnl ", `${GNL} `), { cwd });
  return sh(`gnl() { ${GNL} "$@"; }; set -o pipefail; ${command}`, { cwd });
}

/** A command that runs `code` as a module, with the package as `gnl` and `ft`, `fs`, and `say` to print JSON. */
export function script(code) {
  const path = `${newPath()}.mjs`;
  const url = (name) => pathToFileURL(join(ROOT, "dist", name));
  const prelude = `import fs from "node:fs";
    import * as gnl from "${url("index.js")}";
    import * as ft from "${url("libft.js")}";
    const say = (value) => ft.putendlFd(JSON.stringify(value), 1);`;
  writeFileSync(path, `${prelude}\n${code}`);
  return `${NODE} '${path}'`;
}

/** As `script`, on the runtime that the variable RUNTIME names, if it is set. */
export const elsewhere = (code) => script(code).replace(NODE, process.env.RUNTIME ?? NODE);

const started = [];

/** Closes this process's ends of the pipes that `start` made, so that none closes while a later test counts fds. */
export function closeStartedPipes() {
  for (const child of started.splice(0)) for (const pipe of child.stdio) pipe.destroy();
}

/** Starts a command to converse with. Its standard input is a socket. */
export function start(command, env = {}) {
  const child = spawn(forShell(command), { shell, cwd: ROOT, env: { ...inherited, ...env }, timeout: commandTimeout });
  started.push(child);
  const closed = once(child, "close");
  let output = "";
  let seen = 0;
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  return {
    type: (text) => child.stdin.write(text),
    /** Waits for `text`, and returns all that was printed since the last wait. */
    async until(text) {
      while (!output.includes(text, seen)) {
        const gotMore = await Promise.race([once(child.stdout, "data").then(() => true), closed.then(() => false)]);
        if (!gotMore) throw new Error(`Ended without printing ${JSON.stringify(text)}: ${JSON.stringify(output)}`);
      }
      const from = seen;
      seen = output.indexOf(text, seen) + text.length;
      return output.slice(from, seen);
    },
    output: () => output,
    kill: () => child.kill("SIGKILL"),
    endInput: () => child.stdin.end(),
    exit: async () => (await closed)[0],
  };
}

/** As `start`, on a real pseudo-terminal that does not echo. */
export async function startOnTerminal(command, env = {}) {
  const session = start(`script -qec "stty -echo -onlcr; echo ready; ${command}" /dev/null`, env);
  await session.until("ready\n");
  return session;
}

/** `signal` is code for a script, and `wait` a shell command that ends once that code has run. */
export function handshake() {
  const flag = newPath();
  return {
    signal: `fs.writeFileSync(${JSON.stringify(flag)}, "");`,
    wait: `until [ -e '${flag}' ]; do sleep 0.01; done`,
  };
}

/** `wait` ends once a script that begins with `prelude` has met a full pipe on stdout. */
export function fullStdout() {
  const { signal, wait } = handshake();
  const prelude = `{ const { writeSync } = fs; fs.writeSync = (...args) => {
    try { return writeSync(...args); } catch (error) { if (error.code === "EAGAIN") { ${signal} } throw error; }
  }; }`;
  return { prelude, wait };
}

/** `wait` ends once a script that begins with `prelude` has read `count` bytes of stdin, and is waiting for more. */
export function drainedStdin(count) {
  const { signal, wait } = handshake();
  const prelude = `{ const { readSync } = fs; let got = 0;
    const blocks = () => !(parseInt(/flags:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/fdinfo/0", "utf8"))[1], 8) & 0o4000);
    fs.readSync = (fd, ...rest) => {
      if (fd !== 0) return readSync(fd, ...rest);
      if (got === ${count} && (process.platform !== "linux" || blocks())) { ${signal} }
      try { const more = readSync(fd, ...rest); got += more; return more; }
      catch (error) { if (got === ${count}) { ${signal} } throw error; }
    }; }`;
  return { prelude, wait };
}
