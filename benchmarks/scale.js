// The manual's threads recipe on 1 GB, on one thread and on all cores:  npm run bench:scale [-- --size MB]
import assert from "node:assert/strict";
import fs from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { requirePrograms } from "../scripts/programs.js";
import { codeBlock, replaceIn } from "../test/support/manual.js";
import * as sumColumn from "./jobs/scale/sum-column.js";
import * as sumJson from "./jobs/scale/sum-json.js";
import { corpus, MB } from "./support/corpora.js";
import { alternate, execute, figures, here, markdown, publish, withSpread } from "./support/measure.js";
import { NODES } from "./support/nodes.js";
import { installToday } from "./support/project.js";

const megabytes = Number(parseArgs({ options: { size: { type: "string", default: "1000" } } }).values.size);
if (!Number.isInteger(megabytes) || megabytes < 1) throw new Error("--size takes a whole number of megabytes");
const ROUNDS = Number(process.env.ROUNDS ?? 3);
requirePrograms({ jq: "jq", mawk: "mawk", python3: "python3", time: "time" });
const PROJECT = dirname(installToday());

/** Saves the manual's recipe in the project, with `functions` in place of its functions of the same names. */
function recipe(fileName, functions = {}) {
  let code = codeBlock("big-files.md", "// top-threads.mjs");
  for (const [name, replacement] of Object.entries(functions)) {
    code = replaceIn(code, new RegExp(`^function ${name}\\(.*?^}`, "ms"), String(replacement));
  }
  fs.writeFileSync(join(PROJECT, fileName), code);
  return join(PROJECT, fileName);
}

const TOP_TEN_IN_AWK = `mawk '{ n[$1]++ } END { for (each in n) print n[each], each }' "$0" |
  LC_ALL=C sort -k1,1nr -k2,2 | sed -n 1,10p`;

/**
 * A rival's command takes the input's path as its last argument. A rival with a `runtime` competes only with our script
 * on the same Node, and a slow rival runs only once. A target is the most that our time may be over the fastest rival's.
 */
const JOBS = [
  {
    title: "Count the addresses of a log",
    kind: "combined",
    script: recipe("top-threads.mjs"),
    rivals: [{ name: "mawk", command: ["sh", "-c", TOP_TEN_IN_AWK] }],
    targets: { "One thread": 1, "All cores": 0.65 },
  },
  {
    title: "Sum a column of a log",
    kind: "combined",
    script: recipe("sum-column.mjs", sumColumn),
    rivals: [{ name: "mawk", command: ["mawk", '{ sum += $10 } END { printf "%.0f\\n", sum }'] }],
    targets: { "One thread": 1, "All cores": 0.65 },
  },
  {
    title: "Select and sum in JSON Lines",
    kind: "jsonl",
    script: recipe("sum-json.mjs", sumJson),
    rivals: [
      ...NODES.map((runtime) => ({
        name: `readline, ${runtime.name}`,
        command: [runtime.node(), here("jobs/scale/sum-json-readline.cjs")],
        runtime,
      })),
      { name: "Python", command: ["python3", here("jobs/scale/sum-json.py")], isSlow: true },
      {
        name: "jq",
        command: ["jq", "-n", "reduce (inputs | select(.status == 500) | .bytes) as $bytes (0; . + $bytes)"],
        isSlow: true,
      },
    ],
    targets: { "One thread": 0.75, "All cores": 0.45 },
  },
];
const THREADS = { "One thread": 1, "All cores": availableParallelism() };

/** Times the contenders on the file `path`, and checks that they all print the same answer. */
function measure(contenders, path, rounds) {
  const peakFile = join(PROJECT, "peak-kib");
  let firstAnswer;
  function runOnce({ name, command, after = [] }) {
    // GNU time measures the peak memory from outside, so the recipe runs unchanged.
    const { stdout, ms } = execute(["time", "-f", "%M", "-o", peakFile, ...command, path, ...after]);
    assert.match(stdout, /^[1-9]/, `${name} found nothing in ${path}`);
    firstAnswer ??= stdout;
    assert.equal(stdout, firstAnswer, `${name} gives a different answer for ${path}`);
    return { ms, peakMb: (Number(fs.readFileSync(peakFile, "utf8")) * 1024) / MB };
  }
  const runs = (list) => Object.fromEntries(list.map((each) => [each.name, () => runOnce(each)]));
  return {
    ...alternate(runs(contenders.filter(({ isSlow }) => !isSlow)), rounds),
    ...alternate(runs(contenders.filter(({ isSlow }) => isSlow)), 1),
  };
}

const { atMost, targets } = figures();
const [largeSize, smallSize] = [megabytes, megabytes / 10].map((size) => `${size.toLocaleString("en")} MB`);

/** For the README: our time on all cores over each rival's, for each Node. */
const ratios = [];

/** Runs one job, records its targets, and returns its rows of the table. */
function runJob(job) {
  const [large, small] = [MB, MB / 10].map((unit) => corpus(job.kind, megabytes * unit).path);
  const ours = NODES.flatMap((runtime) =>
    Object.entries(THREADS).map(([mode, threads]) => ({
      name: `${mode}, ${runtime.name}`,
      command: [runtime.node(), job.script],
      after: [String(threads)],
      runtime,
      target: job.targets[mode],
    })),
  );
  console.error(`${job.title} ...`);
  const onSmall = measure(ours, small, 1);
  // Reading the input once puts it in the page cache, so the first contender does not wait for the disk.
  execute(["wc", "-l", large]);
  const results = measure([...ours, ...job.rivals], large, ROUNDS);

  for (const { name: rival } of job.rivals) {
    const byNode = NODES.map(({ name }) => results[`All cores, ${name}`].ms / results[rival].ms);
    ratios.push({ title: `${job.title}, in ${largeSize} on all cores`, rival, byNode });
  }

  const ourRows = ours.map(({ name, runtime, target }) => {
    const rivals = job.rivals.filter((rival) => rival.runtime === undefined || rival.runtime === runtime);
    const ratio = results[name].ms / Math.min(...rivals.map((rival) => results[rival.name].ms));
    const peaks = [results[name].peakMb, onSmall[name].peakMb];
    atMost(`${job.title}, over the fastest rival: ${name}`, ratio, target);
    atMost(`${job.title}, peak memory on ${largeSize} over ${smallSize}: ${name}`, peaks[0] / peaks[1], 1.2);
    return [`**${name}**`, withSpread(results[name]), ratio.toFixed(2), ...peaks.map((peak) => peak.toFixed(0))];
  });
  const rivalRows = job.rivals.map(({ name, isSlow }) => {
    const { ms, peakMb } = results[name];
    return [name, isSlow ? ms.toFixed(0) : withSpread(results[name]), "", peakMb.toFixed(0), ""];
  });
  return [...ourRows, ...rivalRows].map((cells, index) => [index === 0 ? job.title : "", ...cells]);
}

const header = [
  `Job, on ${largeSize}`,
  "Program",
  "Time",
  "Ours ÷ fastest rival",
  "Peak MB",
  `Peak MB on ${smallSize}`,
];
publish("scale", { scale: markdown(header, JOBS.flatMap(runJob)) }, targets, ratios);
