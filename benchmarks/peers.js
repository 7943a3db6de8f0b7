// This package beside the other line readers:  npm run bench:peers [-- --quick] [-- --every-node]
import { spawnSync } from "node:child_process";
import { corpus, folder, smallFiles } from "./support/corpora.js";
import {
  alternate,
  contender,
  execute,
  figures,
  here,
  markdown,
  publish,
  verdicts,
  withSpread,
} from "./support/measure.js";
import { NODES } from "./support/nodes.js";

const CORPORA = ["short", "log", "utf8", "sparse", "wide"];
const PEERS = ["readline events", "readline for await", "split2", "n-readlines 64 KiB", "readFileSync split"];
/** It checks nothing, so it is set beside the libraries rather than among them. */
const PLAIN = "plain loop";
/** On a large file, one of these two is the fastest peer or close to it. */
const LEADERS = ["readline events", "split2"];
const FRONTS = ["lines", "getNextLineBytes", "linesAsync", "lineBatches", "lineStream", "followLines"];
const SHOWN = [NODES[0], NODES.at(-1)];

const isQuick = process.argv.includes("--quick");
const RUNTIMES = process.argv.includes("--every-node") ? NODES : SHOWN;
const GETLINE = here("data/getline");
const inputs = Object.fromEntries([...CORPORA, "crlf"].map((kind) => [kind, corpus(kind)]));
const C = spawnSync("cc", ["-O2", here("jobs/getline.c"), "-o", GETLINE]).status === 0 ? ["C getline"] : [];
if (C.length === 0) console.error("No C compiler, so C getline is left out.");

function getline(input) {
  return () => {
    const result = JSON.parse(execute([GETLINE, input.path]).stdout);
    if (result.lines !== input.lines) throw new Error(`getline read ${result.lines} lines, not ${input.lines}`);
    return result;
  };
}

function race(runtime, title, input, names, { rounds = 5, layout } = {}) {
  console.error(`${runtime.name}, ${title} ...`);
  const runOf = (name) =>
    C.includes(name) ? getline(input) : contender(name, input, { node: runtime.node(), layout });
  return alternate(Object.fromEntries(names.map((name) => [name, runOf(name)])), rounds);
}

const fastest = (results, names = PEERS) => Math.min(...names.map((name) => results[name]?.ms ?? Infinity));
const lead = (results, name, names) => fastest(results, names) / results[name].ms;

/** Where the other peers are not shown, one round picks the rival. */
function raceCorpus(runtime, kind) {
  const input = inputs[kind];
  const more = isQuick || kind !== "log" ? [] : [...FRONTS, ...LEADERS, "readline for await"];
  if (!isQuick && SHOWN.includes(runtime))
    return race(runtime, kind, input, ["getNextLine", ...more, PLAIN, ...PEERS, ...C]);
  const heat = race(runtime, `${kind}, to pick the peer`, input, isQuick ? LEADERS : PEERS, { rounds: 1 });
  const rival = Object.keys(heat).find((name) => heat[name].ms === fastest(heat));
  return race(runtime, kind, input, ["getNextLine", ...more, rival], { rounds: isQuick ? 3 : undefined });
}

const { atLeast, atMost, targets } = figures();
const data = {};
for (const runtime of RUNTIMES) {
  data[runtime.name] = Object.fromEntries(CORPORA.map((kind) => [kind, raceCorpus(runtime, kind)]));
  for (const [kind, results] of Object.entries(data[runtime.name])) {
    const measure = `getNextLine against the fastest peer, ${kind}, ${runtime.name}`;
    atLeast(measure, lead(results, "getNextLine"), runtime.major < 24 ? 5 : 2.5);
  }
}
if (isQuick) {
  console.log(verdicts(targets));
  process.exit();
}

