// Writes the latest results into docs/benchmarks.md and the README, and draws the charts:  npm run bench:report
import fs from "node:fs";
import * as echarts from "echarts";
import { execute, here } from "./support/measure.js";

const results = ["sweep", "peers", "command", "limits", "follow"].map((name) =>
  JSON.parse(fs.readFileSync(here(`results/${name}.json`), "utf8")),
);
const [sweep, peers] = results;
const { megabytesPerSecond, leads, node } = peers.data;
const whole = (number) => Math.round(number).toLocaleString("en-US");

const [[oldest, oldLeads], [, newLeads]] = Object.entries(leads);
const between = (all) => `${Math.min(...all).toFixed(1)} to ${Math.max(...all).toFixed(1)} times`;
const { minified, gzipped } = JSON.parse(execute([process.execPath, here("../test/tools/bundle-size.js")]).stdout);
const parts = {
  ...Object.assign({}, ...results.map(({ tables }) => tables)),
  machine: `Measured on ${peers.machine}, with ${sweep.node} unless a table names another.`,
  bundle: `An esbuild bundle that uses only \`getNextLine\` is ${(minified / 1000).toFixed(1)} kB minified, and ${(gzipped / 1000).toFixed(1)} kB gzipped (\`npm run size\`).`,
  headline: [
    `On ${node}, \`getNextLine\` reads a log at ${whole(megabytesPerSecond.log.getNextLine)} MB/s. Over five kinds of large file it is **${between(newLeads)} as fast** as`,
    `the fastest of node:readline, split2, n-readlines and \`readFileSync().split()\`; on ${oldest}, ${between(oldLeads)}.`,
  ].join("\n"),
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

const corpora = Object.keys(megabytesPerSecond);
draw("peers", "Reading every line as a string (higher is faster)", node, {
  color: [OURS, "#1e3a8a", "#60a5fa", "#0f766e", "#a1a1aa", "#52525b"],
  grid: { left: 80, right: 20, top: 80, bottom: 105 },
  legend: { bottom: 10, left: 60, right: 60, itemWidth: 14, itemGap: 28 },
  xAxis: { type: "category", data: corpora },
  yAxis: { name: "MB/s", nameLocation: "middle", nameGap: 50 },
  series: Object.keys(megabytesPerSecond.log).map((name, index) => ({
    name,
    type: "bar",
    data: corpora.map((kind) => megabytesPerSecond[kind][name]),
    label: { show: index === 0, position: "top", formatter: ({ value }) => whole(value) },
  })),
});
