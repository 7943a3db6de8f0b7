// Writes the latest results into docs/benchmarks.md and the README, and draws the charts:  npm run bench:report
import fs from "node:fs";
import * as echarts from "echarts";
import { execute, here, markdown } from "./support/measure.js";

const NAMES = ["sweep", "peers", "sizes", "scripts", "finding", "awkward-gzip", "command", "limits", "follow"];
const results = NAMES.map((name) => JSON.parse(fs.readFileSync(here(`results/${name}.json`), "utf8")));
const [sweep, peers, sizes, scripts, finding] = results;
const { leads } = peers.data;
const newest = Object.keys(leads).at(-1);
const times = (ratio) => ratio.toFixed(1);
const between = (all) => `${times(Math.min(...all))} to ${times(Math.max(...all))}`;
const { log } = sizes.data[newest];
const threeLines = (reader) => log["3 lines"][reader].ms;
const script = scripts.data[newest];
const found = finding.data[newest];
const read = peers.data.all[newest];
const readingOver = (input, ours, peer) => read[input][ours].ms / read[input][peer].ms;

/** `ratio` is our time over the rival's. */
function versus(job, rival, ratio) {
  if (times(ratio) === "1.0") return [job, rival, "As fast"];
  return [job, rival, ratio < 1 ? `${times(1 / ratio)} times as fast` : `**${times(ratio)} times as slow**`];
}

const HEADLINE = [
  [
    "Read five kinds of large file",
    "The best of readline, split2, n-readlines",
    `${between(leads[newest])} times as fast`,
  ],
  versus(
    "Read a 200 MB log",
    "A hand-written loop that checks nothing",
    readingOver("log", "getNextLine", "plain loop"),
  ),
  versus("", "C's `getline`", readingOver("log", "getNextLine", "C getline")),
  versus("Find 1 line in 1,000 with `includes`", "readline", found.readline),
  versus("", "GNU `grep -F`", found.grep),
  versus("", "ripgrep", found.rg),
  versus("Filter 100 MB into a pipe with `print`", "readline and `console.log`", 1 / script.leadOverConsole),
  versus("", "mawk", script.overMawk),
  versus("Write 100 MB to a `.gz`", "readline and `createGzip`", script.copy.overReadline),
  versus("", "GNU `gzip`", script.copy.overGzip),
  versus(
    "Read 10,000 small files",
    "`readFileSync().split()`",
    readingOver("small files", "lines", "readFileSync split"),
  ),
  versus("Import, and read three lines", "readline", threeLines("getNextLine") / threeLines("readline")),
];
const { minified, gzipped } = JSON.parse(execute([process.execPath, here("../test/tools/bundle-size.js")]).stdout);
const parts = {
  ...Object.assign({}, ...results.map(({ tables }) => tables)),
  machine: `Measured on ${peers.machine}, with ${sweep.node} unless a table names another.`,
  bundle: `An esbuild bundle that uses only \`getNextLine\` is ${(minified / 1000).toFixed(1)} kB minified, and ${(gzipped / 1000).toFixed(1)} kB gzipped (\`npm run size\`).`,
  headline: markdown([`Job, on ${newest}`, "Rival", "get-next-line is"], HEADLINE),
};
for (const page of ["../docs/benchmarks.md", "../README.md"].map(here)) {
  const refill = (_, name) => `<!-- ${name} -->\n${parts[name]}\n<!-- end -->`;
  fs.writeFileSync(page, fs.readFileSync(page, "utf8").replace(/<!-- (\w+) -->\n.*?<!-- end -->/gs, refill));
}

const OURS = "#c2410c";

function draw(name, text, runtime, option) {
  const chart = echarts.init(null, null, { renderer: "svg", ssr: true, width: 820, height: 420 });
  const title = { text, subtext: `${runtime}, ${peers.machine}`, left: "center", top: 10 };
  chart.setOption({ animation: false, backgroundColor: "#fff", title, ...option });
  fs.writeFileSync(here(`../docs/${name}.svg`), `${chart.renderToSVGString()}\n`);
  chart.dispose();
}

const logAxis = (name, nameGap) => ({ type: "log", name, nameLocation: "middle", nameGap });
draw("buffer-size", "getNextLine: throughput against BUFFER_SIZE", sweep.node, {
  grid: { left: 80, right: 50, top: 80, bottom: 60 },
  xAxis: logAxis("BUFFER_SIZE, bytes", 32),
  yAxis: logAxis("MB/s", 50),
  series: {
    type: "line",
    color: OURS,
    symbolSize: 7,
    data: sweep.data.map(({ size, mbPerSecond }) => ({
      value: [size, mbPerSecond],
      label: { show: size === 42 || size === 65_536, formatter: size === 42 ? "42" : "65,536 (default)" },
    })),
  },
});

const READERS = ["getNextLine", "plain loop", "readline", "split2", "n-readlines"];
const inBytes = (bytes) => (bytes >= 1e6 ? `${bytes / 1e6} MB` : bytes >= 1e3 ? `${bytes / 1e3} KB` : `${bytes} B`);
draw("sizes", "From before the import to the last line of a log (lower is faster)", newest, {
  color: [OURS, "#52525b", "#1e3a8a", "#0f766e", "#60a5fa"],
  grid: { left: 80, right: 50, top: 80, bottom: 95 },
  legend: { bottom: 10, itemGap: 28 },
  xAxis: { ...logAxis("Input", 32), max: 1e8, axisLabel: { formatter: inBytes } },
  yAxis: logAxis("ms", 50),
  series: READERS.map((name, index) => ({
    name,
    type: "line",
    symbolSize: 7,
    lineStyle: { width: index === 0 ? 3 : 1.5 },
    data: Object.values(log).map((each) => [Math.min(each.bytes, 1e8), each[name].ms]),
  })),
});
