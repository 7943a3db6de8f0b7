// NTFS gives neighbouring files 64-bit numbers that are equal as doubles. No file system here does, so stat is faked.
import fs from "node:fs";
import { expect } from "chai";
import { getNextLine, LineWriter, lines } from "get-next-line";
import { file, open } from "../support/files.js";

function fakeLargeInodes() {
  const numbers = new Map();
  for (const name of ["statSync", "fstatSync"]) {
    const real = fs[name];
    fs[name] = (target, options) => {
      const stats = real(target, options);
      const key = String(stats.ino);
      if (!numbers.has(key)) numbers.set(key, 2n ** 60n + BigInt(numbers.size));
      const ino = numbers.get(key);
      return Object.assign(stats, options?.bigint ? { ino } : { ino: Number(ino), birthtimeMs: 1 });
    };
  }
}

describe("two files whose inode numbers are equal as doubles", () => {
  beforeEach(fakeLargeInodes);

  it("are told apart by a reader of a reused fd", () => {
    const paths = [file("a1\na2\n"), file("b1\nb2\n")];
    const fd = open(paths[0]);
    getNextLine(fd);
    fs.closeSync(fd);
    expect([open(paths[1]), getNextLine(fd)]).to.eql([fd, "b1\n"]);
  });

  it("are told apart by a second loop", () => {
    const [path, other] = [file("a\nb\n"), file("a\nb\n")];
    const rows = lines(path);
    for (const _ of rows) break;
    fs.renameSync(other, path);
    expect(() => [...rows]).to.throw("replaced");
  });

  it("are told apart by a writer", () => {
    const paths = [file(""), file("")];
    const fd = open(paths[0], "w");
    const out = new LineWriter(fd);
    fs.closeSync(fd);
    open(paths[1], "w");
    expect(() => out.write("x")).to.throw("is now another file");
  });
});
