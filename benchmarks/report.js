// Writes the latest results into docs/benchmarks.md and the README, and draws the charts:  npm run bench:report
import fs from "node:fs";
import * as echarts from "echarts";
import { execute, here, markdown } from "./support/measure.js";

const NAMES = ["sweep", "reading", "jobs", "limits", "follow", "scale"];
const results = NAMES.map((name) => JSON.parse(fs.readFileSync(here(`results/${name}.json`), "utf8")));
const [sweep, reading, jobs] = results;
const scale = results.at(-1);
const [installed] = jobs.data.runtimes;

/** `ratio` is our time over the rival's. */
function verdictOf(ratio) {
  if (ratio.toFixed(1) === "1.0" || (1 / ratio).toFixed(1) === "1.0") return "As fast";
  return ratio < 1 ? `${(1 / ratio).toFixed(1)} times as fast` : `**${ratio.toFixed(1)} times as slow**`;
}

/** The README's rows, by job and rival. They must include jobs that this package loses. */
const HEADLINE = [
  ["Read 100 MB", "readline"],
  ["Read 100 MB", "C's `getline`"],
  ["Read 3 lines", "readline"],
  ["Sum a column of an access log, in 100 MB", "mawk"],
  ["Count each address of a log, in 100 MB", "mawk"],
  ["Count the addresses of a log, in 1,000 MB on all cores", "mawk"],
  ["Find 1 line in 1,000, in 200 MB", "GNU `grep -F`"],
  ["Count the lines of 200 MB", "`wc -l`"],
  ["Edit 1 line in 10, in 100 MB", "`sed -i`"],
  ["Write 100 MB to a `.gz`", "GNU `gzip`"],
].map(([title, rival]) => {
  const row = [...jobs.data.ratios, ...scale.data].find((each) => each.title === title && each.rival === rival);
  if (row === undefined) throw new Error(`The results have no figure for "${title}" beside ${rival}`);
  return [title, rival, ...row.byNode.map(verdictOf)];
});
const sizes = JSON.parse(execute([process.execPath, here("../test/tools/bundle-size.js")]).stdout);
const sizeRows = sizes.map(({ title, bytes }) => [title, (bytes / 1024).toFixed(1)]);
const parts = {
  ...Object.assign({}, ...results.map(({ tables }) => tables)),
  machine: `Measured on ${jobs.machine}, with ${sweep.node} unless a table names another.`,
  bundle: markdown(["Calls", "KiB"], sizeRows),
  headline: markdown(["Job", "Rival", ...jobs.data.runtimes.map((name) => `On ${name}, it is`)], HEADLINE),
};
for (const page of ["../docs/benchmarks.md", "../README.md"].map(here)) {
  const refill = (_, name) => `<!-- ${name} -->\n${parts[name]}\n<!-- end -->`;
  fs.writeFileSync(page, fs.readFileSync(page, "utf8").replace(/<!-- (\w+) -->\n.*?<!-- end -->/gs, refill));
}

const OURS = "#c2410c";

function draw(name, text, runtime, option) {
  const chart = echarts.init(null, null, { renderer: "svg", ssr: true, width: 820, height: 420 });
  const title = { text, subtext: `${runtime}, ${jobs.machine}`, left: "center", top: 10 };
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
    data: sweep.data.map(({ bufferSize, mbPerSecond }) => ({
      value: [bufferSize, mbPerSecond],
      label: { show: [42, 65_536].includes(bufferSize), formatter: bufferSize === 42 ? "42" : "65,536 (default)" },
    })),
  },
});

const READERS = ["getNextLine", "plain loop", "readline", "split2", "n-readlines"];
const inBytes = (bytes) => (bytes >= 1e6 ? `${bytes / 1e6} MB` : bytes >= 1e3 ? `${bytes / 1e3} KB` : `${bytes} B`);
draw("sizes", "From before the import to the last line of a log (lower is faster)", installed, {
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
    data: reading.data[installed].map((each) => [Math.min(each.size, 1e8), each[name].ms]),
  })),
});
