// One iterator, and several loops over it.
import fs from "node:fs";
import { PassThrough } from "node:stream";
import { expect } from "chai";
import { LineReader, lineBatches, lines, linesAsync, linesReversed } from "get-next-line";
import { bytes, fdOf, file, IS_WINDOWS, openFdCount, pipe } from "../support/files.js";
import { chunksOf, collect, failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const DONE = { value: undefined, done: true };
const CONTENT = "a\r\nb\r\n\r\nc\r\n\r\nd";

async function group(iterator) {
  const got = [];
  for await (const line of iterator) if (line === "" || !got.push(line)) break;
  return got;
}

for (const read of [lines, linesAsync]) {
  describe(`a second loop over the iterator of ${read.name}`, () => {
    const SOURCES = { "an fd": fdOf, bytes, "a path": file };
    for (const [title, make] of Object.entries(SOURCES)) {
      it(`continues in ${title}, which counts on and holds no fd in between`, async () => {
        for (const bufferSize of [1, 4, 65_536]) {
          const source = make(CONTENT);
          const before = openFdCount();
          const iterator = read(source, { bufferSize });
          const step = async () => [await group(iterator), iterator.lineNumber, iterator.offset, openFdCount()];
          expect(await step()).to.eql([["a", "b"], 3, 8, before]);
          expect(await iterator.next()).to.eql(DONE);
          expect([await step(), await step(), await step()]).to.eql([
            [["c"], 5, 13, before],
            [["d"], 6, 14, before],
            [[], 6, 14, before],
          ]);
        }
      });
    }

    it("throws if the path is a FIFO, or no longer the same file", async () => {
      const { path, writer } = pipe();
      fs.writeSync(writer, CONTENT);
      const cases = [
        [path, () => {}, "ERR_READER_CLOSED"],
        [file(CONTENT), (name) => fs.writeFileSync(name, CONTENT.replace("b", "B")), "ERR_FILE_CHANGED"],
        [file(CONTENT), fs.rmSync, "ENOENT"],
      ];
      for (const [name, change, code] of cases) {
        const iterator = read(name, { bufferSize: 4 });
        await group(iterator);
        change(name);
        expect(
          (await failure(() => collect(iterator[Symbol.iterator]?.() ?? iterator[Symbol.asyncIterator]()))).code,
        ).to.equal(code);
      }
    });

    it("takes null for no options, and has counts that cannot be set", async () => {
      const iterator = read(file("a"), null);
      expect(await collect(iterator)).to.eql(["a"]);
      expect([Reflect.set(iterator, "lineNumber", 9), Reflect.set(iterator, "offset", 9)]).to.eql([false, false]);
    });
  });
}

describe("next() after a loop that broke off", () => {
  it("is done, and warns once with what to write instead", async () => {
    const input = lines(file("a\nb\nc\n"));
    const [first] = input;
    expect([first, input.next(), input.next()]).to.eql(["a", DONE, DONE]);
    const warnings = await takeWarnings();
    expect(warnings.map(({ code }) => code)).to.eql(["GNL_ITERATOR_DONE"]);
    expect(warnings[0].message).to.include("input.next().value");
  });

  it("is not needed by either advice, which gives no warning", async () => {
    const [one, other] = [lines(file("a\nb")), lines(file("a\nb"))];
    const [[a], [b], [end]] = [other, other, other];
    expect([one.next().value, one.next().value, one.next(), one.next()]).to.eql(["a", "b", DONE, DONE]);
    expect([a, b, end, other.next(), await takeWarnings()]).to.eql(["a", "b", undefined, DONE, []]);
  });
});

describe("a second loop", () => {
  it("follows a header that was taken by destructuring", () => {
    const path = file("head\na\nb\n");
    for (const iterable of [lines(path), new LineReader(path), lines(path, { start: 0 })]) {
      const [header] = iterable;
      expect([header, ...iterable]).to.eql(["head", "a", "b"]);
    }
    const backwards = linesReversed(path, { bufferSize: 2 });
    const [last] = backwards;
    expect([last, ...backwards]).to.eql(["b", "a", "head"]);
  });

  it("continues after a return() that met a pending read", async () => {
    for (const source of [file(CONTENT), bytes(CONTENT), fdOf(CONTENT)]) {
      const iterator = lineBatches(source, { bufferSize: 3 });
      const got = [];
      for (let round = 0; round < 2; round++) {
        const [{ value = [] }] = await Promise.all([iterator[Symbol.asyncIterator]().next(), iterator.return()]);
        got.push(...value, ...(await iterator[Symbol.asyncIterator]().next()).value);
      }
      expect([...got, ...(await collect(iterator))]).to.eql(CONTENT.split("\r\n"));
    }
  });

  it("continues in a stream with keepOpen, and else throws", async () => {
    const STREAMS = [
      () => new PassThrough().end(CONTENT),
      () => new Response(CONTENT).body,
      () => chunksOf(bytes(CONTENT), 2),
    ];
    for (const make of STREAMS) {
      const kept = linesAsync(make(), { keepOpen: true });
      expect([await group(kept), await group(kept), await group(kept)]).to.eql([["a", "b"], ["c"], ["d"]]);
      const destroyed = linesAsync(make());
      await group(destroyed);
      expect((await failure(() => group(destroyed))).code).to.equal("ERR_READER_CLOSED");
    }
  });

  it("meets the error that ended the first, or an abort that came in between", async () => {
    const missing = linesAsync(`${file("")}-missing`);
    for (let loop = 0; loop < 2; loop++) {
      expect((await failure(() => group(missing))).code).to.equal("ENOENT");
      await missing.return();
    }
    const controller = new AbortController();
    const aborted = linesAsync(file(CONTENT), { signal: controller.signal });
    await group(aborted);
    controller.abort();
    expect((await failure(() => group(aborted))).name).to.equal("AbortError");
  });
});

// Node 20 has no iterator helpers. On Windows, windows/skips.js decides.
(IS_WINDOWS || "toArray" in [].values() ? describe : describe.skip)(
  "an iterator helper, after the header was taken",
  () => {
    const HELPERS = {
      map: (rows) => rows.map(Number).toArray(),
      filter: (rows) => rows.filter((row) => row > 1).toArray(),
      drop: (rows) => rows.drop(1).toArray(),
      take: (rows) => [rows.take(1).toArray(), rows.toArray()],
      flatMap: (rows) => [...rows.flatMap((row) => [row, row])],
      reduce: (rows) => rows.reduce((sum, row) => sum + row, ""),
      find: (rows) => [rows.find(Boolean), rows.some(Boolean), rows.every((row) => row === "other")],
    };
    for (const [name, use] of Object.entries(HELPERS)) {
      it(`${name} gets the rows`, () => {
        for (const rows of [
          lines(file("id\n1\n2\n3")),
          lines(fdOf("id\n1\n2\n3")),
          linesReversed(file("3\n2\n1\nid")),
        ]) {
          const [header] = rows;
          expect([header, use(rows)]).to.eql(["id", use(["1", "2", "3"].values())]);
        }
      });
    }
  },
);
