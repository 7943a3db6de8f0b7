// Finding and counting lines, against readline and the Unix tools:  npm run bench:finding [-- --against REF]
import { requirePrograms } from "../scripts/programs.js";
import { corpus, MB } from "./support/corpora.js";
import { figures, geometricMean, markdown, publish, withSpread } from "./support/measure.js";
import { NODES } from "./support/nodes.js";
import { ours, peer, race, run, tool } from "./support/race.js";

const WORDS = ["ERROR", "timeout", "status=503"];
/** For each log, the most that our time may be over each rival's. */
const LOGS = {
  access: { grep: 1, rg: 2.4, readline: 0.2, wc: 2.2 },
  "access-crlf": { grep: 1, rg: 2.7, wc: 2.6 },
};
requirePrograms({ rg: "ripgrep" });
const { atMost, targets } = figures();

const columns = [];
for (const runtime of NODES) {
  const on = (kind, size) => ({ runtime, stdin: corpus(kind, size).path, rounds: 11 });
  for (const [kind, most] of Object.entries(LOGS)) {
    const where = `${kind}, ${runtime.name}`;
    const found = WORDS.map((word) => {
      const rivals = { grep: tool("grep", "-cF", word), rg: tool("rg", "-cF", word) };
      const readline = most.readline && { readline: peer("readline includes", word) };
      return race(`${word} in ${kind}`, { includes: ours("includes", word), ...rivals, ...readline }, on(kind));
    });
    const mean = (name) => found[0][name] && geometricMean(found.map((each) => each[name].ms));
    for (const rival of ["grep", "rg", "readline"].filter(mean)) {
      atMost(`includes over ${rival}, ${where}`, mean("includes") / mean(rival), most[rival]);
    }
    const list = { list: ours("includes", "ERROR", "WARN"), grep: tool("grep", "-cF", "-e", "ERROR", "-e", "WARN") };
    const two = race(`two words in ${kind}`, list, on(kind));
    atMost(`Two words over grep, ${where}`, two.list.ms / two.grep.ms, 1);
    const counted = race(`counting ${kind}`, { countLines: ours("countLines"), wc: tool("wc", "-l") }, on(kind));
    atMost(`countLines over wc -l, ${where}`, counted.countLines.ms / counted.wc.ms, most.wc);
    columns.push([
      `${kind === "access" ? "LF" : "CRLF"}, ${runtime.name}`,
      ...["includes", "grep", "rg", "readline"].map((name) => mean(name)?.toFixed(0) ?? ""),
      ...[two.list, two.grep, counted.countLines, counted.wc].map(withSpread),
    ]);
  }

  /** The option's time over that of the user's own loop. */
  function overLoop(title, words, settings) {
    const loop = ours(words.length === 1 ? "line.includes" : "words.some", ...words);
    const { option, own } = race(
      title,
      { option: ours("includes", ...words), own: loop },
      { ...settings, fromRequire: true },
    );
    return [`includes over a loop, ${title}, ${runtime.name}`, option.ms / own.ms];
  }
  atMost(...overLoop("when every line matches", ["HTTP/1.1"], on("access")), 1.2);
  atMost(...overLoop("in text that is mostly not ASCII", ["ERROR"], { ...on("utf8"), rounds: 5 }), 1);
  const many = Array.from({ length: 1100 }, (_, at) => `/users/${1000 + at} `);
  atMost(...overLoop("with 1,100 words", many, { ...on("access", MB), rounds: 5 }), 1);
  const [small, large] = [20, 200].map((size) => run(ours("includes", "ERROR"), on("access", size * MB)).peakMb);
  atMost(`Peak memory on 200 MB over that on 20 MB, ${runtime.name}`, large / small, 1.2);
}

const ONE_WORD = ["**`includes`**", "GNU `grep -cF`", "`rg -cF`", "readline"];
const titles = ["", ...ONE_WORD, "**Two words**", "`grep`, two words", "**`countLines`**", "`wc -l`"];
const [header, ...rows] = titles.map((title, at) => [title, ...columns.map((column) => column[at])]);
publish("finding", { finding: markdown(header, rows) }, targets);
