// Memory, latency, growth and the other figures that have no peer:  npm run bench:limits
import assert from "node:assert/strict";
import fs from "node:fs";
import { corpus, firstLines, gzipped, MB, repeated, smallFiles } from "./support/corpora.js";
import { alternate, execute, figures, here, job, publish } from "./support/measure.js";
import { ours, peer, run } from "./support/race.js";

const log = corpus("log");
const node = process.execPath;
const probe = (name, argument = "", env = {}) => job("probe", [name, argument], { flags: ["--expose-gc"], env });
const shell = (command, ...args) =>
  JSON.parse(execute(["sh", "-c", command, node, here("jobs/probe.js"), ...args]).stdout);
const atSize = (name, input, size) => reading(name, input, { BUFFER_SIZE: String(size) });
const oneLine = (size) => repeated("line", "x", size, 1);

function reading(name, { path, lines }, env) {
  return () => {
    const result = run(ours(name, path), { env, fromRequire: true });
    assert.equal(Number(result.output), lines);
    return result;
  };
}

const { atMost, atLeast, table, targets } = figures();
/** Targets that are printed, but left off the page. */
const unlisted = figures();

function ratio(top, bottom, rounds) {
  const results = alternate({ top, bottom }, rounds);
  return results.top.ms / results.bottom.ms;
}

function overBare(size, input) {
  const bare = () => run(peer("readSync loop", input.path), { env: { BUFFER_SIZE: String(size) }, fromRequire: true });
  return ratio(atSize("getNextLine", input, size), bare, 3);
}

unlisted.atMost("Time at BUFFER_SIZE 1 over a bare readSync loop's", overBare(1, corpus("log", 2 * MB)), 1.3);
atMost("Time at BUFFER_SIZE 42 over a bare readSync loop's", overBare(42, corpus("log", 40 * MB)), 1.3);
const overDefault = ratio(atSize("getNextLine", log, 1e7), reading("getNextLine", log));
unlisted.atMost("Time at BUFFER_SIZE 10,000,000 over the default's", overDefault, 1.5);
const [small, large] = [10, 100].map((size) => reading("getNextLine", oneLine(size * MB)));
unlisted.atMost("Time for a 100 MB line over a 10 MB line's", ratio(large, small), 15);
const newlines = repeated("lf", "\n", 10 * MB, 10 * MB);
const extraMb = atSize("getNextLine", newlines, 1e7)().peakMb - reading("getNextLine", newlines)().peakMb;
unlisted.atMost("Extra peak RSS for 10 MB of newlines in one read", extraMb, 30, " MB");
atMost(
  "RSS still held after a 100 MB line, fd still open",
  probe(
    "huge line",
    repeated("ended-line", Buffer.alloc(100 * MB, "x").fill("\n", 100 * MB - 1), 100 * MB + 10, 2).path,
  ).keptMb,
  10,
  " MB",
);

const streamed = shell('for i in 1 2 3 4 5 6 7 8 9 10; do cat "$2"; done | "$0" "$1" stream', log.path);
assert.equal(streamed.lines, 10 * log.lines);
atMost("Peak RSS for 2 GB through a pipe", streamed.peakMb, 100, " MB");
const manyOpen = probe("many open", smallFiles().path, { BUFFER_SIZE: "10000000" });
assert.equal(manyOpen.lines, 1000);
unlisted.atMost("Peak RSS with 1,000 small files open at BUFFER_SIZE 10,000,000", manyOpen.peakMb, 150, " MB");
atMost("Heap after keeping 1 log line in 1,000", probe("keep some", log.path).heapMb, 25, " MB");
const [fewWritten, manyWritten] = [50, 500].map(
  (size) => shell('{ "$0" "$1" write "$2" | (sleep 1; cat >/dev/null); } 2>&1', String(size * MB)).peakMb,
);
atMost("LineWriter's peak RSS into a slow pipe, 500 MB over 50 MB", manyWritten / fewWritten, 1.5);

const peakOf = (contender, settings) => run(contender, settings).peakMb;
const scratch = fs.mkdtempSync(here("data/written-"));
const edited = `${scratch}/edited`;
// No line matches, so the first change of each `setLine` is at the very end.
const EDITS = [
  ours("setLine", edited, "PORT=1", '{ "dryRun": true }'),
  ours("setLine", edited, "PORT=2", '{ "create": true }'),
  ours("setLine", edited, "PORT=3", '{ "atomic": false }'),
  ours("editLines", "status=404", "status=410", edited),
];
const [smallEdits, largeEdits] = [1, 10].map((times) => {
  execute(["sh", "-c", `for i in $(seq ${times}); do cat "$0"; done > "$1"`, corpus("access", 100 * MB).path, edited]);
  return EDITS.map((edit) => peakOf(edit));
});
const editGrowth = Math.max(...largeEdits.map((peak, at) => peak / smallEdits[at]));
atMost("An edit's peak RSS, 1 GB over 100 MB, with the option that grows most", editGrowth, 1.2);
unlisted.atMost(
  "Peak RSS for writing 20,000 small files, half of them `.gz`",
  peakOf(ours("write small files", scratch)),
  250,
  " MB",
);
fs.rmSync(scratch, { recursive: true });
const smallGz = gzipped("small", `cat '${firstLines("log", 20).path}'`);
unlisted.atMost(
  "Peak RSS for reading 90,000 small `.gz` files",
  peakOf(ours("read again and again", smallGz, "90000")),
  200,
  " MB",
);
const bomb = gzipped("endless", "head -c 2000000000 /dev/zero | tr '\\0' x");
const OPTIONS = JSON.stringify({ maxLineBytes: MB, onTooLong: "skip" });
atMost(
  "Peak RSS for a `.gz` with a line of 2 GB, over `maxLineBytes`",
  peakOf(ours("lines", bomb), { env: { OPTIONS } }),
  120,
  " MB",
);

