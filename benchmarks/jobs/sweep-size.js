// Reads one file with getNextLine at the BUFFER_SIZE of the environment:  node sweep-size.js FILE
import { createHash } from "node:crypto";
import fs from "node:fs";
import { getBufferSize, getLastError, getNextLine } from "../../dist/index.js";
import { median } from "../support/measure.js";
import { peakMb } from "./peak.cjs";

const ENOUGH_MS = 2000;

function pass(use) {
  const fd = fs.openSync(process.argv[2], "r");
  for (let line = getNextLine(fd); line !== null; line = getNextLine(fd)) use(line);
  if (getLastError()) throw getLastError();
  fs.closeSync(fd);
}

const times = [];
let characters = 0;
const addLength = (line) => {
  characters += line.length;
};
for (const deadline = performance.now() + ENOUGH_MS; performance.now() < deadline; ) {
  const started = performance.now();
  pass(addLength);
  times.push(performance.now() - started);
}
const result = { size: getBufferSize(), ms: median(times), peakMb: peakMb(), characters, lines: 0, reads: 0 };

// One more pass, untimed, counts the reads and hashes the lines.
const { readSync } = fs;
fs.readSync = (fd, buffer, offset, length, position) => {
  result.reads++;
  return readSync(fd, buffer, offset, length, position);
};
const hash = createHash("sha256");
pass((line) => hash.update(`${++result.lines}:${line}`));
console.log(JSON.stringify({ ...result, digest: hash.digest("hex") }));
