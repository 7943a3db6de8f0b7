// Throughput against BUFFER_SIZE:  npm run bench -- --help
import fs from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { getBufferSize, setBufferSize } from "../dist/index.js";
import { corpus, MB } from "./support/corpora.js";
import { job, markdown, publish } from "./support/measure.js";

const SIZES = [1, 10, 32, 42, 100, 1000, 9999, 10_000, 65_536, 100_000, 1_000_000, 10_000_000];
const whole = (number) => Math.round(number).toLocaleString("en-US");

const HELP = `Usage: npm run bench -- [--sizes LIST] [FILE]

Times getNextLine at each BUFFER_SIZE, and checks that every size gives the same lines.

  FILE           a regular file to read (default: 20 MB of generated log lines)
  --sizes LIST   the sizes to try, such as 1,32,9999 or 64K,1M
                 (default: $BUFFER_SIZE, else ${SIZES.length} sizes from 1 to 10,000,000)
  -h, --help     show this help`;

function parseSize(text) {
  const [, digits, unit] = /^(\d[\d_]*)([km]?)$/.exec(text.trim().toLowerCase()) ?? [];
  if (digits === undefined) throw new Error(`--sizes takes a list such as 1,32,9999; got "${text}"`);
  setBufferSize(Number(digits.replaceAll("_", "")) * 1024 ** ["", "k", "m"].indexOf(unit));
  return getBufferSize();
}

function sweep(given, list) {
  const sizes = list?.split(",").map(parseSize) ?? (process.env.BUFFER_SIZE?.trim() ? [getBufferSize()] : SIZES);
  // BUFFER_SIZE=1 makes a system call for every byte, so it sets how large the input can be.
  const path = given ? resolve(process.env.INIT_CWD ?? ".", given) : corpus("log", 20 * MB).path;
  const stats = fs.statSync(path);
  if (!stats.isFile()) throw new Error(`${given} is not a regular file, so it cannot be read once for each size`);

  const data = sizes.map((size, index) => {
    process.stderr.write(
      `[${index + 1}/${sizes.length}] BUFFER_SIZE=${size}, about ${whole(stats.size / size)} reads ... `,
    );
    const result = job("sweep-size", [path], { env: { BUFFER_SIZE: String(size) } });
    console.error(`${result.ms.toFixed(1)} ms`);
    return { ...result, mbPerSecond: stats.size / MB / (result.ms / 1000) };
  });
  const odd = data.find(({ digest }) => digest !== data[0].digest);
  if (odd) throw new Error(`BUFFER_SIZE=${odd.size} gave other lines than BUFFER_SIZE=${data[0].size}`);

  const table = markdown(
    ["BUFFER_SIZE", "MB/s", "Lines/s", "Read calls", "Peak MB"],
    data.map(({ size, mbPerSecond, lines, ms, reads, peakMb }) => [
      whole(size),
      mbPerSecond < 100 ? mbPerSecond.toFixed(1) : whole(mbPerSecond),
      ...[lines / (ms / 1000), reads, peakMb].map(whole),
    ]),
  );
  if (given || sizes !== SIZES) console.log(table);
  else publish("sweep", { sweep: table }, [], data);
  console.log(`\n${whole(data[0].lines)} lines${sizes.length > 1 ? ", the same at every size" : ""}.`);
}

try {
  const options = { sizes: { type: "string" }, help: { type: "boolean", short: "h" } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (positionals.length > 1) throw new Error("it reads one file; try --help");
  if (values.help) console.log(HELP);
  else sweep(positionals[0], values.sizes);
} catch (error) {
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
}
