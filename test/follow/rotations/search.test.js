// Edits, copies, strangers and deletions: each line of the log comes once, no other does, and no gap is silent.
import fs from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { followLines } from "get-next-line";
import { codes, Log, later, take } from "../../support/logs.js";

const GAP = ["GNL_LOG_GAP"];
const BEGINNINGS = { empty: [], short: ["first"], long: ["first", "x".repeat(3000)] };
const shout = (text) => text.toUpperCase();

function remove(log, ...suffixes) {
  for (const suffix of suffixes) fs.rmSync(log.path + suffix);
  return log;
}

function unzip(log, suffix) {
  return log.write(gunzipSync(fs.readFileSync(`${log.path}${suffix}.gz`)), suffix);
}

/** A log with three old rotations, which is changed once its beginning has been read. "last" is written after that. */
const CASES = {
  "an edit of an old rotation": { change: (log) => log.edit(".3", shout), lines: [] },
  "an edit of every old rotation, and a rotation": {
    change: (log) => log.edit(".1", shout).edit(".2", shout).edit(".3", shout).write("a\n").rotate(),
    lines: ["a"],
  },
  "an edit of the latest rotation, which may as well be a new one": {
    from: ["empty"],
    change: (log) => log.edit(".1", shout),
    lines: [],
    warnings: GAP,
  },
  "an old rotation is unzipped, and a rotation": {
    before: (log) => log.compress(".2"),
    change: (log) => unzip(log, ".2").write("a\n").rotate(),
    lines: ["a"],
  },
  "an old rotation is unzipped, and rotations that leave it behind": {
    before: (log) => log.compress(".1").compress(".2").compress(".3"),
    async change(log) {
      later(unzip(log, ".2"));
      for (const line of ["a", "b", "c"]) {
        fs.renameSync(`${log.path}.2`, join(log.directory, "aside"));
        log.write(`${line}\n`).rotate().compress(".1");
        fs.renameSync(join(log.directory, "aside"), `${log.path}.2`);
      }
      fs.chmodSync(`${later(log).path}.2.gz`, 0o644);
    },
    lines: ["a", "b", "c"],
  },
  "two rotations, and a copy of the folder": {
    isStopped: true,
    change: (log) => log.write("a\n").rotate().write("b\n").rotate().move(),
    lines: ["a", "b"],
  },
  "another process's log appears, and a rotation": {
    change: (log) => log.write("a\n").write("no\n", ".8081").rotate().write("no\n", ".8082").write("b\n").rotate(),
    lines: ["a", "b"],
  },
  "a rotation beside another process's log alone": {
    before: (log) => remove(log, ".1", ".2", ".3").write("no\n", ".8081"),
    change: (log) => log.write("no\n", ".8080").write("no\n", ".8081").write("a\n").copyTruncate(),
    lines: ["a"],
  },
  "the first rotation of all, and another process's log appears": {
    before: (log) => remove(log, ".1", ".2", ".3"),
    change: async (log) => later(log.write("a\n").rotate()).write("no\n", ".8081"),
    lines: ["a"],
  },
  "a dated backup": { change: (log) => log.write("a\n").copy(".20261221").write("b\n"), lines: ["a", "b"] },
  "a dated backup, and a rotation": {
    change: (log) => log.write("a\n").copy(".20261221").rotate().write("b\n").rotate(),
    lines: ["a", "b"],
  },
  "a dated backup, and a copy and truncation": {
    from: ["short", "long"],
    change: (log) => log.write("a\n").copy(".20261221").write("b\n").copyTruncate(),
    lines: ["a", "b"],
  },
  "a backup whose date is after the rotation's": {
    change: async (log) => later(log.write("a\n").copy("-20261221")).write("b\n").rotate("-20261220"),
    lines: ["a", "b"],
  },
  renamecopy: {
    change: (log) => remove(log.write("a\n").shift().copy(".1").rotate(".tmp"), ".tmp"),
    lines: ["a"],
  },
  "half of renamecopy": { change: (log) => log.write("a\n").shift().copy(".1").rotate(".tmp"), lines: ["a"] },
  "half of a rotation": { change: (log) => log.write("a\n").shift(), from: ["short", "long"], lines: ["a"] },
  "a save in an editor": { from: ["short", "long"], change: (log) => log.write("a\n").edit(), lines: ["a"] },
  "a save in an editor, more lines and a rotation": {
    from: ["short", "long"],
    change: (log) => log.edit().write("a\n").rotate(),
    lines: ["a"],
  },
  "a save in an editor that keeps the old file": {
    from: ["short", "long"],
    change: (log) =>
      log
        .write("a\n")
        .rotate("~")
        .write(fs.readFileSync(`${log.path}~`)),
    lines: ["a"],
  },
  "a rotation is compressed once it has been read": {
    from: ["short", "long"],
    change: (log) => log.rotate().compress(".1", false),
    lines: [],
  },
  "a rotation that is still being compressed": {
    change: (log) => log.write("a\n").rotate().write("b\n").rotate().write(gzipSync("b\n").subarray(0, 12), ".1.gz"),
    lines: ["a", "b"],
  },
  "a later rotation is deleted": {
    change: (log) => remove(log.write("a\n").rotate().write("lost\n").rotate().write("b\n").rotate(), ".2"),
    lines: ["a", "b"],
    warnings: GAP,
  },
  "the latest rotation is deleted": {
    change: (log) => remove(log.write("a\n").rotate().write("lost\n").rotate(), ".1"),
    lines: ["a"],
    warnings: GAP,
  },
  "its file is deleted": {
    isStopped: true,
    change: (log) => remove(log.write("lost\n").rotate().write("a\n").rotate(), ".2"),
    lines: ["a"],
    warnings: GAP,
  },
  "more rotations than are kept": {
    isStopped: true,
    from: ["short", "long"],
    async change(log) {
      for (const line of ["lost", "a", "b"]) later(log).write(`${line}\n`).rotate();
      remove(log, ".3", ".4", ".5", ".6");
    },
    lines: ["a", "b"],
    warnings: GAP,
  },
  "an edit of every rotation, and a truncation": {
    from: ["short", "long"],
    async change(log) {
      for (const suffix of [".1", ".2", ".3"]) later(log).edit(suffix, shout);
      fs.truncateSync(log.path);
    },
    lines: [],
    warnings: GAP,
  },
  "a copy that was made before the position, and a truncation": {
    from: ["long"],
    change: (log) => fs.truncateSync(log.shift().write("first\n", ".1").path),
    lines: [],
    warnings: GAP,
  },
  "a change from numbers to dates": {
    change: (log) => log.write("a\n").rotate().write("lost\n").rotate("-20261221"),
    from: ["short", "long"],
    lines: ["a"],
    warnings: GAP,
  },
  "logrotate has set aside a log that the writer made in mid-rotation": {
    change: (log) => log.write("a\n").rotate().write("lost\n").rotate("-2026122106.backup"),
    lines: ["a"],
    warnings: GAP,
  },
  "rotations named for weekdays": {
    change: (log) => log.write("a\n").rotate(".Mon").write("lost\n").rotate(".Tue"),
    lines: ["a"],
    warnings: GAP,
  },
};

