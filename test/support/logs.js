import fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { followLines } from "get-next-line";
import { directory } from "./files.js";

/** A log in a directory of its own, with the ways in which logs change. */
export class Log {
  constructor(content) {
    this.directory = directory();
    this.path = join(this.directory, "app.log");
    if (content !== undefined) this.write(content);
  }

  write(data, suffix = "") {
    fs.appendFileSync(this.path + suffix, data);
    return this;
  }

  /** Makes room for a new `.1`, as logrotate does. */
  shift() {
    for (let number = 9; number >= 1; number--) {
      if (fs.existsSync(`${this.path}.${number}`))
        fs.renameSync(`${this.path}.${number}`, `${this.path}.${number + 1}`);
    }
    return this;
  }

  /** Renames it, and makes an empty one. */
  rotate(suffix) {
    if (suffix === undefined) this.shift();
    fs.renameSync(this.path, this.path + (suffix ?? ".1"));
    return this.write("");
  }

  copyTruncate() {
    fs.writeFileSync(`${this.shift().path}.1`, fs.readFileSync(this.path));
    fs.truncateSync(this.path);
    return this;
  }

  /** Compresses a rotation, and keeps its time as gzip does. */
  compress(suffix) {
    const path = this.path + suffix;
    const { atimeMs, mtimeMs } = fs.statSync(path);
    fs.writeFileSync(`${path}.gz`, gzipSync(fs.readFileSync(path)));
    fs.utimesSync(`${path}.gz`, atimeMs / 1000, Math.floor(mtimeMs) / 1000);
    fs.rmSync(path);
    return this;
  }

  /** As a cron job: the lines since the last call, by a new follower. */
  async news(options) {
    const follower = followLines(this.path, { ...options, checkpoint: this.checkpoint, wait: false });
    const all = [];
    for await (const line of follower) all.push(line);
    this.checkpoint = follower.checkpoint;
    return all;
  }
}

export async function take(iterator, count) {
  const all = [];
  while (all.length < count) all.push((await iterator.next()).value);
  return all;
}
