// This package beside the other line readers:  npm run bench:peers
import { spawnSync } from "node:child_process";
import { fetchRuntime } from "../scripts/fetch-runtime.js";
import { corpus, folder, smallFiles } from "./support/corpora.js";
import { alternate, contender, execute, here, markdown, publish, verdict, verdicts } from "./support/measure.js";

const PEERS = [
  "readline events",
  "readline for await",
  "split2",
  "n-readlines",
  "n-readlines 64 KiB",
  "readFileSync split",
];
const OURS = ["getNextLine", "lines", "getNextLineBytes", "linesAsync", "lineBatches"];
const ALL = [...OURS, ...PEERS, "n-readlines Buffers", "C getline", "readSync loop"];
const CORPORA = ["short", "log", "utf8", "sparse", "wide"];
const N_READLINES = ["n-readlines", "n-readlines 64 KiB"];

const log = corpus("log");
const GETLINE = here("data/getline");
const hasCompiler = spawnSync("cc", ["-O2", here("jobs/getline.c"), "-o", GETLINE]).status === 0;
if (!hasCompiler) console.error("No C compiler, so C getline is left out.");

function getline(input, { layout } = {}) {
  return () => {
    const { stdout } =
      layout === "pipe" ? execute([GETLINE], { pipeFrom: input.path }) : execute([GETLINE, input.path]);
    const result = JSON.parse(stdout);
    if (result.lines !== input.lines) throw new Error(`getline read ${result.lines} lines, not ${input.lines}`);
    return result;
  };
}

const data = {};

function race(title, input, names, options) {
  console.error(`${title} ...`);
  const runOf = (name) => (name === "C getline" ? getline(input, options) : contender(name, input, options));
  const present = names.filter((name) => hasCompiler || name !== "C getline");
  data[title] = alternate(Object.fromEntries(present.map((name) => [name, runOf(name)])));
}

for (const kind of [...CORPORA, "crlf"]) race(kind, corpus(kind), ALL);
// n-readlines takes a short read for the end, so it loses most of a pipe's lines.
race(
  "pipe",
  log,
  ["getNextLine", "lines", "readline events", "split2", "readFileSync split", "C getline", "readSync loop"],
  { layout: "pipe" },
);
race("small files", smallFiles(), ["getNextLine", "lines", ...PEERS], { layout: "folder" });
race("interleaved", folder("interleaved", [100, 100_000, 1_000_000]), ["getNextLine", ...N_READLINES], {
  layout: "interleaved",
});
const LATER = [24, 26].flatMap((major) => CORPORA.map((kind) => ({ major, kind, title: `${kind}, Node ${major}` })));
for (const { major, kind, title } of LATER)
  race(title, corpus(kind), ["getNextLine", ...PEERS], { node: fetchRuntime(`node${major}`) });

const fastest = (title, names = PEERS) => Math.min(...names.map((name) => data[title][name]?.ms ?? Infinity));
const lead = (title, name, names) => fastest(title, names) / data[title][name].ms;

function table(titles, cell) {
  const names = ALL.filter((name) => titles.some((title) => name in data[title]));
  const row = (name) => titles.map((title) => (name in data[title] ? cell(data[title][name]) : ""));
  return markdown(
    ["", ...titles],
    names.map((name) => [OURS.includes(name) ? `**${name}**` : name, ...row(name)]),
  );
}

function times(titles) {
  const cell = ({ ms, min, max }) => `${ms.toFixed(0)} (${min.toFixed(0)}–${max.toFixed(0)})`;
  const leads = titles.map((title) => `${lead(title, "getNextLine").toFixed(1)}×`);
  return `${table(titles, cell)}\n| Fastest peer ÷ getNextLine | ${leads.join(" | ")} |`;
}

const faster = (measure, value, least) => verdict(measure, value, ["at least", least]);
const targets = [
  ...CORPORA.map((kind) =>
    faster(`getNextLine against the fastest peer, ${kind}`, lead(kind, "getNextLine"), kind === "short" ? 3.5 : 4),
  ),
  faster("getNextLine against readline events, log", lead("log", "getNextLine", ["readline events"]), 3),
  ...["log", "crlf"].map((kind) => faster(`lines against the fastest peer, ${kind}`, lead(kind, "lines"), 3)),
  verdict("lines' time over getNextLine's, log", lead("log", "getNextLine", ["lines"]), ["at most", 1.25]),
  ...(hasCompiler ? ["short", "log", "wide"] : []).map((kind) =>
    verdict(`getNextLine's time over C getline's, ${kind}`, lead(kind, "C getline", ["getNextLine"]), ["at most", 1.2]),
  ),
  faster(
    "getNextLineBytes against n-readlines Buffers, log",
    lead("log", "getNextLineBytes", ["n-readlines Buffers"]),
    3,
  ),
  faster("linesAsync against readline for await, log", lead("log", "linesAsync", ["readline for await"]), 1.5),
  faster("lineBatches against split2, log", lead("log", "lineBatches", ["split2"]), 2),
  faster("lines against n-readlines, small files", lead("small files", "lines", N_READLINES), 1),
  faster("getNextLine against n-readlines, interleaved", lead("interleaved", "getNextLine", N_READLINES), 1),
  ...LATER.map(({ title }) => faster(`getNextLine against the fastest peer, ${title}`, lead(title, "getNextLine"), 2)),
];

const OTHERS = ["crlf", "pipe", "small files", "interleaved"];
const laterTitles = (wanted) => LATER.filter(({ major }) => major === wanted).map(({ title }) => title);
const tables = {
  corpora: times(CORPORA),
  others: times(OTHERS),
  memory: table([...CORPORA, ...OTHERS], ({ peakMb }) => peakMb?.toFixed(0) ?? ""),
  node24: times(laterTitles(24)),
  node26: times(laterTitles(26)),
  targets: verdicts(targets),
};
const megabytesPerSecond = Object.fromEntries(
  CORPORA.map((kind) => [
    kind,
    Object.fromEntries(
      ["getNextLine", ...PEERS].map((name) => [name, corpus(kind).megabytes / (data[kind][name].ms / 1000)]),
    ),
  ]),
);
publish("peers", tables, megabytesPerSecond);
