import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { followLines } from "get-next-line";
import { bytes, directory, fifo, openFdCount, ROOT, utf16be, utf16le } from "../support/files.js";
import { calls, codes, Log, later, take, wakes } from "../support/logs.js";
import { collect, failure, systemError } from "../support/reading.js";

const LONG = "and now more than there was";

describe("followLines", () => {
  /** What happens after `first` has been read, the lines that must follow, and the warnings. */
  const CHANGES = {
    "a rename, with a line on either side": [(log) => log.write("b\n").rotate().write("c\n"), ["b", "c"]],
    "a copy and truncation, and growth past the old position": [
      (log) => log.write("b\n").copyTruncate().write(`c\n${LONG}\n`),
      ["b", "c", LONG],
    ],
    "two renames": [(log) => log.write("b\n").rotate().write("c\n").rotate().write("d\n"), ["b", "c", "d"]],
    "two copies": [(log) => log.write("b\n").copyTruncate().write("c\n").copyTruncate().write("d\n"), ["b", "c", "d"]],
    "renames by date": [(log) => log.rotate("-20261219").write("b\n").rotate("-20261220").write("c\n"), ["b", "c"]],
    "renames that count up": [
      (log) => {
        for (const number of [9, 10, 11]) later(log.write(`${number}\n`).rotate(`.${number}`));
        log.write("end\n");
      },
      ["9", "10", "11", "end"],
    ],
    "an empty rotation": [(log) => log.rotate().rotate().write("b\n"), ["b"]],
    "a rename to a name of no order, beside other files": [
      (log) => log.write("b\n").rotate(".old").write("no\n", ".backup").write("no\n", "2").write("c\n"),
      ["b", "c"],
    ],
    "a rotation that leaves a line without its end": [(log) => log.write("b").rotate().write("c\n"), ["b", "c"]],
    "a new file that begins as the old one did": [
      (log) => log.write("b\n").rotate().write("first\nc\n"),
      ["b", "first", "c"],
    ],
    "a copy and truncation, after which the writer repeats its header": [
      (log) => log.write("b\n").copyTruncate().write("first\nc\n"),
      ["b", "first", "c"],
    ],
    "a dated backup, and then a rename": [
      (log) => {
        later();
        fs.copyFileSync(log.path, `${log.path}.20261220`);
        later();
        log.write("b\n").rotate().write("c\n");
      },
      ["b", "c"],
    ],
    "a rename, with an old rotation unzipped anew": [
      (log) => {
        log.write("b\n").rotate().write("c\n");
        later();
        later(log.write("oldest\n", ".3"));
        fs.utimesSync(`${log.path}.3`, 1e9, 1e9);
      },
      ["b", "c"],
    ],
    "a truncation with no copy": [(log) => fs.writeFileSync(log.path, `${LONG}\n`), [LONG], ["GNL_LOG_GAP"]],
  };
  for (const [title, [change, expected, warnings = []]] of Object.entries(CHANGES)) {
    const begin = async () => {
      const log = new Log().write("older\n", ".1");
      later();
      return log.write("first\n");
    };

    it(`gives every line once after ${title}`, async () => {
      const log = await begin();
      const follower = followLines(log.path);
      expect(await take(follower, 1)).to.eql(["first"]);
      await change(log);
      log.write("last\n");
      expect(await take(follower, expected.length + 1)).to.eql([...expected, "last"]);
      await follower.return();
      expect(await codes()).to.eql(warnings);
    });

    it(`resumes after ${title}`, async () => {
      const log = await begin();
      expect(await log.news()).to.eql(["first"]);
      await change(log);
      expect([await log.news(), await log.news(), await codes()]).to.eql([expected, [], warnings]);
    });
  }

  for (const watches of [true, false]) {
    describe(watches ? "while it waits" : "by polling alone", () => {
      beforeEach(() => {
        if (watches) return;
        fs.watch = () => {
          throw systemError("ENOSPC");
        };
      });

      it("holds a half-written line back, and stays on a renamed file until the new one has data", async () => {
        const log = new Log("first\n");
        const follower = followLines(pathToFileURL(log.path));
        const got = take(follower, 4);
        const zoe = bytes("Zoë\n");
        const steps = [
          () => log.write(zoe.subarray(0, 3)),
          () => log.write(zoe.subarray(3)).rotate(),
          () => log.write("b\n", ".1").write("c\n"),
        ];
        for (const step of steps) await wakes(log.path).then(step);
        expect([await got, await codes()]).to.eql([["first", "Zoë", "b", "c"], []]);
        await follower.return();
      });

      it("waits for a missing file and its directory, with one warning", async () => {
        const path = join(directory(), "later", "app.log");
        const follower = followLines(path, { last: 0 });
        const got = take(follower, 1);
        // It watches the directory once it has found nothing, and tries again after each sleep.
        await calls(fs, "watch", 2);
        fs.mkdirSync(join(path, ".."));
        fs.writeFileSync(path, "a\n");
        expect([await got, await codes()]).to.eql([["a"], ["GNL_LOG_MISSING"]]);
        await follower.return();
      });
    });
  }

  it("loses nothing of a log that was empty when it was last seen", async () => {
    for (const rotate of ["rotate", "copyTruncate"]) {
      const log = new Log("").write("older\n", ".1");
      const follower = followLines(log.path);
      const got = take(follower, 2);
      expect(await log.news()).to.eql([]);
      later();
      log.write("a\n")[rotate]().write("b\n");
      expect([await got, await log.news()]).to.eql(Array(2).fill(["a", "b"]));
      await follower.return();
    }
  });

  it("notices a log that is rewritten to the same size after a long quiet", async () => {
    const log = new Log("a\n");
    const follower = followLines(log.path);
    const got = take(follower, 2);
    await wakes(log.path, 2);
    log.copyTruncate().write("b\n");
    expect([await got, await codes()]).to.eql([["a", "b"], []]);
    await follower.return();
  });

  it("finishes a deleted file that it has open, and warns, as more may have been deleted", async () => {
    const log = new Log("a\n");
    const follower = followLines(log.path);
    await follower.next();
    fs.rmSync(log.write("b\n").path);
    log.write("c\n");
    expect([await take(follower, 2), await codes()]).to.eql([["b", "c"], ["GNL_LOG_GAP"]]);
    await follower.return();
  });

  it("warns once of a file that is spoilt, and reads the later rotations but not the earlier", async () => {
    const log = new Log("older\n").rotate();
    later();
    await log.write("a\n").news();
    log.write("lost\n").rotate().write("b\n").rotate().write("c\n");
    fs.writeFileSync(`${log.path}.2.gz`, "zipped");
    fs.rmSync(`${log.path}.2`);
    expect([await log.news(), await log.news(), await codes()]).to.eql([["b", "c"], [], ["GNL_LOG_GAP"]]);
  });

  it("reads a rotation that was compressed unread, and passes an empty one", async () => {
    for (const unread of ["a\n", ""]) {
      const log = new Log("older\n").rotate("-20261217");
      later();
      log.compress("-20261217");
      await log.news();
      const waiting = new Log("a\n");
      const follower = followLines(waiting.path);
      await follower.next();
      waiting.rotate("-20261218");
      later();
      for (const each of [log, waiting]) each.write(unread).rotate("-20261219");
      later();
      for (const each of [log, waiting.compress("-20261218")]) each.compress("-20261219").write("b\n");
      const expected = unread ? ["a", "b"] : ["b"];
      expect([await log.news(), await log.news(), await codes()]).to.eql([expected, [], []]);
      expect([await take(follower, expected.length), await codes()]).to.eql([expected, []]);
      await follower.return();
    }
  });

  it("repeats nothing when it reads between a copy and its truncation", async () => {
    const [old, more] = ["x", "y"].map((letter) => letter.repeat(2000));
    const log = new Log("");
    await log.news();
    later();
    log.write(`${old}\n`).write(`${old}\n`, ".1").write(`${more}\n`);
    const follower = followLines(log.path, { checkpoint: log.checkpoint });
    expect([await take(follower, 2), await log.news()]).to.eql(Array(2).fill([old, more]));
    fs.writeFileSync(log.path, "new\n");
    expect([await take(follower, 1), await log.news()]).to.eql([["new"], ["new"]]);
    // What was written after the copy and not read is destroyed.
    expect(await codes()).to.eql(["GNL_LOG_GAP", "GNL_LOG_GAP"]);
    await follower.return();
  });

  it("finds the rotations of a link beside its target", async () => {
    const [log, link] = [new Log("a\n"), new Log()];
    fs.symlinkSync(log.path, link.path);
    await link.news();
    log.write("b\n").rotate().write("c\n");
    expect(await link.news()).to.eql(["b", "c"]);
  });

  it("does not count among the last lines one that keepEnds holds back for its CR", async () => {
    const path = join(directory({ "app.log": "a1\na2\na3\r" }), "app.log");
    for (const includes of [undefined, "a"]) {
      const lastOne = (keepEnds) => collect(followLines(path, { last: 1, wait: false, keepEnds, includes }));
      expect([await lastOne(true), await lastOne(false)]).to.eql([["a2\n"], ["a3"]]);
    }
  });

  it("begins with the last whole lines, as they were when it was called", async () => {
    const CASES = [
      ["a\nb\nhalf", 1, ["b", "half!"]],
      ["a\nb\nhalf", 0, ["half!"]],
      ["a\nb\n", 0, ["!"]],
      ["a\r\nb\r\n", 1, ["b", "!"]],
      ["a\nb\n", 9, ["a", "b", "!"]],
      ["", 1, ["!"]],
    ];
    for (const [content, last, expected] of CASES) {
      const log = new Log(content);
      const follower = followLines(log.path, { last, wait: false });
      log.write("!\n");
      expect(await collect(follower), content).to.eql(expected);
    }
    const log = new Log("a\r");
    expect([await log.news({ last: 0 }), await log.write("\nb\nc\n").news({ last: 1 })]).to.eql([[], ["b", "c"]]);
  });

  it("follows each file's BOM, or else the encoding, also from mid-file", async () => {
    const log = new Log(utf16le("\ufeffé\r"));
    const news = () => log.news({ encoding: "windows-1252" });
    expect(await news()).to.eql(["é"]);
    log
      .write(utf16le("\n日\n"))
      .rotate()
      .write(utf16be("\ufeffb\n"))
      .rotate()
      .write(bytes([0x80, 0x0a]));
    expect([await news(), (await log.write(bytes([0x93, 0x0a]))) && (await news()), await codes()]).to.eql([
      ["日", "b", "€"],
      ["“"],
      [],
    ]);
  });

  it("continues after a bad line, with no fd open meanwhile", async () => {
    const log = new Log("a\ntoo lo");
    const before = openFdCount();
    const follower = followLines(log.path, { maxLineBytes: 3 });
    await follower.next();
    expect([(await failure(() => follower.next())).code, openFdCount()]).to.eql(["ERR_LINE_TOO_LONG", before]);
    log.checkpoint = follower.checkpoint;
    log.write("ng\nb\n").rotate().write("c\n");
    expect([await take(follower, 2), await log.news()]).to.eql(Array(2).fill(["b", "c"]));
    await follower.return();
  });

  it("continues in a second loop after a break, with no fd open meanwhile", async () => {
    const log = new Log("a\nb\nha");
    const before = openFdCount();
    const follower = followLines(log.path, { wait: false });
    for await (const _ of follower) break;
    expect(openFdCount()).to.equal(before);
    log.write("lf\n").rotate().write("c\n");
    const rest = [];
    for await (const line of follower) rest.push(line);
    expect([rest, await codes()]).to.eql([["b", "half", "c"], []]);
  });

  it("refuses a FIFO", async () => {
    const path = fifo();
    expect(await failure(() => followLines(path, { last: 1 }).next())).to.include({ code: "ERR_NOT_SEEKABLE", path });
  });

  it("refuses what it cannot follow", async () => {
    const REFUSED = [
      [directory(), "EISDIR"],
      [new Log().path, "ENOENT"],
    ];
    for (const [path, code] of REFUSED) {
      expect(await failure(() => followLines(path, { wait: code !== "ENOENT", last: 1 }).next())).to.include({
        code,
        path,
      });
    }
    expect(() => followLines(0)).to.throw(TypeError, /^path/);
    expect(() => followLines("a", { start: 0 })).to.throw(TypeError, /got 'start'/);
    expect(() => followLines("a", { last: -1 })).to.throw(RangeError, /^last/);
    expect(() => followLines("a", { checkpoint: 5 })).to.throw(TypeError, /^checkpoint/);
    expect(() => followLines("a", { last: 1, delimiter: "\n\n" })).to.throw("overlap");
  });
});

