// Counts the lines of stdin that hold a text, timed from before `require`:  node find.cjs WAY TEXT
const started = process.hrtime.bigint();
const [way, text] = process.argv.slice(2);

function report(count) {
  const ms = Number(process.hrtime.bigint() - started) / 1e6;
  console.log(JSON.stringify({ count, ms, peakMb: process.resourceUsage().maxRSS / 1000 }));
}

const WAYS = {
  option() {
    let count = 0;
    for (const _ of require("get-next-line").lines(0, { includes: text })) count++;
    report(count);
  },
  loop(name = "get-next-line") {
    let count = 0;
    for (const line of require(name).lines(0)) if (line.includes(text)) count++;
    report(count);
  },
  earlierLoop: () => WAYS.loop("get-next-line-827e33b"),
  readline() {
    let count = 0;
    const lines = require("node:readline").createInterface({ input: process.stdin, crlfDelay: Infinity });
    lines.on("line", (line) => line.includes(text) && count++).on("close", () => report(count));
  },
  countLines: () => report(require("get-next-line").countLines(0)),
};
WAYS[way]();
