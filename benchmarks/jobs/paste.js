// Times a paste into a question on a pseudo-terminal, until the answer is in:  node paste.js ASKER PLACE LENGTH
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline/promises";
import { prompt } from "../../dist/index.js";

const ASKERS = {
  readline: () => createInterface({ input: process.stdin, output: process.stdout }).question("? "),
  visible: () => prompt("? "),
  hidden: () => prompt("? ", { hidden: true }),
  masked: () => prompt("? ", { mask: "*" }),
};
const BEFORE = { end: "ab", middle: "ab\x1b[D" };
const [asker, place, length] = process.argv.slice(2);

if (place === undefined) {
  console.log(`length ${(await ASKERS[asker]()).length}.`);
  process.exit();
}

const command = `stty cols 80 rows 24; exec '${process.execPath}' '${process.argv[1]}' ${asker}`;
const terminal = spawn("script", ["-qec", command, "/dev/null"], { env: { ...process.env, TERM: "xterm" } });
let latest = "";
terminal.stdout.on("data", (chunk) => {
  latest = (latest + chunk).slice(-100);
});
terminal.on("close", () => process.exit(latest.includes(`length ${Number(length) + 2}.`) ? 0 : 1));

async function until(text) {
  while (!latest.includes(text)) await once(terminal.stdout, "data");
}

await until("? ");
const started = performance.now();
terminal.stdin.write(`${BEFORE[place]}${"x".repeat(length)}\r`);
await until("length");
console.log(JSON.stringify({ ms: performance.now() - started }));
