// Everyday jobs as whole processes, beside Node's own ways and the Unix tools:  npm run bench:jobs [-- --against REF]
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import zlib from "node:zlib";
import { requirePrograms } from "../scripts/programs.js";
import { BY_AWKS_RULE, raceColumns, WITH_SEPARATOR } from "./support/column-races.js";
import { corpus, firstLines, gzipped, MB, smallFiles } from "./support/corpora.js";
import { execute, figures, here, markdown, publish, withSpread } from "./support/measure.js";
import { NODES } from "./support/nodes.js";
import { gnl, ours, peer, race, tool } from "./support/race.js";

requirePrograms({ cc: "build-essential", gawk: "gawk", mawk: "mawk", perl: "perl", rg: "ripgrep" });
const [log, access] = ["log", "access"].map((kind) => corpus(kind, 100 * MB).path);
const logGz = gzipped("log", `cat '${log}'`);
// On a memory file system if there is one, so that the disk's speed hides nothing.
const scratch = fs.mkdtempSync(`${fs.existsSync("/dev/shm") ? "/dev/shm" : tmpdir()}/gnl-bench-`);
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));
const [edited, written, flushed, getline] = ["edited", "written.gz", "flushed.gz"]
  .map((name) => `${scratch}/${name}`)
  .concat(here("data/getline"));

execFileSync("cc", ["-O2", here("jobs/getline.c"), "-o", getline]);
const gzip = zlib.createGzip({ flush: zlib.constants.Z_SYNC_FLUSH });
for (const line of fs.readFileSync(firstLines("log", 50_000).path, "utf8").split(/(?<=\n)/)) gzip.write(line);
await fs.promises.writeFile(flushed, gzip.end());

const sumOf = (command) => () => execute(["sh", "-c", `${command} | cksum`]).stdout;
const [three, small, answers] = [firstLines("log", 3).path, smallFiles().path, firstLines("short", 1_000_000).path];
const SUBSTITUTE = "s/status=404/status=410/";
/** An edit of many small files, in a new folder under `parent`. */
function manyFiles(title, parent) {
  const folder = fs.mkdtempSync(`${parent}/configs-`);
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  const paths = Array.from({ length: 5000 }, (_, at) => `${folder}/${at}`);
  function before() {
    for (const [at, path] of paths.entries()) {
      fs.writeFileSync(path, `${fs.readFileSync(`${small}/${at}`)}version=${at % 50 === 0 ? "1.4" : "2.0"}\n`);
    }
    execute(["sync"]);
  }
  return [
    title,
    ours("editLines", "version=1.4", "version=1.5", ...paths),
    { "`sed -i`": tool("sed", "-i", "s/version=1\\.4/version=1.5/", ...paths) },
    { before, outcome: sumOf(`cat ${folder}/*`), rounds: 11 },
  ];
}
const toPipe = { stdin: log, pipeTo: "wc -c" };