describe("each line comes once, and no other", () => {
  for (const [title, { from, before, change, lines, warnings = [], isStopped }] of Object.entries(CASES)) {
    for (const beginning of from ?? Object.keys(BEGINNINGS)) {
      it(`after ${title}, from a file that is ${beginning}`, async () => {
        const log = new Log().write("old 3\n", ".3").write("old 2\n", ".2").write("old 1\n", ".1");
        const first = BEGINNINGS[beginning];
        before?.(log);
        log.write(first.map((line) => `${line}\n`).join(""));
        const follower = followLines(log.path);
        expect([await take(follower, first.length), await log.news()]).to.eql([first, first]);
        await change(later(log));
        log.write("last\n");
        const expected = [...lines, "last"];
        expect([await log.news(), await log.news(), await codes()], "resumed").to.eql([expected, [], warnings]);
        if (!isStopped) expect([await take(follower, expected.length), await codes()]).to.eql([expected, warnings]);
        await follower.return();
      });
    }
  }

  it("though another file begins with the same header", async () => {
    for (const [stranger, isKept] of [
      ["orders-eu.csv", true],
      ["orders-eu.csv", false],
      ["orders2.csv", false],
    ]) {
      const log = new Log("id,total\n", "orders.csv");
      fs.writeFileSync(join(log.directory, stranger), "id,total\nno\n");
      await log.news();
      log.write("1,5\n").rotate().compress(".1").write("key,sum\n");
      if (!isKept) remove(log, ".1.gz");
      expect([await log.news(), await codes()]).to.eql(isKept ? [["1,5", "key,sum"], []] : [["key,sum"], GAP]);
    }
  });

  it("though another file begins with the same header of over a KiB", async () => {
    const header = `${"column,".repeat(200)}\n`;
    const log = new Log(header, "orders.csv");
    fs.writeFileSync(join(log.directory, "orders-eu.csv"), `${header}no\n`);
    await log.news();
    fs.writeFileSync(log.path, "a\n");
    expect([await log.news(), await codes()]).to.eql([["a"], GAP]);
  });

  it("though every rotation begins with the same header, and some have no more", async () => {
    for (const rotate of [(log) => log.rotate(), (log) => log.rotate().compress(".1")]) {
      const log = new Log("id\nold\n");
      rotate(rotate(log).write("id\n")).write("id\n");
      await log.news();
      rotate(later(rotate(later(log.write("1\n"))).write("id\n"))).write("id\n2\n");
      expect([await log.news(), await codes()]).to.eql([["1", "id", "id", "2"], []]);
    }
  });

  it("though each rotation is just like the last", async () => {
    const lines = ["x".repeat(2000), "done"];
    const log = new Log(`${lines.join("\n")}\n`);
    await log.news();
    later(log)
      .rotate()
      .write(`${lines.join("\n")}\n`);
    expect([await log.news(), await codes()]).to.eql([lines, []]);
  });

  it("with a warning, if the file that was empty is gone, or may have been copied to an unusual name", async () => {
    const gone = new Log("");
    await gone.news();
    remove(gone.write("lost\n").rotate().write("a\n").rotate().write("b\n"), ".2");
    expect([await gone.news(), await codes()]).to.eql([["a", "b"], GAP]);
    const log = new Log("");
    await log.news();
    fs.writeFileSync(join(log.directory, "app1.log"), "another log, or this one's first lines\n");
    expect([await log.write("a\n").news(), await log.news(), await codes()]).to.eql([["a"], [], GAP]);
  });

  it("when a file with no rows is copied and truncated, and then renamed", async () => {
    for (const header of ["", "id\n"]) {
      const log = new Log(header).write(`${header}old\n`, ".1");
      await log.news();
      later(log).write("a\n").copyTruncate().write(`${header}b\n`).rotate().write(`${header}c\n`);
      expect([await log.news(), await codes()]).to.eql([`a\n${header}b\n${header}c`.split("\n"), []]);
    }
  });

  it("with a warning, if the file that was empty has been deleted", async () => {
    const log = new Log("").write("old\n", ".1");
    await log.news();
    later(remove(log.write("lost\n"), ""));
    expect([await log.write("a\n").news(), await codes()]).to.eql([["a"], GAP]);
  });

  it("with a warning, if the times of its first rotations do not show which way their numbers run", async () => {
    const log = new Log(`first\n${"x".repeat(3000)}\n`);
    await log.news();
    fs.renameSync(log.write("a\n").path, `${log.path}.2`);
    for (const suffix of [".1", ".3"]) later(log).write("before or after\n", suffix);
    expect([(await log.write("b\n").news()).at(-1), await codes()]).to.eql(["b", GAP]);
  });

  it("after a restart while the log's link dangles", async () => {
    const [log, link] = [new Log("a\n"), new Log()];
    fs.symlinkSync(log.path, link.path);
    await link.news();
    fs.renameSync(log.write("b\n").path, `${log.path}.1`);
    const follower = followLines(link.path, { checkpoint: link.checkpoint });
    expect(await take(follower, 1)).to.eql(["b"]);
    log.write("c\n");
    expect([await take(follower, 1), await codes()]).to.eql([["c"], []]);
    await follower.return();
  });

  it("with a warning, if a link has skipped a target", async () => {
    const log = new Log(undefined, "current.log");
    fs.symlinkSync("app.1.log", log.path);
    await log.write("a\n").news();
    fs.symlinkSync("app.3.log", remove(log.write("b\n"), "").path);
    expect([await log.write("c\n").news(), await codes()]).to.eql([["b", "c"], GAP]);
  });

  it("when numbers count up, and the oldest are deleted", async () => {
    const log = new Log();
    for (const number of [7, 8]) later(log).write(`old ${number}\n`).rotate(`.${number}`);
    await log.write("first\n").news();
    for (const number of [9, 10]) later(log).write(`${number}\n`).rotate(`.${number}`);
    expect(await remove(log, ".7").write("a\n").news()).to.eql(["9", "10", "a"]);
    log.write("b\n").rotate(".11").compress(".11").write("c\n").rotate(".12").write("d\n");
    expect([await log.news(), await codes()]).to.eql([["b", "c", "d"], []]);
  });

  it("when a name that sorts later is an older file's", async () => {
    const log = new Log("first\n").write("old\n", "-20261221-2");
    fs.utimesSync(`${log.path}-20261221-2`, 1e9, 1e9);
    await log.news();
    log.write("a\n").rotate("-20261221-1").write("b\n");
    expect([await log.news(), await codes()]).to.eql([["a", "b"], GAP]);
  });
});

