// This package beside other readers, by size and kind of input:  npm run bench:reading [-- --against REF]
import fs from "node:fs";
import { corpus, firstLines, MB, smallFiles } from "./support/corpora.js";
import { figures, markdown, publish, withSpread } from "./support/measure.js";
import { NODES } from "./support/nodes.js";
import { ours, peer, race } from "./support/race.js";

const OURS = ["getNextLine", "lines"];
const PEERS = ["plain loop", "readline", "split2", "n-readlines"];
const OTHER_READERS = ["inputLines", "getNextLineBytes", "linesAsync", "lineBatches", "lineStream", "followLines"];
const SIZES = {
  "3 lines": firstLines("log", 3),
  ...Object.fromEntries([0.1, 1, 10, 100].map((size) => [`${size} MB`, corpus("log", size * MB)])),
};
const KINDS = {
  ...Object.fromEntries(["short", "utf8", "sparse", "wide"].map((kind) => [kind, corpus(kind, 100 * MB)])),
  "small files": smallFiles(),
};
const { atMost, targets } = figures();

function read(runtime, title, { path, lines }, oursNames, peerNames, rounds) {
  const contenders = [
    ...oursNames.map((name) => [name, ours(name, path)]),
    ...peerNames.map((name) => [name, peer(name, path)]),
  ];
  return race(title, Object.fromEntries(contenders), { runtime, rounds, fromRequire: true, expected: String(lines) });
}

const data = {};
const [tables, readerRows] = [[], []];
for (const runtime of NODES) {
  const results = {};
  for (const [title, input] of Object.entries({ ...SIZES, ...KINDS })) {
    const { size } = fs.statSync(input.path);
    results[title] = { size, ...read(runtime, title, input, OURS, PEERS, title in KINDS || size > 20 * MB ? 7 : 11) };
  }
  data[runtime.name] = Object.keys(SIZES).map((title) => results[title]);
  const row = (name) => [
    OURS.includes(name) ? `**${name}**` : name,
    ...Object.values(results).map((each) => (each.size > 20 * MB ? withSpread(each[name]) : each[name].ms.toFixed(0))),
  ];
  tables.push(markdown([runtime.name, ...Object.keys(results)], [...OURS, ...PEERS].map(row)));

  const paired = read(runtime, "inputLines", SIZES["100 MB"], ["lines", "inputLines"], [], 21);
  atMost(`inputLines over lines, ${runtime.name}`, paired.inputLines.ms / paired.lines.ms, 1.1);
  const fastq = corpus("fastq").path;
  // As peers, these run on today's build only. A release before 1.6.0 would stop after the first record.
  const loops = { nested: peer("FASTQ by destructuring", fastq), single: peer("FASTQ by one loop", fastq) };
  const { nested, single } = race("FASTQ", loops, { runtime, fromRequire: true });
  atMost(`A nested loop over FASTQ over a single loop, ${runtime.name}`, nested.ms / single.ms, 3);
  const others = read(runtime, "other calls", SIZES["100 MB"], ["lines", ...OTHER_READERS.slice(1)], [], 5);
  const overLines = (name) => (name in paired ? paired[name].ms / paired.lines.ms : others[name].ms / others.lines.ms);
  readerRows.push([runtime.name, ...OTHER_READERS.map((name) => overLines(name).toFixed(2))]);
}

// The page has a place for the installed Node's table only. The other is just printed.
const [reading, further] = tables;
publish("reading", { reading, further, readers: markdown(["", ...OTHER_READERS], readerRows) }, targets, data);
