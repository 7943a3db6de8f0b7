// Whole processes in a pipeline: a filter, compressed input, and writing files:  npm run bench:scripts
import assert from "node:assert/strict";
import fs from "node:fs";
import { corpus, MB } from "./support/corpora.js";
import { alternate, execute, figures, here, markdown, publish, withSpread } from "./support/measure.js";
import { NODES } from "./support/nodes.js";
import { inProject, release } from "./support/project.js";

const JOB = inProject("script.mjs");
/** The last build whose `print` did not keep lines whole. */
const EARLIER = release("827e33b");
/** For the commands that take several seconds. */
const FEW_ROUNDS = 3;
const MEASURED = [NODES.at(-1), NODES[0]];
const log = corpus("log", 100 * MB);
const shell = (command, env) => execute(["bash", "-o", "pipefail", "-c", command], { env });
const { atLeast, atMost, targets } = figures();

function gzipped(name, producer) {
  const path = here(`data/${name}.gz`);
  if (!fs.existsSync(path)) shell(`${producer} | gzip > '${path}.part' && mv '${path}.part' '${path}'`);
  return path;
}

/** Times the commands in turn, and checks that they all print the same. */
function race(commands, rounds) {
  const outputs = new Set();
  const runOf = (command) => () => {
    const result = shell(command);
    outputs.add(result.stdout.trim());
    return result;
  };
  const results = alternate(
    Object.fromEntries(Object.entries(commands).map(([name, each]) => [name, runOf(each)])),
    rounds,
  );
  assert.equal(outputs.size, 1, `The outputs differ: ${[...outputs]}`);
  return results;
}

const FILTERS = { print: "`lines(0)` and `print`", LineWriter: "`lines(0)` and `LineWriter`" };
const logGz = gzipped("log", `cat '${log.path}'`);
const bombs = {
  "2 GB of newlines": gzipped("newlines", "head -c 2000000000 /dev/zero | tr '\\0' '\\n'"),
  "one line of 2 GB, over `maxLineBytes`": gzipped("endless", "head -c 2000000000 /dev/zero | tr '\\0' x"),
};

const scriptOn = (node, job) => `'${node()}' '${JOB}' ${job}`;
const peakOf = (command) => Number(shell(`{ ${command} > /dev/null; } 2>&1`, { PEAK: here("jobs/peak.js") }).stdout);

const data = {};
for (const { name, major, node } of MEASURED) {
  const script = (job) => scriptOn(node, job);
  const filter = (command) => `${command} < '${log.path}' | wc -c`;
  const { earlier, ...filters } = race({
    [FILTERS.print]: filter(script("print")),
    earlier: filter(`PACKAGE=${EARLIER} ${script("print")}`),
    [FILTERS.LineWriter]: filter(script("LineWriter")),
    mawk: filter("mawk '{ print length($0), $0 }'"),
  });
  const slow = race({ print: filter(script("print")), consoleLog: filter(script("console.log")) }, FEW_ROUNDS);
  filters["readline and `console.log`"] = slow.consoleLog;
  const [print, , mawk, consoleLog] = Object.values(filters).map(({ ms }) => ms);
  atMost(`print over that of ${EARLIER}, ${name}`, print / earlier.ms, 1);
  atMost(`print over mawk, ${name}`, print / mawk, major < 24 ? 1.6 : 1.3);
  atLeast(`readline and console.log over print, ${name}`, consoleLog / print, 15);

  const gzip = race({
    '`lines("log.gz")`': script(`gzip '${logGz}'`),
    "readline after `createGunzip`": script(`createGunzip '${logGz}'`),
    "`gnl -c log.gz`": `'${node()}' '${here("../dist/gnl.js")}' -c '${logGz}'`,
    "`zcat log.gz \\| wc -l`": `zcat '${logGz}' | wc -l`,
  });
  const [lines, readline, gnl, zcat] = Object.values(gzip).map(({ ms }) => ms);
  atLeast(`readline after createGunzip over lines, ${name}`, readline / lines, 2.5);
  atMost(`gnl -c over zcat | wc -l, ${name}`, gnl / zcat, 1);

  const peaks = { "Peak MB: the filter, on 200 MB": peakOf(`${script("print")} < '${corpus("log").path}' | wc -l`) };
  for (const [title, path] of Object.entries(bombs))
    peaks[`Peak MB: gzip of ${title}`] = peakOf(script(`gzip '${path}'`));
  for (const [title, peak] of Object.entries(peaks))
    atMost(`${title}, ${name}`, peak, title.includes("gzip") ? 120 : 100, " MB");
  data[name] = { filters, gzip, peaks, overMawk: print / mawk, leadOverConsole: consoleLog / print };
}

const scratch = fs.mkdtempSync(here("data/written-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));
const copyBy = (writer) => `${scratch}/${writer}.gz`;
const copiers = { gzip: `gzip < '${log.path}' > '${copyBy("gzip")}'` };
for (const { name, node } of MEASURED) {
  for (const job of ["copy", "createGzip"]) {
    copiers[`${job} ${name}`] = scriptOn(node, `${job} '${log.path}' '${copyBy(`${job} ${name}`)}'`);
  }
}
const copies = race(copiers, FEW_ROUNDS);
for (const writer of Object.keys(copiers)) shell(`zcat '${copyBy(writer)}' | cmp - '${log.path}'`);

for (const { name, node } of MEASURED) {
  const [ours, readline] = [copies[`copy ${name}`], copies[`createGzip ${name}`]];
  const copy = {
    overGzip: ours.ms / copies.gzip.ms,
    overReadline: ours.ms / readline.ms,
    sizeOverGzip: fs.statSync(copyBy(`copy ${name}`)).size / fs.statSync(copyBy("gzip")).size,
  };
  const peak = peakOf(scriptOn(node, `small-files '${fs.mkdtempSync(`${scratch}/small-`)}'`));
  atMost(`copying to a .gz over gzip, ${name}`, copy.overGzip, 1);
  atMost(`the size of that .gz over gzip's, ${name}`, copy.sizeOverGzip, 1.05);
  atMost(`Peak MB: 20,000 small files, ${name}`, peak, 250, " MB");
  const writing = {
    '`lines` and `LineWriter("log.gz")`': withSpread(ours),
    "readline and `createGzip`, 64 KiB a write": withSpread(readline),
    "GNU `gzip`": withSpread(copies.gzip),
    "Size of our file, over that of `gzip`": copy.sizeOverGzip.toFixed(2),
    "Peak MB: 20,000 small files, half of them `.gz`": peak.toFixed(0),
  };
  Object.assign(data[name], { copy, writing });
}

const names = Object.keys(data);
const rowsOf = (part, show) =>
  Object.keys(data[names[0]][part]).map((row) => [row, ...names.map((name) => show(data[name][part][row]))]);
const [filterPeak, ...gzipPeaks] = rowsOf("peaks", (peak) => peak.toFixed(0));
const tables = {
  filter: markdown(["", ...names], [...rowsOf("filters", withSpread), filterPeak]),
  gzip: markdown(["", ...names], [...rowsOf("gzip", withSpread), ...gzipPeaks]),
  writing: markdown(["", ...names], rowsOf("writing", String)),
};
publish("scripts", tables, targets, data);
