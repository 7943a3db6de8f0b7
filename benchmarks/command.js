// The gnl command beside coreutils:  npm run bench:command
import assert from "node:assert/strict";
import { corpus } from "./support/corpora.js";
import { alternate, execute, figures, here, markdown, publish } from "./support/measure.js";
import { NODES } from "./support/nodes.js";

const log = corpus("log").path;
const empty = corpus("log", 0).path;

/** Our flags, the tool that does the same, the most that our time may be over its, and whether the input is a pipe. */
const PAIRS = [
  ["", "cat", 2.5],
  ["-n", "cat -n", 2.5],
  ["-r", "tac", 2],
  ["-c", "wc -l", 2],
  ["--tail 10", "tail", 1.5, true],
];

const rows = [];
const { atMost, targets } = figures();
for (const [flags, tool, most, isPiped] of PAIRS) {
  const shell = (command, path, sink = "cat > /dev/null") =>
    execute(["sh", "-c", `${isPiped ? `cat "$0" | ${command}` : `${command} "$0"`} | ${sink}`, path]);
  const title = `\`${`gnl ${flags}`.trim()}\`${isPiped ? " on a pipe" : ""}`;
  const row = [title, `\`${tool}\``];
  for (const { name, node } of [NODES[0], NODES.at(-1)]) {
    const gnl = `'${node()}' '${here("../dist/gnl.js")}' ${flags}`;
    const digest = flags === "-c" ? "cut -d' ' -f1" : "cksum";
    assert.equal(shell(gnl, log, digest).stdout, shell(tool, log, digest).stdout, `${title} and ${tool} differ`);
    const runs = { ours: () => shell(gnl, log), startUp: () => shell(gnl, empty), theirs: () => shell(tool, log) };
    const { ours, startUp, theirs } = alternate(runs, 9);
    const ms = ours.ms - startUp.ms;
    row.push(`${ms.toFixed(0)} / ${theirs.ms.toFixed(0)} = ${(ms / theirs.ms).toFixed(1)}×`);
    atMost(`${title} over ${tool}, ${name}`, ms / theirs.ms, most);
  }
  rows.push(row);
}
publish("command", { command: markdown(["Ours", "Theirs", NODES[0].name, NODES.at(-1).name], rows) }, targets);
