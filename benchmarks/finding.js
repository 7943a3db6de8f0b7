// Finding and counting lines, against readline and the Unix tools:  npm run bench:finding
import assert from "node:assert/strict";
import { corpus, MB } from "./support/corpora.js";
import { alternate, execute, figures, markdown, publish, withSpread } from "./support/measure.js";
import { NODES } from "./support/nodes.js";
import { inProject, release } from "./support/project.js";

const TEXTS = ["ERROR", "timeout", "status=503"];
const IN_EVERY_LINE = "HTTP/1.1";
const JOB = inProject("find.cjs");
release("827e33b");
const log = corpus("access");
const { atMost, targets } = figures();
const geometricMean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length);

/** Times the runs in turn, and checks that they all count the same. */
function race(runs) {
  const counts = new Set();
  const counting = (run) => () => {
    const result = run();
    counts.add(result.count);
    return result;
  };
  const results = alternate(Object.fromEntries(Object.entries(runs).map(([name, run]) => [name, counting(run)])));
  assert.equal(counts.size, 1, `The counts differ: ${[...counts]}`);
  return results;
}

const tool =
  (...command) =>
  () => {
    const { stdout, ms } = execute(command, { stdin: log.path });
    return { ms, count: Number(stdout) };
  };

const data = {};
const rows = [];
for (const { name, node } of [NODES.at(-1), NODES[0]]) {
  const script =
    (way, text = "", input = log) =>
    () =>
      JSON.parse(execute([node(), JOB, way, text], { stdin: input.path }).stdout);
  const found = TEXTS.map((text) =>
    race({
      option: script("option", text),
      loop: script("loop", text),
      readline: script("readline", text),
      grep: tool("grep", "-cF", text),
      rg: tool("rg", "-cF", text),
    }),
  );
  const over = (rival) => geometricMean(found.map((each) => each.option.ms / each[rival].ms));
  const all = race(
    Object.fromEntries(["option", "loop", "earlierLoop"].map((way) => [way, script(way, IN_EVERY_LINE)])),
  );
  const counted = race({ countLines: script("countLines"), wc: tool("wc", "-l") });
  const small = race({ option: script("option", TEXTS[0], corpus("access", 20 * MB)) });
  data[name] = { readline: over("readline"), grep: over("grep"), rg: over("rg") };
  atMost(`includes over readline, ${name}`, data[name].readline, 0.25);
  atMost(`includes over grep -cF, ${name}`, data[name].grep, 1);
  atMost(`includes over rg -cF, ${name}`, data[name].rg, 2.5);
  atMost(`includes over a loop, when every line matches, ${name}`, all.option.ms / all.loop.ms, 1.2);
  atMost(`countLines over wc -l, ${name}`, counted.countLines.ms / counted.wc.ms, 1.2);
  atMost(`A loop with no option over that of 827e33b, ${name}`, all.loop.ms / all.earlierLoop.ms, 1);
  atMost(`Peak memory on 200 MB over that on 20 MB, ${name}`, found[0].option.peakMb / small.option.peakMb, 1.2);
  const row = (title, way, inAll) => [
    title,
    ...found.map((each) => withSpread(each[way])),
    inAll ? withSpread(inAll) : "",
  ];
  rows.push(
    row(`\`lines\` with \`includes:\`, ${name}`, "option", all.option),
    row(`\`lines\`, then \`line.includes\`, ${name}`, "loop", all.loop),
    row(`readline, then \`line.includes\`, ${name}`, "readline"),
    row("GNU `grep -cF`", "grep"),
    row("`rg -cF`", "rg"),
  );
  data[name].counting = [name, withSpread(counted.countLines), withSpread(counted.wc)];
}

const tables = {
  finding: markdown(["", ...TEXTS.map((text) => `\`${text}\``), "Every line matches"], rows),
  counting: markdown(
    ["", "`countLines`", "`wc -l`"],
    Object.values(data).map(({ counting }) => counting),
  ),
};
publish("finding", tables, targets, data);
