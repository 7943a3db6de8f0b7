// The options `skip` and `includes`, case by case. filter-model.test.js has the properties.
import fs from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import {
  countLines,
  followLines,
  getNextLine,
  LineReader,
  lineBatches,
  lines,
  linesAsync,
  linesReversed,
  splitFile,
} from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { bytes, directory, fdOf, file, utf16le } from "../support/files.js";
import { collect, failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

/** Enough plain lines for the kernel to be compiled, and for the fast way to be taken. */
const FILLER = "nothing here\n".repeat(3000);
const ROWS = Array.from({ length: 500 }, (_, index) => `row ${index}`);
const CSV = `id\n${ROWS.join("\n")}\n`;

describe("skip", () => {
  it("loses only the header when every range is given it", () => {
    const path = file(CSV);
    expect(splitFile(path, 7).flatMap((range) => [...lines(path, { ...range, skip: 1 })])).to.eql(ROWS);
    expect(splitFile(path, 7).flatMap((range) => [...lines(path, { ...range, skip: 301 })])).to.eql(ROWS.slice(300));
  });

  it("skips no more on resuming, or in a second loop", async () => {
    const path = file(CSV);
    const rows = lines(path, { skip: 1 });
    const [first] = rows;
    expect([first, ...lines(path, { skip: 1, start: rows.offset })]).to.eql(ROWS);
    expect([first, ...rows]).to.eql(ROWS);
    const later = linesAsync(path, { skip: 1 });
    for await (const _ of later) break;
    expect(await collect(later[Symbol.asyncIterator]())).to.eql(ROWS.slice(1));
  });

  it("keeps offset in its range when it is stopped among the lines before that", async () => {
    const rows = linesAsync(file(FILLER), { skip: 2000, start: 30_000, bufferSize: 1 });
    const waiting = rows.next();
    await rows.return();
    expect([await waiting, rows.offset]).to.eql([{ value: undefined, done: true }, 30_000]);
  });

  it("does not hide that the input is UTF-32", () => {
    const input = bytes([0xff, 0xfe, 0, 0], "a\0\0\0\n\0\0\0");
    expect(() => [...lines(input, { skip: 5 })])
      .to.throw()
      .with.property("code", "ERR_UNSUPPORTED_ENCODING");
  });

  it("counts from where reading begins on an fd", () => {
    const fd = fdOf("a\nb\nc\n");
    expect([getNextLine(fd), ...lines(fd, { skip: 1 })]).to.eql(["a\n", "c"]);
  });

  it("passes over a header that is invalid or too long, with no warning or error", async () => {
    for (const header of [[0xe9], "x".repeat(9), "x".repeat(200_000)]) {
      for (const options of [{}, { onInvalid: "throw" }, { onTooLong: "skip" }]) {
        const path = file(bytes(header, "\na\nb\n"));
        const all = { ...options, skip: 1, maxLineBytes: 8 };
        expect([...lines(path, all), ...linesReversed(path, all), countLines(path, all)]).to.eql([
          "a",
          "b",
          "b",
          "a",
          2,
        ]);
      }
    }
    expect(await takeWarnings()).to.eql([]);
  });

  it("gives no line and no error past the end", () => {
    const path = file("a\nb");
    expect([...lines(path, { skip: 3 }), ...linesReversed(path, { skip: 3 }), countLines(path, { skip: 3 })]).to.eql([
      0,
    ]);
  });
});

describe("includes", () => {
  it("finds a match across two reads or two gzip members", () => {
    const input = bytes(FILLER, "a needle here\n", FILLER);
    const placesOf = (found) => Array.from(found, (line) => [line, found.lineNumber, found.offset]);
    const expected = [["a needle here", 3001, FILLER.length + 14]];
    for (let cut = FILLER.length; cut < FILLER.length + 15; cut++) {
      expect(placesOf(lines(input, { includes: "needle", bufferSize: cut }))).to.eql(expected);
      const members = bytes(gzipSync(input.subarray(0, cut)), gzipSync(input.subarray(cut)));
      expect(placesOf(lines(members, { includes: "needle", decompress: true }))).to.eql(expected);
    }
  });

  it("takes a list, of which an empty one matches nothing and still warns", async () => {
    const input = bytes(FILLER, "WARN a\n", FILLER, "b ERROR WARN\n", FILLER, "ERROR\n", [0xe9], "\n");
    const strangers = (count) => Array.from({ length: count }, (_, at) => `word ${at}`);
    for (const others of [[], strangers(50), strangers(1500)]) {
      const includes = ["ERROR", ...others, "WARN"];
      expect([...lines(input, { includes, onInvalid: "replace" })]).to.eql(["WARN a", "b ERROR WARN", "ERROR"]);
    }
    expect([countLines(input, { includes: [] }), (await takeWarnings()).length]).to.eql([0, 1]);
    expect(countLines(input, { includes: ["x", ""] })).to.equal(9004);
  });

  it("does not match inside a character", () => {
    const katakana = bytes(FILLER, [0x83, 0x41], "\n", FILLER);
    expect([...lines(katakana, { encoding: "shift_jis", includes: "A" })]).to.eql([]);
    expect([...lines(katakana, { encoding: "shift_jis", includes: "ア" })]).to.eql(["ア"]);
    const wide = utf16le(`\ufeff${FILLER}\u4241\nAB\n${FILLER}`);
    expect([...lines(wide, { includes: "AB" })]).to.eql(["AB"]);
  });

  it("leaves an fd just after the match", async () => {
    const content = `${FILLER}BEGIN\nnext\n${FILLER}`;
    const [one, other] = [fdOf(content), fdOf(content)];
    const [found] = lines(one, { includes: "BEGIN" });
    for await (const _ of lineBatches(other, { includes: "BEGIN" })) break;
    expect([found, getNextLine(one), getNextLine(other)]).to.eql(["BEGIN", "next\n", "next\n"]);
  });

  it("gives all the matches of a read in one batch", async () => {
    const { value } = await lineBatches(bytes(`${"no\n".repeat(100)}yes\n`.repeat(50)), { includes: "yes" }).next();
    expect(value).to.eql(Array(50).fill("yes"));
  });

  it("warns of the wrong encoding, however late it shows", async () => {
    const path = file(bytes(FILLER.repeat(9), "caf", [0xe9], "\n", FILLER));
    for (const read of [lines, linesReversed, linesAsync, lineBatches]) {
      expect(await collect(read(path, { includes: "café" }))).to.eql([]);
      expect((await takeWarnings()).map(({ code }) => code)).to.eql(["GNL_INVALID_TEXT"]);
    }
    expect(countLines(path, { includes: "café" })).to.equal(0);
    expect((await takeWarnings())[0].message).to.include("line 27001 is not valid utf-8");
  });

  it("gives the event loop its turns while nothing matches", async () => {
    const input = Buffer.alloc(100 * 65_536, "nothing here\n");
    for (const [source, options] of [[input], [file(input)], [gzipSync(input), { decompress: true }]]) {
      let turns = 0;
      let timer = setImmediate(function count() {
        turns++;
        timer = setImmediate(count);
      });
      await collect(linesAsync(source, { ...options, includes: "needle" }));
      clearImmediate(timer);
      expect(turns).to.be.at.least(25);
    }
  });

  // A search in time of input times text would take hours.
  it("finishes with a long text that nearly matches everywhere", () => {
    const run = "a".repeat(1_000_000);
    const input = bytes(run.repeat(4), "\n", run, "b", run, "\n");
    for (const includes of [`b${run}`, `${run}b`, `${run}b${run}`]) expect(countLines(input, { includes })).to.equal(1);
    expect(countLines(input, { includes: `${run}bb${run}` })).to.equal(0);
  });

  it("goes back no further than it must after a long text has half matched", () => {
    const half = "ab".repeat(40);
    const input = bytes(`${half}${half}ab${half}c\n${half}a${half}c\n`);
    expect([...lines(input, { includes: `${half}${half}c` })]).to.eql([`${half}${half}ab${half}c`]);
  });

  it("gives each match of a log once, across a checkpoint with half a line pending", async () => {
    const path = join(directory({ "app.log": `ERROR 1\n${FILLER}ERROR 2\n${FILLER}ERR` }), "app.log");
    const got = [];
    let checkpoint;
    for (const more of ["OR 3", "\nfine\nERROR 4\nfi", "ne\n", ""]) {
      const log = followLines(path, { includes: "ERROR", wait: false, checkpoint });
      got.push(await collect(log));
      checkpoint = log.checkpoint;
      fs.appendFileSync(path, more);
    }
    expect(got).to.eql([["ERROR 1", "ERROR 2"], [], ["ERROR 3", "ERROR 4"], []]);
  });
});

describe("skip and includes", () => {
  it("count a stream's lines for the error of a map", async () => {
    const stream = lineStream({ skip: 1, includes: "{", map: JSON.parse });
    const error = await failure(() => new PassThrough().end("{header\n{}\nno\n{\n").pipe(stream).toArray());
    expect(error.lineNumber).to.equal(4);
  });

  it("are checked by every call, which names the option and what it takes", () => {
    const path = file("a\n");
    const calls = [lines, linesAsync, lineBatches, linesReversed, countLines, (_, options) => lineStream(options)];
    for (const call of calls) {
      for (const skip of [-1, 1.5, "1", Infinity])
        expect(() => call(path, { skip })).to.throw(/^skip must be a whole number, 0 or more; got /);
      for (const includes of [/a/, 1, bytes("a"), null, ["a", /b/], Array(1), new Set("a")])
        expect(() => call(path, { includes })).to.throw(TypeError, /^includes must be a string/);
    }
  });

  it("are refused where they do not apply", () => {
    const path = file("a\n");
    expect(() => new LineReader(path, { skip: 1 })).to.throw(TypeError, /got 'skip'/);
    expect(() => new LineReader(path, { includes: "a" })).to.throw(TypeError, /got 'includes'/);
    expect(() => followLines(path, { skip: 1 })).to.throw(TypeError, /got 'skip'/);
  });
});
