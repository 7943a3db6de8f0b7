// Times getNextLine at the BUFFER_SIZE of the environment:  node sweep-size.js FILE FILE_SIZE DEADLINE
// Each line of output is a complete result that replaces the one before, so the job can be killed at any time.
import fs from "node:fs";
import { MB } from "../support/corpora.js";
import { median } from "../support/measure.js";
import { checkLines, readStart } from "../sweep/line-check.js";
import { timeBareReads, timeGetNextLine, withLines } from "../sweep/passes.js";

const path = process.argv[2];
const [fileSize, deadline] = process.argv.slice(3).map(Number);

/** The amounts of input to try. The check holds the input as one string, so the largest is far below V8's limit. */
const STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100].map((megabytes) => megabytes * MB);
const MOST_PASSES = 100;

/** This process's CPU time over its wall-clock time. It falls well below 1 on a busy machine. */
function cpuShare() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 / performance.now();
}

/** Checks the lines of the file's first `bytes` bytes, and returns a function that times one more pass over them. */
function prepare(bytes) {
  const stored = readStart(path, bytes);
  const lines = withLines(path, bytes, (nextLine) => checkLines(stored, nextLine));
  const megabytes = bytes / MB;
  const times = [];
  const bareTimes = [];
  return () => {
    const { ms, reads } = timeGetNextLine(path, bytes);
    times.push(ms);
    bareTimes.push(timeBareReads(path, bytes));
    const result = {
      mbPerSecond: (1000 * megabytes) / median(times),
      bareMbPerSecond: (1000 * megabytes) / median(bareTimes),
      readsPerMb: reads / megabytes,
      bytesRead: bytes,
      lines,
      passes: times.length,
      cpuShare: cpuShare(),
    };
    fs.writeSync(1, `${JSON.stringify(result)}\n`);
  };
}

// A last step that would leave out less than a tenth of the file takes all of it.
const amounts = [...new Set(STEPS.map((step) => (step > 0.9 * fileSize ? fileSize : step)))];

// The input grows while the next amount should take under half of the time left. This also warms up the compiler.
let timePass;
for (const [index, bytes] of amounts.entries()) {
  const started = performance.now();
  timePass = prepare(bytes);
  timePass();
  const nextMs = ((performance.now() - started) * (amounts[index + 1] ?? 0)) / bytes;
  if (nextMs > (deadline - Date.now()) / 2) break;
}
for (let passes = 1; passes < MOST_PASSES && Date.now() < deadline; passes++) timePass();