const endless = probe("endless");
assert.equal(endless.code, "ERR_LINE_TOO_LONG");
unlisted.atMost("Time on /dev/zero, until ERR_LINE_TOO_LONG", endless.ms / 1000, 5, " s");
atMost("Peak RSS on /dev/zero, until ERR_LINE_TOO_LONG", endless.peakMb, 1500, " MB");
atMost("CPU while waiting on an idle non-blocking stdin", probe("idle").cpuPercent, 2, "%");
unlisted.atMost("1,000 one-line round trips through it", probe("round trips").ms, 1000, " ms");

fs.writeFileSync(here("data/empty.js"), "");
fs.writeFileSync(here("data/import.js"), 'import "../../dist/index.js";');
const start = alternate(
  Object.fromEntries(["empty", "import"].map((name) => [name, () => execute([node, here(`data/${name}.js`)])])),
  61,
);
atMost("Importing the package, over an empty script", start.import.ms - start.empty.ms, 10, " ms");

const smallLog = corpus("log", MB / 10).path;
const sparse = here("data/sparse-10-gb");
const sparseFd = fs.openSync(sparse, "w");
fs.writeSync(sparseFd, fs.readFileSync(smallLog, "utf8"), 10_000 * MB);
fs.closeSync(sparseFd);
atMost(
  "Time for the last 10 lines of 10 GB over those of 100 KB",
  ratio(
    () => probe("tail", sparse),
    () => probe("tail", smallLog),
    21,
  ),
  1.5,
);
fs.rmSync(sparse);

const threads = (count) => () => execute([node, here("../examples/parallel-hash.js"), log.path, String(count)]);
atLeast("Speed of the parallel-hash example, two threads over one", ratio(threads(1), threads(2), 3), 1.5);

const nearMiss = `${"a".repeat(500)}b${"a".repeat(499)}c`;
const GROWTH = {
  "One huge line": ["lines", 20, oneLine],
  "Only newlines": ["lines", 10, (size) => repeated("lf", "\n", size, size)],
  "Only CRs": ["lines", 10, (size) => repeated("cr", "\r", size, size)],
  "Only invalid bytes": ["lines", 10, (size) => repeated("invalid", 0x80, size, 1), { onInvalid: "replace" }],
  "Lines of invalid bytes": [
    "lines",
    10,
    (size) => repeated("invalid-lines", Buffer.from("808080800a", "hex"), size, size / 5),
    { onInvalid: "replace" },
  ],
  "A 1,001-byte delimiter that almost matches": [
    "lines",
    10,
    (size) => repeated("near-miss", nearMiss.slice(0, -1), size, 1),
    { delimiter: nearMiss },
  ],
  "One huge line, in reverse": ["linesReversed", 20, oneLine],
  "offset asked on every line, utf8": ["lines with offset", 20, (size) => corpus("utf8", size)],
};
const growth = Object.entries(GROWTH).map(([title, [name, size, make, options = {}]]) => {
  console.error(`${title} ...`);
  const atTimes = (times) => reading(name, make(size * times * MB), { OPTIONS: JSON.stringify(options) });
  const { usual, tenfold } = alternate({ usual: atTimes(1), tenfold: atTimes(10) }, 3);
  unlisted.atMost(`Time for ten times the input: ${title}`, tenfold.ms / usual.ms, 12);
  return tenfold.ms / usual.ms;
});
atMost(`Time for ten times the input, the worst of ${growth.length} awkward kinds`, Math.max(...growth), 12);

const PASTES = ["visible end", "visible middle", "hidden end", "masked end", "masked middle"];
for (const length of [20_000, 100_000]) {
  const pasting = (kind) => [kind, () => job("paste", [...kind.split(" "), length])];
  const times = alternate(Object.fromEntries(["readline end", ...PASTES].map(pasting)), 5);
  const overReadline = PASTES.map((kind) => times[kind].ms / times["readline end"].ms);
  const title = `Time for a paste of ${length.toLocaleString("en")} characters over readline's`;
  for (const [at, kind] of PASTES.entries()) unlisted.atMost(`${title}: ${kind}`, overReadline[at], 2);
  atMost(`${title}, at the slowest kind of prompt`, Math.max(...overReadline), 2);
}

publish("limits", { limits: table() }, [...targets, ...unlisted.targets]);