for (const runtime of SHOWN) {
  const results = data[runtime.name];
  const crlf = race(runtime, "crlf", inputs.crlf, ["getNextLine", "lines"]);
  // n-readlines takes a short read for the end, so it loses most of a pipe's lines.
  const onPipe = ["getNextLine", PLAIN, "readline events", "split2", "readFileSync split"];
  results.pipe = race(runtime, "pipe", inputs.log, onPipe, { layout: "pipe" });
  const small = ["getNextLine", "lines", PLAIN, ...PEERS];
  results["small files"] = race(runtime, "small files", smallFiles(), small, { layout: "folder", rounds: 3 });
  const turns = folder("interleaved", [100, 100_000, 1_000_000]);
  const interleaved = race(runtime, "interleaved", turns, ["getNextLine", "n-readlines 64 KiB"], {
    layout: "interleaved",
  });
  atLeast(`getNextLine against n-readlines, interleaved, ${runtime.name}`, lead(interleaved, "getNextLine"), 1);
  atMost(`lines' time over getNextLine's, crlf, ${runtime.name}`, lead(crlf, "getNextLine", ["lines"]), 1.15);
  const inSmallFiles = lead(results["small files"], "lines", ["n-readlines 64 KiB"]);
  atLeast(`lines against n-readlines, small files, ${runtime.name}`, inSmallFiles, 1);
  const asBytes = race(runtime, "bytes", inputs.log, ["getNextLineBytes", "n-readlines Buffers"]);
  const overBuffers = lead(asBytes, "getNextLineBytes", ["n-readlines Buffers"]);
  atLeast(`getNextLineBytes against n-readlines Buffers, log, ${runtime.name}`, overBuffers, 3);
  if (C.length === 0) continue;
  for (const [kind, most] of Object.entries({ short: 1, log: 2 })) {
    const overC = lead(results[kind], C[0], ["getNextLine"]);
    atMost(`getNextLine's time over C getline's, ${kind}, ${runtime.name}`, overC, most);
  }
}
for (const { name } of RUNTIMES) {
  const { log } = data[name];
  atMost(`lines' time over getNextLine's, log, ${name}`, lead(log, "getNextLine", ["lines"]), 1.15);
  atLeast(`lineBatches against readline events and split2, ${name}`, lead(log, "lineBatches", LEADERS), 1.7);
  atLeast(`linesAsync against readline for await, ${name}`, lead(log, "linesAsync", ["readline for await"]), 1.5);
  atLeast(`lineStream against split2, ${name}`, lead(log, "lineStream", ["split2"]), 1.3);
  atMost(`followLines' time over linesAsync's, ${name}`, lead(log, "linesAsync", ["followLines"]), 1.3);
}

function table({ name }) {
  const columns = Object.values(data[name]);
  const row = (reader) => [
    reader === "getNextLine" ? `**${reader}**` : reader,
    ...columns.map((results) => (results[reader] ? withSpread(results[reader]) : "")),
    data[name].log[reader].peakMb?.toFixed(0) ?? "",
  ];
  const leads = (names) => columns.map((results) => `${lead(results, "getNextLine", names).toFixed(1)}×`);
  return markdown(
    [name, ...Object.keys(data[name]), "Peak MB"],
    [
      ...["getNextLine", "lines", PLAIN, ...PEERS, ...C].map(row),
      ["Fastest library ÷ getNextLine", ...leads(PEERS), ""],
      ["Plain loop ÷ getNextLine", ...leads([PLAIN]), ""],
    ],
  );
}

const others = FRONTS.slice(1);
const tables = {
  oldest: table(SHOWN[0]),
  newest: table(SHOWN[1]),
  fronts: markdown(
    ["", ...others],
    SHOWN.map(({ name }) => [name, ...others.map((front) => withSpread(data[name].log[front]))]),
  ),
};
const leadsOver = (names) =>
  Object.fromEntries(
    SHOWN.map(({ name }) => [name, CORPORA.map((kind) => lead(data[name][kind], "getNextLine", names))]),
  );
publish("peers", tables, targets, { leads: leadsOver(PEERS), all: data });
