// One read of awkward gzip input:  node awkward-gzip.js NAME PATH
import fs from "node:fs";
import { createInterface } from "node:readline";
import { createGunzip } from "node:zlib";
import { lines, linesAsync } from "../../dist/index.js";
import { peakMb } from "./peak.js";

const [name, path] = process.argv.slice(2);

async function countOf(iterable) {
  let count = 0;
  for await (const _ of iterable) count++;
  return { count };
}

const JOBS = {
  linesAsync: () => countOf(linesAsync(path)),
  readline: () => countOf(createInterface({ input: fs.createReadStream(path).pipe(createGunzip()) })),
  /** The peak after each 30,000 openings, with no turn of the event loop between them. */
  many() {
    const peaks = [];
    for (let opened = 1; opened <= 90_000; opened++) {
      Array.from(lines(path));
      if (opened % 30_000 === 0) peaks.push(peakMb());
    }
    return { peaks };
  },
};

const started = performance.now();
const result = await JOBS[name]();
console.log(JSON.stringify({ ms: performance.now() - started, ...result }));
