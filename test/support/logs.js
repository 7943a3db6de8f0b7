import fs from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { followLines } from "get-next-line";
import { directory, file } from "./files.js";
import { takeWarnings } from "./warnings.js";

export const codes = async () => (await takeWarnings()).map(({ code }) => code);

const asleep = new Int32Array(new SharedArrayBuffer(4));

/** Blocks until the clock that files get their times from has moved on, by more than `ms`. Its steps are of up to 10 ms. */
export function tick(ms = 0) {
  const probe = file("");
  const now = () => {
    fs.writeFileSync(probe, "tick");
    return fs.statSync(probe).mtimeMs;
  };
  for (const then = now(); now() <= then + ms; ) Atomics.wait(asleep, 0, 0, 1);
  fs.rmSync(probe);
}

/** Returns `value` once the follower would see a new file as later: it allows 2 ms for rounded times. */
export function later(value) {
  tick(2);
  return value;
}

/** Resolves once `object[name]` has been called `count` more times with arguments that pass `test`. */
export function calls(object, name, count, test = () => true) {
  const real = object[name];
  let left = count;
  return new Promise((resolve) => {
    object[name] = (...args) => {
      if (test(...args) && --left === 0) {
        object[name] = real;
        resolve();
      }
      return real(...args);
    };
  });
}

/** Resolves once a follower of `path` has caught up, slept, and woken `count` times. Only that `stat` has no options. */
export const wakes = (path, count = 1) => calls(fs, "statSync", count, (what, how) => what === path && !how);

export function gzip(path, keepsTime = true) {
  const { atimeMs, mtimeMs } = fs.statSync(path);
  fs.writeFileSync(`${path}.gz`, gzipSync(fs.readFileSync(path)));
  if (keepsTime) fs.utimesSync(`${path}.gz`, atimeMs / 1000, Math.floor(mtimeMs) / 1000);
  fs.rmSync(path);
}

/** A log in a directory of its own, with the ways in which logs change. */
export class Log {
  constructor(content, name = "app.log") {
    this.directory = directory();
    this.path = join(this.directory, name);
    if (content !== undefined) this.write(content);
  }

  write(data, suffix = "") {
    fs.appendFileSync(this.path + suffix, data);
    return this;
  }

  /** Makes room for a new `.1`, as logrotate does. */
  shift() {
    for (let number = 9; number >= 1; number--) {
      for (const extension of ["", ".gz"]) {
        const [from, to] = [number, number + 1].map((each) => `${this.path}.${each}${extension}`);
        if (fs.existsSync(from)) fs.renameSync(from, to);
      }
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

  /** Compresses a rotation. gzip keeps its time, and Node's loggers do not. */
  compress(suffix, keepsTime = true) {
    gzip(this.path + suffix, keepsTime);
    return this;
  }

  copy(suffix) {
    fs.writeFileSync(this.path + suffix, fs.readFileSync(this.path));
    return this;
  }

  /** Saves it as a new file, as `sed -i` and editors do. */
  edit(suffix = "", change = (text) => text) {
    const temporary = join(this.directory, "edited");
    fs.writeFileSync(temporary, change(fs.readFileSync(this.path + suffix, "utf8")));
    fs.renameSync(temporary, this.path + suffix);
    return this;
  }

  /** Continues in a copy of its folder, made as by plain `cp`. */
  move() {
    const names = fs.readdirSync(this.directory).sort();
    const files = names.map((name) => [name, fs.readFileSync(join(this.directory, name))]);
    this.directory = directory(Object.fromEntries(files));
    this.path = join(this.directory, basename(this.path));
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