describe("the option rotations", () => {
  it("takes the files that match, and no others", async () => {
    const log = new Log("first\n");
    const options = { rotations: "app.log-*" };
    await log.news(options);
    log.write("a\n").rotate("-1").write("no\n", ".1").write("b\n");
    expect([await log.news(options), await codes()]).to.eql([["a", "b"], []]);
    expect([await log.write("lost\n").rotate().write("c\n").news(options), await codes()]).to.eql([["c"], GAP]);
  });

  it("as false, finishes the open file, reads no other, and warns if there was one", async () => {
    const log = new Log("first\n");
    const follower = followLines(log.path, { rotations: false });
    await Promise.all([follower.next(), log.news()]);
    log.write("a\n").rotate().write("b\n");
    expect([await take(follower, 2), await codes()]).to.eql([["a", "b"], []]);
    log.rotate().write("lost\n").rotate().write("c\n");
    expect([await take(follower, 1), await codes()]).to.eql([["c"], GAP]);
    expect([await log.news({ rotations: false }), await codes()]).to.eql([["c"], GAP]);
    await follower.return();
  });

  it("is refused without a * in its last part alone", () => {
    for (const rotations of ["", "app.log.1", "*/app.log", "old*/app.*"]) {
      expect(() => followLines("a", { rotations })).to.throw(RangeError, /^rotations/);
    }
    expect(() => followLines("a", { rotations: true })).to.throw(TypeError, /^rotations/);
  });
});
