// Writes the latest results into docs/benchmarks.md, and draws its charts:  npm run bench:report
import fs from "node:fs";
import * as echarts from "echarts";
import { here } from "./support/measure.js";

const [sweep, peers, limits] = ["sweep", "peers", "limits"].map((name) =>
  JSON.parse(fs.readFileSync(here(`results/${name}.json`), "utf8")),
);

const tables = { machine: `${peers.machine}.`, ...sweep.tables, ...peers.tables, ...limits.tables };
const page = here("../docs/benchmarks.md");
const refill = (_, name) => `<!-- ${name} -->\n${tables[name]}\n<!-- end -->`;
fs.writeFileSync(page, fs.readFileSync(page, "utf8").replace(/<!-- (\w+) -->\n.*?<!-- end -->/gs, refill));

const OURS = "#c2410c";
const whole = (number) => Math.round(number).toLocaleString("en-US");

function draw(name, text, option) {
  const chart = echarts.init(null, null, { renderer: "svg", ssr: true, width: 820, height: 420 });
  const title = { text, subtext: peers.machine, left: "center", top: 10 };
  chart.setOption({ animation: false, backgroundColor: "#fff", title, ...option });
  fs.writeFileSync(here(`../docs/${name}.svg`), `${chart.renderToSVGString()}\n`);
  chart.dispose();
}

const logAxis = (name, nameGap) => ({ type: "log", name, nameLocation: "middle", nameGap });
draw("buffer-size", "getNextLine: throughput against BUFFER_SIZE", {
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

const corpora = Object.keys(peers.data);
draw("peers", "Reading every line as a string (higher is faster)", {
  color: [OURS, "#1e3a8a", "#60a5fa", "#0f766e", "#a1a1aa", "#52525b", "#a78bfa"],
  grid: { left: 80, right: 20, top: 80, bottom: 105 },
  legend: { bottom: 10, left: 60, right: 60, itemWidth: 14, itemGap: 28 },
  xAxis: { type: "category", data: corpora },
  yAxis: { name: "MB/s", nameLocation: "middle", nameGap: 50 },
  series: Object.keys(peers.data.log).map((name, index) => ({
    name,
    type: "bar",
    data: corpora.map((kind) => peers.data[kind][name]),
    label: { show: index === 0, position: "top", formatter: ({ value }) => whole(value) },
  })),
});
