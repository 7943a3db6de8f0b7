// Time against the size of the input, with the import counted:  npm run bench:sizes
import fs from "node:fs";
import { corpus, firstLines, MB, repeated, smallFiles } from "./support/corpora.js";
import { alternate, execute, figures, markdown, publish, withSpread } from "./support/measure.js";
import { NODES } from "./support/nodes.js";
import { inProject, release } from "./support/project.js";

const JOB = inProject("whole.cjs");
const [FIRST, PREVIOUS] = ["cdc05d8", "43e6f95"];
const OURS = ["getNextLine", "lines"];
const PEERS = { "plain loop": "plain-loop", readline: "node:readline", split2: "split2", "n-readlines": "n-readlines" };
const SIZES = { "100 KB": MB / 10, "1 MB": MB, "10 MB": 10 * MB, "100 MB": 100 * MB };
const { atMost, targets } = figures();

/** Runs `readers` on `input` in turn. One is named `READER`, or `READER at COMMIT` for an earlier release. */
function race(runtime, input, readers, { rounds, env, folder = [] } = {}) {
  const runOf = (title) => {
    const [reader, commit] = title.split(" at ");
    const name = commit
      ? release(commit)
      : (PEERS[reader] ?? (reader.includes("readFile") ? "node:fs" : "get-next-line"));
    const command = [runtime.node(), JOB, reader, name, ...folder];
    return () => {
      const result = JSON.parse(execute(command, { stdin: folder.length > 0 ? undefined : input.path, env }).stdout);
      if (result.lines !== input.lines) throw new Error(`${title} read ${result.lines} lines, not ${input.lines}`);
      return result;
    };
  };
  console.error(`${runtime.name}, ${input.path} ...`);
  return alternate(Object.fromEntries(readers.map((title) => [title, runOf(title)])), rounds);
}

function bySize(runtime, kind) {
  const inputs = Object.entries(SIZES).map(([size, bytes]) => [size, corpus(kind, bytes)]);
  const results = {};
  for (const [size, input] of [["3 lines", firstLines(kind, 3)], ...inputs]) {
    const isLarge = size === "100 MB";
    const peers = kind === "log" ? Object.keys(PEERS) : ["plain loop", ...(isLarge ? [] : ["readline"])];
    const earlier = isLarge ? OURS.map((ours) => `${ours} at ${PREVIOUS}`) : [];
    results[size] = race(runtime, input, [...OURS, ...peers, ...earlier], { rounds: isLarge ? 11 : 21 });
    results[size].bytes = fs.statSync(input.path).size;
  }
  return results;
}

function judge(runtime, kind, size, results) {
  for (const ours of OURS) {
    const over = (rival, most) =>
      atMost(`${ours} over ${rival}, ${size} of ${kind}, ${runtime.name}`, results[ours].ms / results[rival].ms, most);
    if (["3 lines", "100 KB", "1 MB"].includes(size)) over("readline", 1);
    if (["1 MB", "10 MB"].includes(size)) over("plain loop", 1.5);
    if (size === "100 MB") over("plain loop", 1.1);
    if (size === "100 MB") over(`${ours} at ${PREVIOUS}`, 1);
  }
}

/** What must not be worse than in the first release. */
function againstFirst(runtime) {
  const log = corpus("log", 100 * MB);
  const invalid = repeated("invalid-lines", Buffer.from("808080800a", "hex"), 100 * MB, 20 * MB);
  const CASES = [
    ["An idle script", firstLines("log", 3), "getNextLine", ["peakMb"]],
    ["getNextLineBytes", log, "getNextLineBytes", ["ms"]],
    ["BUFFER_SIZE 10,000,000", log, "getNextLine", ["ms", "peakMb"], { BUFFER_SIZE: "10000000" }],
    ["Lines of invalid bytes", invalid, "lines of invalid bytes", ["ms", "peakMb"]],
  ];
  for (const [title, input, reader, fields, env] of CASES) {
    const [now, then] = Object.values(race(runtime, input, [reader, `${reader} at ${FIRST}`], { env, rounds: 9 }));
    for (const field of fields)
      atMost(`${title}, ${field} over ${FIRST}'s, ${runtime.name}`, now[field] / then[field], 1);
  }
}

const data = {};
const corpusRows = [];
for (const runtime of [NODES.at(-1), NODES[0]]) {
  const all = { log: bySize(runtime, "log"), short: bySize(runtime, "short") };
  const large = [...OURS, "plain loop", ...OURS.map((ours) => `${ours} at ${PREVIOUS}`)];
  for (const kind of ["utf8", "sparse", "wide"]) {
    all[kind] = { "100 MB": race(runtime, corpus(kind, 100 * MB), large, { rounds: 11 }) };
  }
  for (const [kind, sizes] of Object.entries(all)) {
    for (const [size, results] of Object.entries(sizes)) judge(runtime, kind, size, results);
  }
  const readers = ["lines of each file", "readFileSync split of each file"];
  const small = smallFiles();
  const [ours, whole] = Object.values(race(runtime, small, readers, { folder: [small.path], rounds: 11 }));
  atMost(`lines(path) over readFileSync().split(), 10,000 files, ${runtime.name}`, ours.ms / whole.ms, 1.3);
  againstFirst(runtime);
  data[runtime.name] = all;
  const overPlain = Object.values(all).map(({ "100 MB": each }) => each.getNextLine.ms / each["plain loop"].ms);
  corpusRows.push([runtime.name, ...[...overPlain, ours.ms / whole.ms].map((ratio) => `${ratio.toFixed(2)}×`)]);
}

const sizeTables = Object.entries(data).map(([name, { log }]) =>
  markdown(
    [name, ...Object.keys(log)],
    [...OURS, ...Object.keys(PEERS)].map((reader) => [
      reader,
      ...Object.values(log).map((each) => withSpread(each[reader])),
    ]),
  ),
);
const kinds = Object.keys(Object.values(data)[0]);
const tables = { sizes: sizeTables.join("\n\n"), corpora: markdown(["", ...kinds, "small files"], corpusRows) };
publish("sizes", tables, targets, data);
