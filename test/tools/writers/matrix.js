// Follows each real writer in five ways, and puts the table in the manual:  npm run test:writers [-- PART_OF_A_NAME]
// With GNL set to the path of another gnl.js, it tests that one, and only prints the table.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { fetchRuntime } from "../../../scripts/fetch-runtime.js";
import { SET_UPS } from "./set-ups.js";

const GNL = process.env.GNL ?? fileURLToPath(new URL("../../../dist/gnl.js", import.meta.url));
const MANUAL = new URL("../../../docs/following.md", import.meta.url);
const AT_ONCE = 4;
const PATIENCE_MS = 10_000;

const lineOf = (number) => `${number} ${"abcdefghij"[number % 10].repeat(80)}`;

async function until(isDone) {
  for (const end = Date.now() + PATIENCE_MS; !isDone() && Date.now() < end; ) await setTimeout(20);
}

/** One set-up in a folder of its own, with numbered lines, and the runs of `gnl -f --checkpoint` that follow it. */
class Trial {
  root = fs.mkdtempSync(join(tmpdir(), "gnl-writers-"));
  written = 0;
  /** What each run of the follower printed. */
  outputs = [];
  stderr = "";

  constructor(setUp) {
    const folder = join(this.root, "logs");
    fs.mkdirSync(folder);
    this.setUp = setUp;
    this.path = join(folder, setUp.log ?? "app.log");
    this.writer = setUp.start(folder);
  }

  async write(count) {
    for (let line = 0; line < count; line++) await setTimeout(8, await this.writer.write(lineOf(this.written++)));
  }

  /** The number of the live file's first line. */
  get first() {
    try {
      return /\d+/.exec(fs.readFileSync(this.path, "latin1"))?.[0];
    } catch {
      return undefined;
    }
  }

  /** Files of odd rounds are left shorter than the KiB that a file is known by, where the writer allows it. */
  async rotate(times) {
    for (let round = 0; round < times; round++) {
      const { first } = this;
      if (this.writer.rotate) {
        await this.write(round % 2 ? 2 : 20);
        await this.writer.rotate(() => this.write(1));
      }
      do await this.write(1);
      while (this.first === undefined || this.first === first);
      await this.write(2);
    }
  }

  async follow() {
    const { rotations, needsZstd } = this.setUp;
    const args = [GNL, "-f", "--checkpoint", join(this.root, "seen"), this.path];
    this.follower = spawn(
      needsZstd ? nodeWithZstd : process.execPath,
      rotations ? [...args, "--rotations", rotations] : args,
    );
    this.closed = once(this.follower, "close");
    const run = this.outputs.push("") - 1;
    this.follower.stdout.on("data", (text) => {
      this.outputs[run] += text;
    });
    this.follower.stderr.on("data", (text) => {
      this.stderr += text;
    });
    await this.catchUp();
  }

  async catchUp() {
    await this.write(1);
    await until(() => this.outputs.at(-1).includes(`${lineOf(this.written - 1)}\n`) || this.follower.exitCode !== null);
  }

  async end(signal) {
    this.follower?.kill(signal);
    await this.closed;
  }
}

const stoppedOver = (rotations) => async (trial) => {
  await trial.end("SIGTERM");
  await trial.rotate(rotations);
  await trial.follow();
};

const WAYS = {
  Live: (trial) => trial.rotate(3),
  async "Paused for 3"(trial) {
    trial.follower.kill("SIGSTOP");
    await trial.rotate(3);
    trial.follower.kill("SIGCONT");
  },
  "Away for 1": stoppedOver(1),
  "Away for 2": stoppedOver(2),
  async Killed(trial) {
    await until(() => fs.existsSync(join(trial.root, "seen")));
    await trial.rotate(1);
    await trial.end("SIGKILL");
    await trial.rotate(1);
    await trial.follow();
  },
};

/** Lines from `first` on are owed, once and in order. After `kill -9`, those since the last save may come again. */
function judge({ outputs, written, stderr }, first, mayRepeat) {
  const runs = outputs.map((output) => output.split("\n").slice(0, -1));
  const isRight = (line, at, all) => {
    const number = Number.parseInt(line, 10);
    return line === lineOf(number) && number > (at > 0 ? Number.parseInt(all[at - 1], 10) : first - 1);
  };
  if (!(mayRepeat ? runs : [runs.flat()]).every((lines) => lines.every(isRight))) return "WRONG LINE";
  const hasWarned = stderr.includes("GNL_LOG_GAP");
  if (new Set(runs.flat()).size < written - first) return hasWarned ? "lost, warned" : "SILENT LOSS";
  return hasWarned ? "all, warned" : "all";
}

async function run(name, way) {
  const trial = new Trial(SET_UPS[name]);
  try {
    // Two rotations that are not owed lie there from the start.
    await trial.write(1);
    await until(() => trial.first !== undefined);
    await trial.rotate(2);
    await setTimeout(100);
    const first = Number(trial.first);
    await trial.follow();
    await WAYS[way](trial);
    await trial.catchUp();
    await trial.end("SIGTERM");
    const result = judge(trial, first, way === "Killed");
    if (result !== "all") console.error(`${name}, ${way}: ${result}\n${trial.stderr}`);
    return result;
  } finally {
    await trial.end("SIGKILL");
    await trial.writer.stop();
    fs.rmSync(trial.root, { recursive: true });
  }
}

const names = Object.keys(SET_UPS).filter((name) => name.includes(process.argv[2] ?? ""));
const nodeWithZstd = names.some((name) => SET_UPS[name].needsZstd) && (await fetchRuntime("node26"));
const ways = Object.keys(WAYS);
const cells = names.flatMap((name) => ways.map((way) => ({ name, way })));
const queue = cells.values();
await Promise.all(
  Array.from({ length: AT_ONCE }, async () => {
    for (const cell of queue) cell.result = await run(cell.name, cell.way);
  }),
);

const count = (pattern, among = cells) => among.filter(({ result }) => pattern.test(result)).length;
const plain = cells.filter(({ name }) => SET_UPS[name].rotations === undefined);
const row = (texts) => `| ${texts.join(" | ")} |`;
const resultsOf = (name) => cells.filter((cell) => cell.name === name).map(({ result }) => result);
const isFlawless = (name) => resultsOf(name).every((result) => result === "all");
const report = [
  `These gave all lines in each of the ${ways.length} cases:`,
  "",
  ...names.filter(isFlawless).map((name) => `- ${name}`),
  "",
  row(["Other writers", ...ways]),
  row(["---", ...ways.map(() => "---")]),
  ...names.filter((name) => !isFlawless(name)).map((name) => row([name, ...resultsOf(name)])),
  "",
  `Of ${cells.length} runs, ${count(/WRONG/)} gave a wrong line and ${count(/SILENT/)} lost lines with no warning. ` +
    `Of the ${plain.length} without the option \`rotations\`, ${count(/^all/, plain)} lost nothing.`,
].join("\n");
console.log(report);
if (count(/WRONG|SILENT/) > 0 || count(/^all/, plain) < 0.9 * plain.length) process.exitCode = 1;
if (process.argv[2] === undefined && process.env.GNL === undefined) {
  const table = /(?<=<!-- writers: begin -->\n).*(?=<!-- writers: end -->)/s;
  fs.writeFileSync(MANUAL, fs.readFileSync(MANUAL, "utf8").replace(table, `${report}\n`));
}