describe("a checkpoint", () => {
  it("resumes after just the line at which it was taken, though the file was truncated by then", async () => {
    const all = Array.from({ length: 6000 }, (_, index) => `${index} ${index % 7 ? "plain" : "é😀"}`);
    const log = new Log(`${all.join("\n\n")}\n\n`);
    const options = { delimiter: "\n\n", bufferSize: 5000 };
    const follower = followLines(log.path, options);
    const checkpoints = [follower.checkpoint];
    later();
    while (checkpoints.length <= all.length) {
      await follower.next();
      if (checkpoints.length === 3000) log.copyTruncate();
      checkpoints.push(follower.checkpoint);
    }
    await follower.return();
    for (let taken = 0; taken <= all.length; taken += 250) {
      log.checkpoint = checkpoints[taken];
      expect(await log.news(options)).to.eql(all.slice(taken));
    }
  });

  it("that is damaged anywhere, or of a later version, is refused", async () => {
    const log = new Log("a\n");
    await log.news();
    const { checkpoint } = log;
    const damaged = [...checkpoint].flatMap((character, at) => [
      checkpoint.slice(0, at),
      checkpoint.slice(0, at) + (character === "0" ? "1" : "0") + checkpoint.slice(at + 1),
    ]);
    for (const bad of damaged) {
      expect(() => followLines(log.path, { checkpoint: bad }))
        .to.throw("is damaged")
        .with.property("code", "ERR_INVALID_CHECKPOINT");
    }
    expect(() => followLines(log.path, { checkpoint: `4${checkpoint.slice(1)}` })).to.throw(
      "version 4, from a later release",
    );
  });

  // Users store checkpoints, so these files can never change.
  for (const version of [1, 2, 3]) {
    const saved = join(ROOT, `fixtures/checkpoints-v${version}`);
    for (const name of fs.readdirSync(saved)) {
      it(`of version ${version} resumes: ${name}`, async () => {
        const read = (file) => fs.readFileSync(join(saved, name, file), "utf8");
        // As in a folder that was just copied, whatever times a checkout has given the files.
        const files = fs.readdirSync(join(saved, name)).map((file) => [file, fs.readFileSync(join(saved, name, file))]);
        const log = join(directory(Object.fromEntries(files)), "app.log");
        const follower = followLines(log, { checkpoint: read("checkpoint"), wait: false });
        expect([await collect(follower), await codes()]).to.eql([JSON.parse(read("expected.json")), []]);
      });
    }
  }

  it("of version 1 tells rotations by their age, and stays version 1 while it is in one", async () => {
    const log = new Log().write("older\n", ".2").compress(".2").write("old\n", ".1");
    const { mtimeNs } = fs.statSync(`${log.path}.1`, { bigint: true });
    const sum = (text, length) => createHash("sha256").update(text).digest("hex").slice(0, length);
    const fields = ["1.0.0.0", mtimeNs, sum("", 16), sum("", 16), mtimeNs].join(".");
    log.checkpoint = `${fields}.${sum(fields, 8)}`;
    expect(followLines(log.path, { checkpoint: log.checkpoint }).checkpoint).to.equal(log.checkpoint);
    later();
    log.write("a\n").rotate().compress(".1").write("b\n").rotate().write("c\n");
    expect([await log.news(), await codes(), log.checkpoint[0]]).to.eql([["a", "b", "c"], [], "3"]);

    const saved = join(ROOT, "fixtures/checkpoints-v1/rotated-twice");
    const twice = Object.assign(new Log(), { path: join(saved, "app.log") });
    const follower = followLines(twice.path, { checkpoint: fs.readFileSync(join(saved, "checkpoint"), "utf8") });
    expect([await take(follower, 1), follower.checkpoint[0]]).to.eql([["b"], "1"]);
    twice.checkpoint = follower.checkpoint;
    expect(await twice.news()).to.eql(["c", "d"]);
    await follower.return();
  });
});
