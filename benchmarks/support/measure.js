// Running jobs in fresh processes, and reporting what they measured.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

// Loading extra certificates would double each start-up.
const { NODE_EXTRA_CA_CERTS, BUFFER_SIZE, ...inherited } = process.env;
export const cleanEnv = inherited;

/**
 * Runs a program to its end, and times it. Its input is the file `stdin` or `cat pipeFrom`. Its output may go to the
 * command `pipeTo`, or to the file `saveTo`.
 */
export function execute(command, { env = {}, stdin, pipeFrom, pipeTo, saveTo } = {}) {
  const pipeline = [pipeFrom && 'cat "$0"', '"$@"', pipeTo].filter(Boolean).join(" | ");
  const [program, ...args] =
    pipeFrom || pipeTo ? ["bash", "-o", "pipefail", "-c", pipeline, pipeFrom ?? "bash", ...command] : command;
  const stdio = [stdin ? fs.openSync(stdin, "r") : "ignore", saveTo ? fs.openSync(saveTo, "w") : "pipe", "inherit"];
  const started = performance.now();
  const { status, stdout } = spawnSync(program, args, { env: { ...cleanEnv, ...env }, encoding: "utf8", stdio });
  const ms = performance.now() - started;
  for (const fd of stdio.filter(Number.isInteger)) fs.closeSync(fd);
  if (status !== 0) throw new Error(`Failed: ${command.join(" ")}`);
  return { stdout, ms };
}

/** Runs a script of benchmarks/jobs, which prints one JSON object. */
export function job(name, args, { node = process.execPath, flags = [], ...options } = {}) {
  return JSON.parse(execute([node, ...flags, here(`jobs/${name}.js`), ...args.map(String)], options).stdout);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export const geometricMean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length);

/** Runs each of `runs` once a round, so that a slow spell of the machine falls on all alike. */
export function alternate(runs, rounds = Number(process.env.ROUNDS ?? 7)) {
  const samples = Object.fromEntries(Object.keys(runs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(runs)) samples[name].push(run());
  }
  const summarise = (all) => {
    const times = all.map(({ ms }) => ms).sort((a, b) => a - b);
    const quarter = times.length >> 2;
    return {
      ms: median(times),
      spread: (times.at(-1 - quarter) - times[quarter]) / 2 / median(times),
      peakMb: median(all.map((one) => one.peakMb)),
    };
  };
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, summarise(all)]));
}

/** A median in ms, with half the range of the middle half of its rounds. */
export function withSpread({ ms, spread }) {
  return `${ms.toFixed(ms < 100 ? 1 : 0)} ±${Math.round(100 * spread)}%`;
}

export function markdown(header, rows) {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A row of a table of targets. `bound` is `["at least" | "at most", number]`. */
function verdict(measure, value, [side, target], unit = "×") {
  const isMet = side === "at least" ? value >= target : value <= target;
  // A near miss must not be rounded into the target.
  const shown = Number(value.toPrecision(!isMet && Number(value.toPrecision(3)) === target ? 5 : 3));
  return [measure, `${side} ${target}${unit}`, `${shown}${unit}`, isMet ? "met" : "**missed**"];
}

const verdicts = (rows) => markdown(["Measure", "Target", "Measured", ""], rows);

/** Gathers figures with their targets. The table, which is for users, has the figures alone. */
export function figures() {
  const targets = [];
  const add = (side) => (measure, value, target, unit) => {
    targets.push(verdict(measure, value, [side, target], unit));
    console.error(targets.at(-1).join("  "));
  };
  const table = () =>
    markdown(
      ["Measure", "Result"],
      targets.map(([measure, , measured]) => [measure, measured]),
    );
  return { targets, atMost: add("at most"), atLeast: add("at least"), table };
}

/** Prints a run's tables and targets, and keeps the tables with their data for report.js. */
export function publish(name, tables, targets, data) {
  console.log([...Object.values(tables), ...(targets.length > 0 ? [verdicts(targets)] : [])].join("\n\n"));
  const spreads = [
    ...Object.values(tables)
      .join()
      .matchAll(/±(\d+)%/g),
  ].map(([, percent]) => Number(percent));
  const wide = spreads.filter((percent) => percent > 15).length;
  if (spreads.length > 0) console.log(`\nThe rounds disagree by over 15% in ${wide} of ${spreads.length} cells.`);
  const machine = `${os.type()} ${os.machine()}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}`;
  fs.mkdirSync(here("results"), { recursive: true });
  const results = { machine, node: `Node ${process.versions.node}`, tables, data };
  fs.writeFileSync(here(`results/${name}.json`), JSON.stringify(results, null, 1));
}
