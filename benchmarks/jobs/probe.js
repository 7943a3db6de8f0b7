// One measurement of memory or latency:  node --expose-gc probe.js NAME [ARGUMENT]
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import * as gnl from "../../dist/index.js";
import { peakMb } from "./peak.cjs";

const [name, argument] = process.argv.slice(2);
const rssMb = () => process.memoryUsage.rss() / 1e6;

async function collectGarbage() {
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await setTimeout(50);
  }
}

/** Another probe, as a child whose standard input this one holds. */
function child(probe) {
  const { stdin, stdout } = spawn(process.execPath, [process.argv[1], probe], { stdio: ["pipe", "pipe", "inherit"] });
  return { stdin, reply: async () => String((await once(stdout, "data"))[0]) };
}

const PROBES = {
  async "huge line"() {
    const fd = fs.openSync(argument, "r");
    const before = rssMb();
    // In a function of its own, so that no register keeps the line alive.
    (() => gnl.getNextLine(fd).length)();
    await collectGarbage();
    return { keptMb: rssMb() - before };
  },
  stream() {
    let lines = 0;
    while (gnl.getNextLine(0) !== null) lines++;
    return { lines };
  },
  "many open"() {
    const fds = Array.from({ length: 1000 }, (_, index) => fs.openSync(`${argument}/${index}`, "r"));
    return { lines: fds.filter((fd) => gnl.getNextLine(fd) !== null).length };
  },
  endless() {
    gnl.getNextLine(fs.openSync("/dev/zero", "r"));
    return { code: gnl.getLastError().code };
  },
  async "keep some"() {
    const kept = [];
    let index = 0;
    for (const line of gnl.lines(argument)) if (index++ % 1000 === 0) kept.push(line);
    await collectGarbage();
    return { heapMb: process.memoryUsage().heapUsed / 1e6, kept: kept.length };
  },
  write() {
    console.log("");
    const out = new gnl.LineWriter(1);
    const line = "x".repeat(99);
    for (let written = 0; written < Number(argument); written += 100) out.writeLine(line);
    fs.writeSync(2, JSON.stringify({ peakMb: peakMb() }));
    process.exit();
  },
  echo() {
    void process.stdin.isTTY;
    const [cpuBefore, started] = [process.cpuUsage(), performance.now()];
    for (let line = "ready\n"; line !== null; line = gnl.getNextLine(0)) fs.writeSync(1, line);
    const { user, system } = process.cpuUsage(cpuBefore);
    return { cpuPercent: (user + system) / 10 / (performance.now() - started) };
  },
  async idle() {
    const { stdin, reply } = child("echo");
    await reply();
    await setTimeout(5000);
    stdin.end();
    return JSON.parse(await reply());
  },
  async "round trips"() {
    const { stdin, reply } = child("echo");
    await reply();
    const started = performance.now();
    for (let trip = 0; trip < 1000; trip++) {
      stdin.write("ping\n");
      await reply();
    }
    const ms = performance.now() - started;
    stdin.end();
    return { ms };
  },
  tail() {
    let taken = 0;
    for (const _ of gnl.linesReversed(argument)) if (++taken === 10) break;
    return { taken };
  },
};

const started = performance.now();
const result = await PROBES[name]();
console.log(JSON.stringify({ ms: performance.now() - started, peakMb: peakMb(), ...result }));
