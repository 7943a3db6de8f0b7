// What the follower waits out: late writers, slow compressors, permissions and holes.
import fs from "node:fs";
import zlib from "node:zlib";
import { expect } from "chai";
import { followLines } from "get-next-line";
import { open, openFdCount, utf16be } from "../support/files.js";
import { calls, codes, Log, take, wakes } from "../support/logs.js";
import { failure, systemError } from "../support/reading.js";

const { openSync, readdirSync } = fs;
const { uptime } = process;
const numbers = (count) => Array.from({ length: count }, (_, index) => `line ${index}`);

function putBack() {
  Object.assign(fs, { openSync, readdirSync });
  process.uptime = uptime;
}

/** Stops the follower's clock, so that it never gives up on a half-written file. Resolves once it is waiting for one. */
function hesitating() {
  const now = uptime();
  process.uptime = () => now;
  return calls(process, "uptime", 16);
}

describe("a follower", () => {
  afterEach(putBack);

  it("reads what a second writer adds to the renamed file for five seconds, and then closes it", async () => {
    const log = new Log("first\n");
    const follower = followLines(log.path);
    await follower.next();
    const [before, now] = [openFdCount(), uptime()];
    process.uptime = () => now;
    log.rotate().write("new\n");
    expect(await take(follower, 1)).to.eql(["new"]);
    // The follower looks at its files once more just before the deadline, and must keep the rotated one open.
    process.uptime = () => now + 4.999;
    log.write("still watching\n");
    expect(await take(follower, 1)).to.eql(["still watching"]);
    log.write("late\nlater", ".1");
    expect(await take(follower, 1)).to.eql(["late"]);
    process.uptime = () => now + 10;
    expect([await take(follower, 1), openFdCount()]).to.eql([["later"], before]);
    log.write("too late\n", ".1").write("newer\n");
    expect([await take(follower, 1), await codes()]).to.eql([["newer"], []]);
    await follower.return();
  });

  it("keeps its checkpoint in a renamed file until the new one has data", async () => {
    const log = new Log("first\n");
    await log.news();
    expect([await log.rotate().news(), await log.write("a\n", ".1").write("b\n").news()]).to.eql([[], ["a", "b"]]);
  });

  it("gives a late writer a moment to finish its line", async () => {
    const log = new Log("first\nha");
    const follower = followLines(log.path);
    await follower.next();
    log.rotate().write("new\n");
    const got = take(follower, 2);
    await hesitating();
    log.write("lf\n", ".1");
    expect(await got).to.eql(["half", "new"]);
    await follower.return();
  });

  it("stays with a writer whose file an editor has replaced, and also reads the new one", async () => {
    const log = new Log("first\n");
    const [follower, writer] = [followLines(log.path), open(log.path, "a")];
    await follower.next();
    fs.writeSync(writer, log.edit() && "a\n");
    expect(await take(follower, 1)).to.eql(["a"]);
    const got = take(follower, 1);
    await wakes(log.path);
    log.write("b\n");
    expect(await got).to.eql(["b"]);
    process.uptime = () => uptime() + 60;
    fs.writeSync(writer, "c\n");
    expect([await take(follower, 1), await codes()]).to.eql([["c"], []]);
    await follower.return();
  });

  it("warns once of a new file that it may not read, and tries again", async () => {
    const log = new Log("first\n");
    const follower = followLines(log.path);
    await Promise.all([follower.next(), log.news()]);
    log.rotate().write("a\n");
    // The tests may run as root, whom no mode keeps out.
    fs.openSync = (path, ...rest) => {
      if (path === log.path) throw systemError("EACCES");
      return openSync(path, ...rest);
    };
    const got = take(follower, 1);
    expect((await failure(() => log.news())).code).to.equal("EACCES");
    await calls(fs, "openSync", 3, (path) => path === log.path);
    fs.openSync = openSync;
    expect([await got, await codes()]).to.eql([["a"], ["GNL_LOG_MISSING"]]);
    await follower.return();
  });

  it("skips the hole that copytruncate leaves under a writer that does not append", async () => {
    const log = new Log("first\n");
    const [follower, writer] = [followLines(log.path, { maxLineBytes: 99 }), open(log.path, "r+")];
    await Promise.all([follower.next(), log.news()]);
    log.copyTruncate();
    fs.writeSync(writer, "a\n", 5_000_001);
    expect([await take(follower, 1), await log.news()]).to.eql([["a"], ["a"]]);
    fs.writeSync(writer, "b\n", 5_000_003);
    log.copyTruncate().compress(".1");
    fs.writeSync(writer, "c\n", 5_000_005);
    expect([await take(follower, 2), await log.news(), await codes()]).to.eql([["b", "c"], ["b", "c"], []]);
    await follower.return();
  });

  it("begins with the last lines after a hole", async () => {
    for (const hole of [10, 9_000_001]) {
      for (const last of [0, 1, 2, 3]) {
        const log = new Log("");
        fs.truncateSync(log.path, hole);
        const got = await log.write("a\nb\n").news({ last, maxLineBytes: 9 });
        expect([got, await log.write("c\n").news()]).to.eql([["a", "b"].slice(Math.max(0, 2 - last)), ["c"]]);
      }
    }
  });

  it("takes no NUL of UTF-16 for part of a hole", async () => {
    for (const hole of [0, 100]) {
      const log = new Log(Buffer.alloc(hole)).write(utf16be("a\n"));
      expect(await log.news({ encoding: "utf-16be" })).to.eql(["a"]);
    }
  });

  it("does not list the folder while nothing changes", async () => {
    const log = new Log("").write("old\n", ".1");
    const follower = followLines(log.path);
    const got = take(follower, 1);
    // The first wake is followed by one more look.
    await wakes(log.path, 2);
    let listings = 0;
    fs.readdirSync = (path) => ++listings && readdirSync(path);
    await wakes(log.path, 2);
    expect(listings).to.equal(0);
    log.write("a\n");
    expect([await got, listings > 0]).to.eql([["a"], true]);
    await follower.return();
  });

  it("looks again if files move while it lists them", async () => {
    const log = new Log("first\n");
    await log.news();
    log.write("a\n").rotate().write("b\n");
    fs.readdirSync = (path) => {
      const names = readdirSync(path);
      fs.readdirSync = readdirSync;
      log.rotate().write("c\n");
      return names;
    };
    expect([await log.news(), await codes()]).to.eql([["a", "b", "c"], []]);
  });
});

