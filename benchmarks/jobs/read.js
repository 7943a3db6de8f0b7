// One contender reads one input:  node read.js NAME file|pipe|folder|interleaved PATH
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import * as gnl from "../../dist/index.js";
import { peakMb } from "./peak.js";

const [name, layout, path] = process.argv.slice(2);
const require = createRequire(import.meta.url);
const split2 = name === "split2" && require("split2");
const { eachLine } = require("../plain-loop/index.cjs");
const LineByLine = name.startsWith("n-readlines") && require("n-readlines");
const { lineStream } = name === "lineStream" && (await import("../../dist/stream.js"));
const options = JSON.parse(process.env.OPTIONS ?? "{}");

const total = { lines: 0, characters: 0 };

/** The work that every contender does on every line. */
function use(line) {
  total.lines++;
  total.characters += line.length;
}

const stream = (source) => (source === 0 ? process.stdin : fs.createReadStream(source));

function withFd(source, read) {
  const fd = source === 0 ? 0 : fs.openSync(source, "r");
  read(fd);
  if (fd !== 0) fs.closeSync(fd);
}

const WHOLE = {
  getNextLine: (source) =>
    withFd(source, (fd) => {
      for (let line = gnl.getNextLine(fd); line !== null; line = gnl.getNextLine(fd)) use(line);
    }),
  getNextLineBytes: (source) =>
    withFd(source, (fd) => {
      for (let line = gnl.getNextLineBytes(fd); line !== null; line = gnl.getNextLineBytes(fd)) use(line);
    }),
  lines(source) {
    for (const line of gnl.lines(source, options)) use(line);
  },
  "lines with offset"(source) {
    const reader = new gnl.LineReader(source);
    for (const line of reader) if (reader.offset > 0) use(line);
  },
  linesReversed(source) {
    for (const line of gnl.linesReversed(source)) use(line);
  },
  async linesAsync(source) {
    for await (const line of gnl.linesAsync(source)) use(line);
  },
  async lineBatches(source) {
    for await (const batch of gnl.lineBatches(source)) for (const line of batch) use(line);
  },
  async lineStream(source) {
    await once(stream(source).pipe(lineStream()).on("data", use), "end");
  },
  async followLines(source) {
    for await (const line of gnl.followLines(source, { wait: false })) use(line);
  },
  async "followLines with checkpoint"(source) {
    const log = gnl.followLines(source, { wait: false });
    for await (const line of log) if (log.checkpoint !== "") use(line);
  },
  countLines(source) {
    total.lines = gnl.countLines(source);
  },
  "readline events": (source) =>
    once(createInterface({ input: stream(source), crlfDelay: Infinity }).on("line", use), "close"),
  async "readline for await"(source) {
    for await (const line of createInterface({ input: stream(source), crlfDelay: Infinity })) use(line);
  },
  split2: (source) => once(stream(source).pipe(split2()).on("data", use), "end"),
  "n-readlines 64 KiB"(source) {
    const next = STEPPERS[name](source);
    for (let line = next(); line !== null; line = next()) use(line);
  },
  "n-readlines Buffers"(source) {
    const reader = new LineByLine(source, { readChunk: 65536 });
    for (let line = reader.next(); line; line = reader.next()) use(line);
  },
  "readFileSync split"(source) {
    const all = fs.readFileSync(source, "utf8").split("\n");
    all.pop();
    for (const line of all) use(line);
  },
  "plain loop": (source) => withFd(source, (fd) => eachLine(fd, use)),
  "readSync loop": (source) =>
    withFd(source, (fd) => {
      const buffer = Buffer.allocUnsafe(gnl.getBufferSize());
      while (fs.readSync(fd, buffer, 0, buffer.length, null) > 0);
    }),
};

/** For interleaving: each opens a file and returns the function that gives its next line. */
const STEPPERS = {
  getNextLine(file) {
    const fd = fs.openSync(file, "r");
    return () => gnl.getNextLine(fd);
  },
  "n-readlines 64 KiB"(file) {
    const reader = new LineByLine(file, { readChunk: 65536 });
    return () => reader.next()?.toString() ?? null;
  },
};

function interleave(files) {
  let steppers = files.map(STEPPERS[name]);
  while (steppers.length > 0) {
    for (const next of steppers) {
      const line = next();
      if (line === null) steppers = steppers.filter((other) => other !== next);
      else use(line);
    }
  }
}

const files =
  { file: () => [path], pipe: () => [0] }[layout]?.() ?? fs.readdirSync(path).map((file) => `${path}/${file}`);
const started = performance.now();
if (layout === "interleaved") interleave(files);
else for (const file of files) await WHOLE[name](file);
console.log(JSON.stringify({ ms: performance.now() - started, peakMb: peakMb(), ...total }));