/** Each job: its title, our way, its rivals, and the settings of the race. */
const JOBS = [
  [
    "Read 100 MB",
    ours("lines", log),
    { readline: peer("readline", log), "A plain loop": peer("plain loop", log), "C's `getline`": tool(getline, log) },
  ],
  ["Read 3 lines", ours("lines", three), { readline: peer("readline", three) }, { rounds: 31 }],
  [
    "Read 10,000 files of 2 KB",
    ours("lines", small),
    { "`readFileSync().split()`": peer("readFileSync split", small) },
  ],
  [
    "Find 1 line in 1,000, in 200 MB",
    ours("includes", "timeout"),
    {
      readline: peer("readline includes", "timeout"),
      "GNU `grep -F`": tool("grep", "-cF", "timeout"),
      ripgrep: tool("rg", "-cF", "timeout"),
    },
    { stdin: corpus("access").path },
  ],
  ["Count the lines of 200 MB", ours("countLines"), { "`wc -l`": tool("wc", "-l") }, { stdin: corpus("access").path }],
  [
    "Print each line of 100 MB with its length",
    ours("print"),
    { "readline, joining its output": peer("joined writes"), mawk: tool("mawk", "{ print length($0), $0 }") },
    { ...toPipe, rounds: 9 },
  ],
  [
    "Edit 1 line in 10, in 100 MB",
    ours("editLines", "status=404", "status=410", edited),
    { "`sed -i`": tool("sed", "-i", SUBSTITUTE, edited), "`perl -pi`": tool("perl", "-pi", "-e", SUBSTITUTE, edited) },
    { before: () => fs.copyFileSync(access, edited), outcome: sumOf(`cat ${edited}`), rounds: 15 },
  ],
  manyFiles("Edit 1 in 50 of 5,000 small files, on a disk", here("data")),
  manyFiles("Edit 1 in 50 of 5,000 small files, in memory", scratch),
  [
    "Read 100 MB from a `.gz`",
    ours("lines", logGz),
    {
      "readline and `createGunzip`": peer("readline after createGunzip", logGz),
      "`zcat \\| wc -l`": tool("sh", "-c", `zcat '${logGz}' | wc -l`),
    },
    { rounds: 5 },
  ],
  [
    "Write 100 MB to a `.gz`",
    ours("LineWriter", written),
    { "readline and `createGzip`": peer("createGzip", written), "GNU `gzip`": tool("sh", "-c", `gzip > ${written}`) },
    { stdin: log, outcome: sumOf(`zcat ${written}`), rounds: 3 },
  ],
  [
    "`linesAsync`, 50,000 flushed gzip lines",
    ours("linesAsync", flushed),
    { readline: peer("readline after createGunzip", flushed) },
  ],
  ["`gnl`, 100 MB", gnl(), { "`cat`": tool("cat") }, toPipe],
  ["`gnl -n`, 100 MB", gnl("-n"), { "`cat -n`": tool("cat", "-n") }, toPipe],
  ["`gnl -r`, 100 MB", gnl("-r"), { "`tac`": tool("tac") }, toPipe],
  ["A million piped `prompt()` calls", ours("prompt"), {}, { stdin: answers, rounds: 21 }],
];

const { atMost, targets } = figures();
const byNode = NODES.map((runtime) =>
  JOBS.map(([title, way, rivals, settings]) => race(title, { ours: way, ...rivals }, { runtime, ...settings })),
);
const [installed] = byNode;
const overSed = (part) => {
  const results = installed[JOBS.findIndex(([title]) => title.includes(part))];
  return results.ours.ms / results["`sed -i`"].ms;
};
atMost(`editLines of 100 MB over sed -i, ${NODES[0].name}`, overSed("Edit 1 line"), 1.3);
for (const where of ["on a disk", "in memory"]) {
  atMost(`editLines of 5,000 files ${where} over sed -i, ${NODES[0].name}`, overSed(where), 1);
}

const columns = NODES.map((runtime) => raceColumns(runtime, `${scratch}/columns`));
atMost(`field with a separator over mawk, ${NODES[0].name}`, columns[0].overMawk(WITH_SEPARATOR), 1);
atMost(`field by awk's rule over mawk, ${NODES[0].name}`, columns[0].overMawk(BY_AWKS_RULE), 1.15);

const ratio = (results, rival) => results.ours.ms / results[rival].ms;
const jobRatios = JOBS.flatMap(([title, , rivals], at) =>
  Object.keys(rivals).map((rival) => ({ title, rival, byNode: byNode.map((all) => ratio(all[at], rival)) })),
);
const columnRatios = columns[0].races.map(({ title }, at) => ({
  title: `${title}, in 100 MB`,
  rival: "mawk",
  byNode: columns.map(({ races }) => races[at].results[WITH_SEPARATOR].ms / races[at].results.mawk.ms),
}));
const rows = JOBS.flatMap(([title, , rivals], at) => {
  const cells = Object.keys(rivals).map((name) => [name, ...byNode.map((all) => ratio(all[at], name).toFixed(2))]);
  return (cells.length > 0 ? cells : [["", "", ""]]).map((row, index) => [
    ...(index === 0 ? [title, ...byNode.map((all) => withSpread(all[at].ours))] : ["", "", ""]),
    ...row,
  ]);
});
const names = NODES.map(({ name }) => name);
const header = ["Job", ...names, "Rival", ...names.map((name) => `Ours ÷ rival, ${name.slice(5)}`)];
const tables = { jobs: markdown(header, rows), columns: columns.map(({ table }) => table).join("\n\n") };
publish("jobs", tables, targets, { runtimes: names, ratios: [...columnRatios, ...jobRatios] });
