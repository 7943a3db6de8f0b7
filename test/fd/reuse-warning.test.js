// GNL_FD_REUSED: an fd was closed with fs.closeSync after getNextLine had stopped checking each call.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { closeFd, getLastError, getNextLine, getNextLineBytes, lines, setBufferSize } from "get-next-line";
import { directory, fifo, file, open } from "../support/files.js";
import { getAllLines, until } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const numbered = (name, count) => Array.from({ length: count }, (_, at) => `${name} ${at + 1}\n`);
const fileOf = (name, count) => file(numbered(name, count).join(""));
const take = (fd, count) => Array.from({ length: count }, () => getNextLine(fd));
const codes = async () => (await takeWarnings()).map(({ code }) => code);

/** Reads 50 lines of `first`, closes it behind the package's back, and opens `second()` under the same number. */
function reuse(first, second) {
  const fd = fs.openSync(first, "r");
  take(fd, 50);
  fs.closeSync(fd);
  expect(open(second())).to.equal(fd);
  return fd;
}

describe("an fd that is reused after 50 lines", () => {
  for (const [oldCount, newCount, bufferSize] of [
    [100_000, 100_000, 65_536],
    [100_000, 100_000, 10_000_000],
    [100_000, 20_000, 42],
    [60, 3, 65_536],
    [60, 3, 1],
    [60, 0, 65_536],
  ]) {
    it(`warns once, from ${oldCount} lines to ${newCount} at a BUFFER_SIZE of ${bufferSize}`, async () => {
      setBufferSize(bufferSize);
      const second = fileOf("new", newCount);
      const fd = reuse(fileOf("old", oldCount), () => second);
      const text = getAllLines(fd).join("");
      const warnings = await takeWarnings();
      expect(warnings.map(({ code }) => code)).to.eql(["GNL_FD_REUSED"]);
      expect(warnings[0].message).to.match(new RegExp(`^fd ${fd} .* came from the closed file; .*closeFd`));
      expect([text.endsWith(fs.readFileSync(second, "utf8")), getLastError()]).to.eql([true, null]);
    });
  }

  it("warns before EOF, and a later reader then loses no line of the new file", async () => {
    const second = fileOf("new", 100_000);
    const fd = reuse(fileOf("old", 100_000), () => second);
    while (getNextLine(fd) !== "new 10\n");
    expect(await codes()).to.eql(["GNL_FD_REUSED"]);
    expect(Array.from(lines(fd, { keepEnds: true })).join("")).to.equal(numbered("new", 100_000).slice(10).join(""));
  });

  it("warns although fs.readSync has moved the new file past the old one's position", async () => {
    const second = fileOf("new", 2000);
    const fd = reuse(fileOf("old", 100), () => second);
    fs.readSync(fd, Buffer.alloc(4096));
    getAllLines(fd);
    expect(await codes()).to.eql(["GNL_FD_REUSED"]);
  });

  it("warns through getNextLineBytes too, and only once in a loop over many files", async () => {
    for (const path of [1, 2, 3].map((number) => fileOf(`file ${number}`, 20_000))) {
      const fd = open(path);
      for (let count = 0; count < 12_000; count++) getNextLineBytes(fd);
      fs.closeSync(fd);
    }
    until(() => getNextLineBytes(open(file(""))));
    expect(await codes()).to.eql(["GNL_FD_REUSED"]);
  });

  it("gives no warning after closeFd, and the new file from its first line", async () => {
    const [second, fd] = [fileOf("new", 3), open(fileOf("old", 100))];
    take(fd, 50);
    closeFd(fd);
    expect([getAllLines(open(second)), await codes()]).to.eql([numbered("new", 3), []]);
  });

  it("warns where the fd number of a FIFO goes to a file", async () => {
    const [second, fd] = [fileOf("new", 3), open(fifo(), "r+")];
    fs.writeSync(fd, numbered("old", 60).join(""));
    take(fd, 50);
    fs.closeSync(fd);
    getAllLines(open(second));
    expect(await codes()).to.eql(["GNL_FD_REUSED"]);
  });

  it("warns at EOF if it is the same file again, wherever Linux says where the fd stands", async function () {
    if (process.platform !== "linux") this.skip();
    for (const count of [60, 30_000]) {
      const path = fileOf("same", count);
      const fd = reuse(path, () => path);
      getAllLines(fd);
      closeFd(fd);
      expect(await codes()).to.eql(["GNL_FD_REUSED"]);
    }
  });
});

describe("an fd that stays open gives no GNL_FD_REUSED", () => {
  const LINES = numbered("line", 30_000);

  async function expectQuiet(path, change, expected = LINES) {
    const fd = open(path);
    const got = take(fd, 50);
    change(path, fd);
    expect([[...got, ...getAllLines(fd)].join("") === expected.join(""), await codes()]).to.eql([true, []]);
  }

  const CHANGES = {
    "is renamed over": (path) => fs.renameSync(file("other\n"), path),
    "is deleted": (path) => fs.rmSync(path),
    "gets a chmod": (path) => fs.chmodSync(path, 0o600),
  };
  for (const [title, change] of Object.entries(CHANGES)) {
    it(`if its file ${title}`, () => expectQuiet(file(LINES.join("")), change));
  }

  it("if its file grows", () =>
    expectQuiet(file(LINES.join("")), (path) => fs.appendFileSync(path, "more\n"), [...LINES, "more\n"]));

  it("if it is also read with fs.readSync", () => {
    const text = LINES.join("");
    const skipSome = (_, fd) => fs.readSync(fd, Buffer.alloc(1000));
    return expectQuiet(file(text), skipSome, [text.slice(0, 65_536), text.slice(66_536)]);
  });

  it("if its file is truncated, which has a warning of its own", async () => {
    const path = file(LINES.join(""));
    const fd = open(path);
    take(fd, 50);
    fs.truncateSync(path, 10);
    getAllLines(fd);
    expect(await codes()).to.eql(["GNL_FILE_TRUNCATED"]);
  });

  it("if overlayfs changes the inode number and the birth time by copying the file up", async function () {
    const root = directory();
    const [lower, upper, work, merged] = ["lower", "upper", "work", "merged"].map((name) => join(root, name));
    for (const folder of [lower, upper, work, merged]) fs.mkdirSync(folder);
    // A hard link makes overlayfs give the copy another inode number.
    fs.writeFileSync(join(lower, "a"), LINES.join(""));
    fs.linkSync(join(lower, "a"), join(lower, "b"));
    const options = `lowerdir=${lower},upperdir=${upper},workdir=${work}`;
    if (spawnSync("mount", ["-t", "overlay", "overlay", "-o", options, merged]).status !== 0) {
      console.log(`Skipping "${this.test.title}": overlayfs cannot be mounted here`);
      this.skip();
    }
    try {
      await expectQuiet(join(merged, "a"), (path) => fs.chmodSync(path, 0o600));
      expect(fs.readdirSync(upper)).to.eql(["a"]);
    } finally {
      execFileSync("umount", ["--lazy", merged]);
    }
  });
});
