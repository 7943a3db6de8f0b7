import { once } from "node:events";
import fs from "node:fs";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { expect } from "chai";
import { linesAsync } from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { bytes, file, utf16le } from "../support/files.js";
import { failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const through = (chunks, options) => Readable.from(chunks).pipe(lineStream(options));

describe("lineStream", () => {
  it("stands in for split2, with a mapper that may drop lines", async () => {
    const source = fs.createReadStream(file('{"a":1}\r\n0\n""\nfalse'));
    expect(await source.pipe(lineStream({ map: JSON.parse })).toArray()).to.eql([{ a: 1 }, 0, "", false]);
    expect(await through(["a\n\nb"], { map: (line) => line || undefined }).toArray()).to.eql(["a", "b"]);
  });

  it("can be handed out as a writable, and gives each line as it is written", async () => {
    const stream = lineStream();
    const got = [];
    stream.on("data", (line) => got.push(line));
    for (const args of [["\n\ud83d"], ["\ude00\r"], [Uint8Array.of(0x0a, 0x61)], ["620a", "hex"]])
      stream.write(...args);
    await setImmediate();
    expect(got).to.eql(["", "😀", "ab"]);
    await once(stream.end("last"), "end");
    expect(got.at(-1)).to.equal("last");
  });

  it("takes the reading options, and warns", async () => {
    const options = { crEndsLine: false, maxLineBytes: 6, onTooLong: "skip" };
    expect(await through([utf16le("\ufeffa\rb\ntoo long\nc")], options).toArray()).to.eql(["a\rb", "c"]);
    expect(await through([bytes([0x80])]).toArray()).to.eql(["\ufffd"]);
    expect(await takeWarnings()).to.have.length(1);
  });

  it("holds no more lines than highWaterMark, however large a chunk, and loses none to a slow consumer", async () => {
    const expected = Array.from({ length: 600 }, (_, index) => String(index));
    const content = expected.join("\n");
    for (const [highWaterMark, most] of [
      [undefined, 16],
      [1, 1],
      [0, 1],
    ]) {
      const stream = through([content.slice(0, 999), content.slice(999, 1004), content.slice(1004)], { highWaterMark });
      const got = [];
      const write = (line, _, done) => {
        expect(stream.readableLength).to.be.at.most(most);
        got.push(line);
        setImmediate().then(done);
      };
      await pipeline(stream, new Writable({ objectMode: true, highWaterMark: 1, write }));
      expect(got).to.eql(expected);
    }
  });

  it("fails after the lines before the error", async () => {
    const FAILURES = [
      ["{", { map: JSON.parse }, /JSON/],
      ["null", { map: JSON.parse }, /map gave null for line 3/],
      ["long", { map: Number, maxLineBytes: 3 }, /line 3 is longer/],
      [
        "0",
        {
          map: (line) =>
            Number(line) ||
            (() => {
              throw undefined;
            })(),
        },
        /map threw undefined/,
      ],
    ];
    for (const [line, options, message] of FAILURES) {
      const got = [];
      const error = await failure(async () => {
        for await (const value of through([`1\n2\n${line}\n4\n`], options)) got.push(await setImmediate(value));
      });
      expect([got, message.test(error.message), error.lineNumber], error.message).to.eql([[1, 2], true, 3]);
    }
  });

  it("passes on as it is what map throws, if that has a lineNumber or cannot take one", async () => {
    for (const thrown of [{ lineNumber: 7 }, Object.freeze(new Error("frozen")), "text"]) {
      const map = () => {
        throw thrown;
      };
      const [error] = await once(lineStream({ map }).end("a"), "error");
      expect([error, error.lineNumber]).to.eql([thrown, thrown.lineNumber && 7]);
    }
  });

  it("makes the throw of a data listener its own error, as split2 does", async () => {
    const got = [];
    const stream = through(["1\n2\n", "{\n4\n"]).on("data", (line) => got.push(JSON.parse(line)));
    expect([(await once(stream, "error"))[0].name, got]).to.eql(["SyntaxError", [1, 2]]);
  });

  it("reports an error although nobody reads it", async () => {
    const stream = lineStream({ map: JSON.parse }).end("1\n{\n");
    expect((await once(stream, "error"))[0]).to.be.instanceOf(SyntaxError);
  });

  it("refuses bad options, and a mix of strings with bytes that are not UTF-8", async () => {
    expect(() => lineStream({ map: "json" })).to.throw(TypeError, /^map/);
    expect(() => lineStream({ highWaterMark: -1 })).to.throw(RangeError, /^highWaterMark/);
    expect(() => lineStream({ start: 1 })).to.throw("not a regular file");
    expect(() => lineStream(JSON.parse)).to.throw(TypeError, /^options/);
    const error = await failure(() => through([utf16le("\ufeffa\n"), "b"]).toArray());
    expect(error.message).to.include("of one kind");
  });
});

describe("pipeline", () => {
  it("takes linesAsync as it is", async () => {
    const all = await pipeline(fs.createReadStream(file("a\nb")), linesAsync, (lines) =>
      Readable.from(lines).toArray(),
    );
    expect(all).to.eql(["a", "b"]);
  });
});
