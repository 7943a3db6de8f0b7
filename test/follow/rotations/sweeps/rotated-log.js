// A real log with its writer, its rotator and its operator. It keeps a record of every line that was written.
import fs from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { gzip, Log, tick } from "../../../support/logs.js";

export const HEADER = "id,sum";

const day = (round) => new Date(Date.UTC(2026, 0, round)).toISOString().slice(0, 10);

/**
 * Each scheme names a rotation by its `age` (1 is the newest), its `round` (1 was the first), or its `slot`. Slots count
 * up as far as the number that is kept, and from then on each rotation moves the others down by one.
 */
export const SCHEMES = {
  "app.log.1 is newest": ({ age }) => `app.log.${age}`,
  "app.log.0 is newest": ({ age }) => `app.log.${age - 1}`,
  "app.1.log is newest": ({ age }) => `app.${age}.log`,
  "app.log-20260101": ({ round }) => `app.log-${day(round).replaceAll("-", "")}`,
  "app-2026-01-01.log": ({ round }) => `app-${day(round)}.log`,
  "app.log.1 was first": ({ round }) => `app.log.${round}`,
  "app-1.log was first": ({ round }) => `app-${round}.log`,
  "app-1.log is oldest, as in log4j2": ({ slot }) => `app-${slot}.log`,
};
export const METHODS = ["rename", "copytruncate"];
export const COMPRESSIONS = ["plain", "gzip", "delayed gzip"];

export class RotatedLog extends Log {
  /** Every line so far, in order. All but the headers are unique. */
  written = [];
  /** How many of them came before the present log. */
  liveFrom = 0;
  /** Newest first. `end` is the number of lines that had been written when it was made. */
  #rotations = [];
  #rounds = 0;
  #backups = 0;

  /** `setUp` has `scheme`, `method`, `compression`, `kept`, `hasHeader`, and whether gzip `keepsTime`. */
  constructor(setUp) {
    super("");
    this.setUp = setUp;
    this.#begin();
  }

  addRows(count) {
    const rows = Array.from({ length: count }, (_, at) => `row ${this.written.length + at} ${"secret ".repeat(12)}`);
    this.#add(rows);
    return this;
  }

  rotate() {
    const { scheme, method, compression, kept, keepsTime } = this.setUp;
    tick();
    const isFull = this.#rotations[0]?.slot === kept;
    this.purge(kept - 1);
    if (isFull) for (const rotation of this.#rotations) rotation.slot--;
    const slot = (this.#rotations[0]?.slot ?? 0) + 1;
    const all = [{ round: ++this.#rounds, slot, end: this.written.length, ending: "" }, ...this.#rotations];
    // Oldest first, so that each name is free by the time it is needed.
    for (const [at, rotation] of [...all.entries()].reverse()) {
      const path = join(this.directory, SCHEMES[scheme]({ ...rotation, age: at + 1 }) + rotation.ending);
      if (at === 0 && method === "copytruncate") fs.writeFileSync(path, fs.readFileSync(this.path));
      else if (path !== rotation.path) fs.renameSync(rotation.path ?? this.path, path);
      rotation.path = path;
    }
    fs.writeFileSync(this.path, "");
    this.#rotations = all;
    const due = { gzip: all[0], "delayed gzip": all[1] }[compression];
    if (due?.ending === "") {
      gzip(due.path, keepsTime);
      Object.assign(due, { path: `${due.path}.gz`, ending: ".gz" });
    }
    tick();
    this.#begin();
  }

  /** Deletes all but the newest `kept` rotations. */
  purge(kept) {
    for (const { path } of this.#rotations.splice(kept)) fs.rmSync(path);
  }

  /** As `sed -i` does, in the order of their names, to the rotations that end before line number `line`. */
  scrub(line) {
    const paths = this.#rotations.filter(({ end }) => end < line).map(({ path }) => path);
    for (const path of paths.sort()) {
      tick();
      const text = textOf(path).replaceAll("secret", "***");
      fs.writeFileSync(join(this.directory, "edited"), path.endsWith(".gz") ? gzipSync(text) : text);
      fs.renameSync(join(this.directory, "edited"), path);
    }
  }

  backUp() {
    tick();
    this.copy(`.${day(++this.#backups + 100).replaceAll("-", "")}`);
  }

  /** The lines that the log and its rotations still have. */
  onDisk() {
    return new Set([this, ...this.#rotations].flatMap(({ path }) => textOf(path).split("\n")));
  }

  #begin() {
    this.liveFrom = this.written.length;
    if (this.setUp.hasHeader) this.#add([HEADER]);
  }

  #add(lines) {
    this.written.push(...lines);
    this.write(lines.map((line) => `${line}\n`).join(""));
  }
}

function textOf(path) {
  const bytes = fs.readFileSync(path);
  return String(path.endsWith(".gz") ? gunzipSync(bytes) : bytes);
}
