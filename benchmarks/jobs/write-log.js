// Numbers lines into a log, in writes that end in mid-line, and rotates it by renaming:  node write-log.js PATH LINES ROTATIONS
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";

const [path, lines, rotations] = process.argv.slice(2).map((text, at) => (at === 0 ? text : Number(text)));
const WRITES = 20;

for (let file = 0, next = 0; file <= rotations; file++) {
  const last = Math.round((lines * (file + 1)) / (rotations + 1));
  const content = Buffer.from(Array.from({ length: last - next }, (_, at) => `${next + at} é ${next + at}\n`).join(""));
  next = last;
  const fd = fs.openSync(path, "a");
  const size = Math.ceil(content.length / WRITES);
  for (let at = 0; at < content.length; at += size) {
    // As with logrotate, the writer is still on the old file for a moment after it is renamed.
    if (at + size >= content.length && file < rotations) {
      for (let number = file; number >= 1; number--) fs.renameSync(`${path}.${number}`, `${path}.${number + 1}`);
      fs.renameSync(path, `${path}.1`);
      fs.writeFileSync(path, "");
    }
    await setTimeout(10);
    fs.writeSync(fd, content.subarray(at, at + size));
  }
  fs.closeSync(fd);
}
