// The column jobs of bench:jobs, beside awk.
import { corpus } from "./corpora.js";
import { execute, geometricMean, markdown, withSpread } from "./measure.js";
import { ours, race, tool } from "./race.js";

const [tsv, log] = ["tsv", "combined"].map((kind) => corpus(kind).path);
const sumOf = (column) => `{ sum += $${column} } END { printf "%.0f\\n", sum }`;

/** Each job: its title, its script with the arguments, the separator, and awk's arguments. */
const JOBS = [
  ["Sum a column of a TSV", ["sum", tsv, "2"], "\t", ["-F", "\t", sumOf(3)]],
  ["Sum a column of an access log", ["sum", log, "9"], " ", [sumOf(10)]],
  ["Count each address of a log", ["count", log], " ", ["{ n[$1]++ } END { for (each in n) print n[each], each }"]],
  ["Print two columns where the status is 500", ["select", log], " ", ["$9 == 500 { print $1, $7 }"]],
];
export const [WITH_SEPARATOR, BY_AWKS_RULE] = ["`field`, with a separator", "`field`, by awk's rule"];

/** Runs the jobs on one Node. Their output goes to the file `saveTo`, and is compared in sorted order. */
export function raceColumns(runtime, saveTo) {
  const outcome = () => execute(["sh", "-c", 'sort "$0" | cksum', saveTo]).stdout;
  const races = JOBS.map(([title, [script, path, ...args], separator, awk]) => {
    const contenders = {
      [WITH_SEPARATOR]: ours(`${script} by field`, path, ...args, separator),
      [BY_AWKS_RULE]: ours(`${script} by field`, path, ...args),
      "`split`": ours(`${script} by split`, path, ...args, separator),
      mawk: tool("mawk", ...awk, path),
      gawk: tool("gawk", ...awk, path),
    };
    return { title, results: race(title, contenders, { runtime, saveTo, outcome, rounds: 15 }) };
  });
  // With --against, the earlier build has results too.
  const names = Object.keys(races[0].results).filter((name) => !name.endsWith(" then"));
  const overMawk = (name) => geometricMean(races.map(({ results }) => results[name].ms / results.mawk.ms));
  function peakOf(name, titles) {
    const chosen = races.filter(({ title }) => new RegExp(`^(${titles})`).test(title));
    const peak = Math.max(...chosen.map(({ results }) => results[name].peakMb));
    // Only the Node scripts report their memory.
    return Number.isNaN(peak) ? "" : peak.toFixed(0);
  }
  const table = markdown(
    [runtime.name, ...names],
    [
      ...races.map(({ title, results }) => [title, ...names.map((name) => withSpread(results[name]))]),
      ["**Over mawk, geometric mean**", ...names.map((name) => overMawk(name).toFixed(2))],
      ["Peak MB, while counting addresses", ...names.map((name) => peakOf(name, "Count"))],
      ["Peak MB, in the other jobs at most", ...names.map((name) => peakOf(name, "Sum|Print"))],
    ],
  );
  return { races, overMawk, table };
}