describe("a compressed rotation", () => {
  afterEach(putBack);

  const lines = numbers(30_000);
  const text = `${lines.join("\n")}\n`;
  const zipped = zlib.gzipSync(text);

  /** A log with a checkpoint, and a place for a later rotation. */
  async function behind() {
    const log = new Log("first\n");
    await log.news();
    return log.rotate(".2").write("last\n");
  }

  it("is resumed in, at any line", async () => {
    const log = await behind();
    const follower = followLines(log.write(zipped, ".1.gz").path, { checkpoint: log.checkpoint });
    for (let taken = 10_000; taken <= lines.length; taken += 10_000) {
      await take(follower, 10_000);
      log.checkpoint = follower.checkpoint;
      expect(await log.news()).to.eql([...lines.slice(taken), "last"]);
    }
    await follower.return();
    expect(await codes()).to.eql([]);
  });

  for (const written of [0, 20, zipped.length >> 1]) {
    it(`is waited for while only ${written} bytes of it are written`, async () => {
      const log = await behind();
      const got = log.write(zipped.subarray(0, written), ".1.gz").news();
      await hesitating();
      log.write(zipped.subarray(written), ".1.gz");
      expect([await got, await codes()]).to.eql([[...lines, "last"], []]);
    });
  }

  it("that stays cut gives its whole lines, and a warning", async () => {
    const log = await behind();
    const got = await log.write(zipped.subarray(0, zipped.length >> 1), ".1.gz").news();
    expect(got.length).to.be.within(10_000, 20_000);
    expect([got, await codes()]).to.eql([[...lines.slice(0, got.length - 1), "last"], ["GNL_LOG_GAP"]]);
  });

  it("of a kind that cannot be read gives a warning, and none of its bytes", async () => {
    const log = await behind();
    expect([await log.write("BZh9\n", ".1.bz2").news(), await codes()]).to.eql([["last"], ["GNL_LOG_GAP"]]);
  });

  it("by zstd is read where Node can, and else gives a warning", async () => {
    const log = await behind();
    const frame = Buffer.from("28b52ffd0058110000610a", "hex");
    const expected = zlib.zstdCompressSync ? [["a", "last"], []] : [["last"], ["GNL_LOG_GAP"]];
    expect([await log.write(frame, ".1.zst").news(), await codes()]).to.eql(expected);
  });
});
