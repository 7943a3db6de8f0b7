// Memory, latency, growth and the other figures that have no peer:  npm run bench:limits
import assert from "node:assert/strict";
import fs from "node:fs";
import { corpus, MB, repeated, smallFiles } from "./support/corpora.js";
import { alternate, contender, execute, figures, here, job, markdown, publish } from "./support/measure.js";

const log = corpus("log");
const node = process.execPath;
const probe = (name, argument = "", env = {}) => job("probe", [name, argument], { flags: ["--expose-gc"], env });
const shell = (command, ...args) =>
  JSON.parse(execute(["sh", "-c", command, node, here("jobs/probe.js"), ...args]).stdout);
const atSize = (name, input, size) => contender(name, input, { env: { BUFFER_SIZE: String(size) } });
const oneLine = (size) => repeated("line", "x", size, 1);

const { atMost, atLeast, table, targets } = figures();
/** Targets that are printed, but left off the page. */
const unlisted = figures();

function ratio(top, bottom, rounds) {
  const results = alternate({ top, bottom }, rounds);
  return results.top.ms / results.bottom.ms;
}

const overBare = (size, input) => ratio(atSize("getNextLine", input, size), atSize("readSync loop", input, size));
unlisted.atMost("Time at BUFFER_SIZE 1 over a bare readSync loop's", overBare(1, corpus("log", 2 * MB)), 1.3);
atMost("Time at BUFFER_SIZE 42 over a bare readSync loop's", overBare(42, corpus("log", 40 * MB)), 1.3);
const overDefault = ratio(atSize("getNextLine", log, 1e7), contender("getNextLine", log));
unlisted.atMost("Time at BUFFER_SIZE 10,000,000 over the default's", overDefault, 1.5);
const overWc = ratio(contender("countLines", log), () => execute(["wc", "-l", log.path]), 21);
unlisted.atMost("countLines' time over that of wc -l, log", overWc, 2);
const [small, large] = [10, 100].map((size) => contender("getNextLine", oneLine(size * MB)));
unlisted.atMost("Time for a 100 MB line over a 10 MB line's", ratio(large, small), 15);
const newlines = repeated("lf", "\n", 10 * MB, 10 * MB);
const extraMb = atSize("getNextLine", newlines, 1e7)().peakMb - contender("getNextLine", newlines)().peakMb;
atMost("Extra peak RSS for 10 MB of newlines in one read", extraMb, 30, " MB");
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
atMost("Peak RSS with 1,000 small files open at BUFFER_SIZE 10,000,000", manyOpen.peakMb, 150, " MB");
atMost("Heap after keeping 1 log line in 1,000", probe("keep some", log.path).heapMb, 25, " MB");
const [fewWritten, manyWritten] = [50, 500].map(
  (size) => shell('{ "$0" "$1" write "$2" | (sleep 1; cat >/dev/null); } 2>&1', String(size * MB)).peakMb,
);
atMost("LineWriter's peak RSS into a slow pipe, 500 MB over 50 MB", manyWritten / fewWritten, 1.5);

const endless = probe("endless");
assert.equal(endless.code, "ERR_LINE_TOO_LONG");
unlisted.atMost("Time on /dev/zero, until ERR_LINE_TOO_LONG", endless.ms / 1000, 5, " s");
atMost("Peak RSS on /dev/zero, until ERR_LINE_TOO_LONG", endless.peakMb, 1500, " MB");
atMost("CPU while waiting on an idle non-blocking stdin", probe("idle").cpuPercent, 2, "%");
atMost("1,000 one-line round trips through it", probe("round trips").ms, 1000, " ms");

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
  const run = (times) => contender(name, make(size * times * MB), { env: { OPTIONS: JSON.stringify(options) } });
  const { usual, tenfold } = alternate({ usual: run(1), tenfold: run(10) }, 5);
  const change = (field) =>
    `${usual[field].toFixed(0)} → ${tenfold[field].toFixed(0)} (${(tenfold[field] / usual[field]).toFixed(1)}×)`;
  return [title, `${size} → ${size * 10}`, change("ms"), change("peakMb")];
});

const tables = { limits: table(), growth: markdown(["Input", "MB", "ms", "Peak MB"], growth) };
publish("limits", tables, [...targets, ...unlisted.targets]);
