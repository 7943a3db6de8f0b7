import fs from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { inputLines, lines, linesAsync } from "get-next-line";
import { named, textOf } from "../support/compressed.js";
import { fdOf, file, newPath, open } from "../support/files.js";
import { script, sh } from "../support/processes.js";

const rows = (count) => textOf(Array.from({ length: count }, (_, at) => `${(at * 2654435761) % 1e9}`.padStart(9)));

/** Reads to the end, and checks `progress` on the way. */
async function expectSteady(input) {
  const shares = [input.progress];
  for await (const _ of input) shares.push(input.progress);
  expect([shares[0], input.progress]).to.eql([0, 1]);
  expect(shares[shares.length >> 1]).to.be.within(0.47, 0.53);
  expect(shares.at(-1)).to.be.above(0.99);
  expect(shares.every((share, at) => at === 0 || share >= shares[at - 1])).to.equal(true);
}

describe("progress", () => {
  for (const count of [100, 40_000]) {
    const text = rows(count);
    const SOURCES = {
      "a file": () => [file(text)],
      "a .gz": () => [named(".gz", gzipSync(text))],
      "an fd": () => [fdOf(text)],
      "an fd of gzip": () => [fdOf(gzipSync(text)), { decompress: true }],
      bytes: () => [Buffer.from(text)],
      "a range": () => [file(text.repeat(3)), { start: text.length - 3, end: 2 * text.length }],
      "a range of an fd": () => [fdOf(text.repeat(2)), { start: text.length, end: 1e9 }],
    };
    for (const [name, make] of Object.entries(SOURCES)) {
      it(`rises from 0 through a half to 1 in ${name} of ${count} lines`, async () => {
        for (const read of [lines, linesAsync]) await expectSteady(read(...make()));
      });
    }

    it(`does so over two files of ${count} lines, and an empty one`, () =>
      expectSteady(inputLines([file(text), file(""), file(text)])));
  }

  it("counts what was read from an fd before", () => {
    const fd = fdOf("head\nbody\nrest\nlast\n");
    fs.readSync(fd, Buffer.alloc(5));
    const input = lines(fd);
    input.next();
    expect(input.progress).to.equal(0.5);
  });

  it("does not fall when a loop over a .gz is taken up again, or the file grows", () => {
    const input = lines(named(".gz", gzipSync(rows(40_000))));
    for (const _ of input) if (input.lineNumber === 20_000) break;
    const before = input.progress;
    for (const _ of input) if (input.progress < before) throw new Error("It fell");
    const path = file("a\nb\n");
    const growing = lines(path);
    const shares = Array.from(growing, (line) => {
      if (line === "b") fs.appendFileSync(path, "c\nlong line\n");
      return growing.progress;
    });
    expect(shares).to.eql([0.5, 1, 1, 1]);
  });

  it("is 1 after an empty file, and after a list that ends in a missing one", () => {
    const [empty, list] = [lines(file("")), inputLines([file("a\nb\n"), newPath()])];
    expect([empty.progress, ...empty, empty.progress]).to.eql([0, 1]);
    expect([list.next().value, list.progress]).to.eql(["a", 0.5]);
    expect(() => [...list]).to.throw("ENOENT");
    expect(list.progress).to.equal(1);
  });

  it("is undefined for a pipe, a list with one, and a stream", async () => {
    for (const call of ["lines(0)", "linesAsync(0)", `inputLines([${JSON.stringify(file("a"))}, "-"])`]) {
      const code = `const input = gnl.${call}; const seen = new Set([input.progress]);
        for await (const _ of input) seen.add(input.progress);
        gnl.print(...seen.add(input.progress));`;
      expect(sh(`echo x | ${script(code)}`).stdout).to.equal("undefined\n");
    }
    const stream = linesAsync(Readable.from(["a\n"]));
    await stream.next();
    expect(stream.progress).to.equal(undefined);
    await stream.return();
  });

  it("is undefined for a file in /proc, and does not throw for a closed fd", () => {
    const input = lines("/proc/self/status");
    input.next();
    expect(input.progress).to.equal(undefined);
    input.return();
    const fd = open(file("a\nb\n"));
    const closed = lines(fd);
    closed.next();
    fs.closeSync(fd);
    expect(closed.progress).to.equal(0.5);
  });
});
