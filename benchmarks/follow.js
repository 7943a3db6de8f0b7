// Following a log: a soak, latency and idle cost:  npm run bench:follow
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { followLines } from "../dist/index.js";
import { corpus, MB } from "./support/corpora.js";
import { alternate, cleanEnv, figures, here, median, publish } from "./support/measure.js";
import { ours, run } from "./support/race.js";

const [LINES, ROTATIONS, KILLS] = [1_000_000, 100, 20];
const directory = here("data/follow");
fs.rmSync(directory, { recursive: true, force: true });
fs.mkdirSync(directory, { recursive: true });
const start = (args, stdout = "inherit") =>
  spawn(process.execPath, args, { cwd: directory, env: cleanEnv, stdio: ["ignore", stdout, "inherit"] });

async function soak() {
  fs.writeFileSync(`${directory}/app.log`, "");
  const outputs = [];
  const follow = (...flags) => {
    outputs.push(`${directory}/out-${outputs.length}`);
    return start(
      [here("../dist/gnl.js"), ...flags, "--checkpoint", "seen", "app.log"],
      fs.openSync(outputs.at(-1), "w"),
    );
  };
  // A first run fixes the place from which lines are owed.
  await once(follow(), "exit");
  const written = once(start([here("jobs/write-log.js"), "app.log", LINES, ROTATIONS]), "exit");
  for (let kill = 0; kill < KILLS; kill++) {
    const follower = follow("-f");
    await setTimeout(300 + ((kill * 701) % 1500));
    follower.kill("SIGKILL");
    assert.deepEqual(await once(follower, "exit"), [null, "SIGKILL"]);
  }
  assert.deepEqual(await written, [0, null]);
  await once(follow(), "exit");

  const seen = new Uint8Array(LINES);
  let torn = 0;
  for (const line of outputs.flatMap((path) => fs.readFileSync(path, "utf8").match(/.*\n|.+/g) ?? [])) {
    const match = /^(\d+) é \1\n$/.exec(line);
    if (match) seen[match[1]] = 1;
    else torn++;
  }
  return torn + seen.filter((count) => count === 0).length;
}

async function latency() {
  const follower = followLines(`${directory}/ticks.log`, { last: 0 });
  const delays = [];
  start([here("jobs/write-ticks.js"), "ticks.log", 200]);
  for await (const line of follower)
    if (delays.push(Number(process.hrtime.bigint() - BigInt(line)) / 1e6) === 200) break;
  return median(delays);
}

async function idlePercent(log) {
  const follower = followLines(`${directory}/${log}`, { last: 0 });
  follower.next();
  await setTimeout(2000);
  const [before, started] = [process.cpuUsage(), performance.now()];
  await setTimeout(20_000);
  const { user, system } = process.cpuUsage(before);
  await follower.return();
  return (user + system) / 10 / (performance.now() - started);
}

const { atMost, table, targets } = figures();
fs.writeFileSync(`${directory}/ticks.log`, "");
fs.writeFileSync(`${directory}/app.log`, "a line\n");
atMost("CPU of an idle follower", await idlePercent("app.log"), 0.5, "%");
fs.mkdirSync(`${directory}/many`);
for (let number = 1; number <= 20_000; number++) fs.writeFileSync(`${directory}/many/app.log.${number}`, `${number}\n`);
fs.writeFileSync(`${directory}/many/app.log`, "");
atMost("The same, of an empty log beside 20,000 rotations", await idlePercent("many/app.log"), 2, "%");
atMost("From another process's write to the line, median of 200", await latency(), 10, " ms");
const asking = (size) => () =>
  run(ours("followLines with checkpoint", corpus("log", size * MB).path), { fromRequire: true });
const { usual, tenfold } = alternate({ usual: asking(4), tenfold: asking(40) }, 3);
atMost("Time with `checkpoint` read after every line, 40 MB over 4 MB", tenfold.ms / usual.ms, 11);
const faults = await soak();
atMost(`Lines missing or torn, of a million through ${ROTATIONS} rotations and ${KILLS} \`kill -9\``, faults, 0, "");
fs.rmSync(directory, { recursive: true });
publish("follow", { follow: table() }, targets);
if (faults > 0) process.exitCode = 1;
