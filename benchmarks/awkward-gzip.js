// Many small gzip files, and one that was flushed after each line:  npm run bench:gzip
import assert from "node:assert/strict";
import fs from "node:fs";
import zlib from "node:zlib";
import { firstLines } from "./support/corpora.js";
import { alternate, figures, here, job, publish } from "./support/measure.js";
import { NODES } from "./support/nodes.js";

const log = firstLines("log", 50_000);
const logLines = fs.readFileSync(log.path, "utf8").split(/(?<=\n)/);
const [small, flushed] = [here("data/small.gz"), here("data/flushed.gz")];
fs.writeFileSync(small, zlib.gzipSync(logLines.slice(0, 20).join("")));
const gzip = zlib.createGzip({ flush: zlib.constants.Z_SYNC_FLUSH });
for (const line of logLines) gzip.write(line);
await fs.promises.writeFile(flushed, gzip.end());

const { atMost, table, targets } = figures();
for (const { name, node } of [NODES.at(-1), NODES[0]]) {
  const run = (...args) => job("awkward-gzip", args, { node: node() });
  const { peaks } = run("many", small);
  atMost(`Peak RSS for 30,000 small .gz files in one loop, ${name}`, peaks[0], 200, " MB");
  atMost(`Peak RSS for 90,000 over that for 60,000, ${name}`, peaks[2] / peaks[1], 1.1);

  const readWith = (reader) => () => {
    const result = run(reader, flushed);
    assert.equal(result.count, log.lines);
    return result;
  };
  const { ours, theirs } = alternate({ ours: readWith("linesAsync"), theirs: readWith("readline") });
  atMost(`linesAsync over readline, gzip flushed after each of 50,000 lines, ${name}`, ours.ms / theirs.ms, 2);
}
publish("awkward-gzip", { awkward: table() }, targets);
