// A loop inside a loop over the same reader, as for records of several lines.
import fs from "node:fs";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { followLines, inputLines, LineReader, lineBatches, lines, linesAsync, linesReversed } from "get-next-line";
import { named } from "../support/compressed.js";
import { bytes, fdOf, file, openFdCount, pipe } from "../support/files.js";
import { script, sh } from "../support/processes.js";
import { chunksOf, failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const DONE = { value: undefined, done: true };
const TEXT = "a\n1\nEND\nb\n2\n3\nEND\nc\nEND\nd\n4\n";
const SECTIONS = [["a", "1"], ["b", "2", "3"], ["c"], ["d", "4"]];

async function sections(input) {
  const all = [];
  for await (const title of input) {
    all.push([title].flat());
    for await (const line of input) {
      if (String(line) === "END") break;
      all.at(-1).push(String(line));
    }
  }
  return all;
}

/** Counts the calls of `fs.openSync` that `action` makes. */
function countOpens(action) {
  const { openSync } = fs;
  let count = 0;
  fs.openSync = (...args) => ++count && openSync(...args);
  try {
    action();
  } finally {
    fs.openSync = openSync;
  }
  return count;
}

describe("an outer loop continues after an inner one", () => {
  const READERS = {
    lines: () => lines(file(TEXT)),
    "lines of an fd": () => lines(fdOf(TEXT)),
    inputLines: () => inputLines([file(TEXT.slice(0, 12)), named(".gz", gzipSync(TEXT.slice(12)))]),
    LineReader: () => new LineReader(file(TEXT)),
    linesReversed: () => linesReversed(file(TEXT.trim().split("\n").reverse().join("\n"))),
    linesAsync: () => linesAsync(file(TEXT)),
    "linesAsync of a .gz": () => linesAsync(named(".gz", gzipSync(TEXT))),
    "linesAsync of a stream with keepOpen": () => linesAsync(new PassThrough().end(TEXT), { keepOpen: true }),
    lineBatches: () => lineBatches(chunksOf(bytes(TEXT), 1), { keepOpen: true }),
    followLines: () => followLines(file(TEXT), { wait: false }),
  };
  for (const [name, read] of Object.entries(READERS)) {
    it(`in ${name}`, async () => expect([await sections(read()), await takeWarnings()]).to.eql([SECTIONS, []]));
  }

  it("in FASTQ from a path, a .gz, stdin and <(cat file)", () => {
    const text = Array.from({ length: 5000 }, (_, at) => `@read${at}\nGATTACA\n+\nIIII${at}\n`).join("");
    const [path, gz] = [file(text), named(".gz", gzipSync(text))];
    const sync = script(`const input = gnl.inputLines(); let count = 0;
      for (const id of input) { const [bases, , quality] = input; if (id.slice(5) === quality.slice(4)) count++; }
      say(count);`);
    const async =
      script(`const input = gnl.linesAsync(process.argv[2] ?? process.stdin, { decompress: true }); let count = 0;
      for await (const id of input) for await (const line of input) if (line === "IIII" + id.slice(5) && ++count) break;
      say(count);`);
    for (const run of [sync, async]) {
      const command = `${run} ${path}; ${run} ${gz}; ${run} < ${path}; cat ${path} | ${run}; ${run} <(cat ${path})`;
      expect(sh(command)).to.eql({ status: 0, stdout: "5000\n".repeat(5), stderr: "" });
    }
  });

  it("and reopens a path only once", () => {
    const path = file("id\nvalue\n".repeat(100));
    for (const input of [lines(path, { bufferSize: 4 }), new LineReader(path, { bufferSize: 4 })]) {
      const values = [];
      const loop = () => {
        for (const _ of input) {
          const [value] = input;
          values.push(value);
        }
      };
      expect([countOpens(loop), values]).to.eql([1, Array(100).fill("value")]);
    }
  });

  /** The event loop keeps an fd of its own from the first time that it watches a pipe. */
  async function watchAnyPipe() {
    const { path, writer } = pipe();
    const reader = linesAsync(path);
    fs.writeSync(writer, "a\n");
    for await (const _ of reader) break;
  }

  for (const read of [lines, linesAsync]) {
    it(`in ${read.name} if the path is a FIFO, also after a bad line, and closes it at the end`, async () => {
      await watchAnyPipe();
      const { path, writer } = pipe();
      fs.writeSync(writer, "a\ntoo long\nb\nc\nd\ne\n");
      const [got, before] = [[], openFdCount()];
      const input = read(path, { bufferSize: 2, maxLineBytes: 3 });
      for await (const outer of input) {
        try {
          if (read === lines) for (const inner of input) if (got.push(outer + inner)) break;
          if (read === linesAsync) for await (const inner of input) if (got.push(outer + inner)) break;
        } catch (error) {
          got.push(error.code);
        }
        if (outer === "d") break;
      }
      expect([got, openFdCount()]).to.eql([["ERR_LINE_TOO_LONG", "bc", "de"], before]);
    });
  }
});

describe("an inner break over a stream without keepOpen", () => {
  it("destroys it, and the outer loop throws an error that names keepOpen", async () => {
    for (const stream of [new PassThrough().end(TEXT), new Response(TEXT).body, chunksOf(bytes(TEXT), 3)]) {
      const error = await failure(() => sections(linesAsync(stream)));
      expect([error.code, error.message.includes("keepOpen")]).to.eql(["ERR_READER_CLOSED", true]);
    }
  });
});

describe("a header by next(), and then a loop with break", () => {
  async function headerAndRow(input) {
    const iterator = (input[Symbol.asyncIterator] ?? input[Symbol.iterator]).call(input);
    const { value } = await iterator.next();
    for await (const row of iterator) return [value, row];
  }

  it("closes the file", async () => {
    for (const read of [lines, linesAsync, (path) => new LineReader(path), (path) => inputLines([path])]) {
      const [path, before] = [file(TEXT), openFdCount()];
      expect([await headerAndRow(read(path)), openFdCount()]).to.eql([["a", "1"], before]);
    }
  });

  it("destroys the stream", async () => {
    const stream = new PassThrough();
    stream.write(TEXT);
    expect([await headerAndRow(linesAsync(stream)), stream.destroyed]).to.eql([["a", "1"], true]);
  });
});

describe("inside nested loops", () => {
  for (const [read, dispose] of [
    [lines, Symbol.dispose],
    [linesAsync, Symbol.asyncDispose],
  ]) {
    it(`disposing of ${read.name} closes the file, and ends every loop`, async () => {
      const [path, got, before] = [file(TEXT), [], openFdCount()];
      const input = read(path, { bufferSize: 2 });
      for await (const outer of input) {
        for await (const inner of input) {
          if (outer === "a") break;
          await input[dispose]();
          got.push(inner, openFdCount());
        }
      }
      expect(got).to.eql(["b", before]);
    });
  }

  it("close() closes a LineReader, and the loop throws", async () => {
    const [path, before] = [file(TEXT), openFdCount()];
    const reader = new LineReader(path);
    const loop = () => {
      for (const outer of reader) {
        for (const _ of reader) if (outer === "a" || reader.close()) break;
      }
    };
    expect([(await failure(loop)).code, openFdCount()]).to.eql(["ERR_READER_CLOSED", before]);
  });

  it("return() still cancels a pending next()", async () => {
    const stream = new PassThrough();
    stream.write("a\nb\nc\n");
    const input = linesAsync(stream, { keepOpen: true });
    for await (const outer of input) {
      const inner = input[Symbol.asyncIterator]();
      const [result] = await Promise.all([inner.next(), outer === "c" && inner.return()]);
      expect(result).to.eql(outer === "a" ? { value: "b", done: false } : DONE);
      if (outer === "c") break;
      await inner.return();
    }
    expect(input.lineNumber).to.equal(3);
  });
});

describe("an outer loop that calls next() by hand", () => {
  for (const read of [lines, linesAsync]) {
    it(`ends after an inner break over ${read.name}, but not in silence`, async () => {
      const [input, got] = [read(file(TEXT)), []];
      while (!(await input.next()).done) for await (const line of input) if (got.push(line)) break;
      expect([got, (await takeWarnings()).map(({ code }) => code)]).to.eql([["1"], ["GNL_ITERATOR_DONE"]]);
    });
  }

  it("is not suspected when return() stops a plain for await", async () => {
    const input = linesAsync(file(TEXT));
    for await (const _ of input) break;
    for await (const _ of input) await input.return();
    expect([input.lineNumber, await takeWarnings()]).to.eql([2, []]);
  });
});

describe("a loop that an error has ended", () => {
  it("no longer counts, so that return() ends the next loop", async () => {
    const input = linesAsync(file("too long\na\nb\n"), { maxLineBytes: 1 });
    await failure(() => sections(input));
    const got = [];
    for await (const line of input) got.push(line, await input.return());
    expect(got).to.eql(["a", DONE]);
  });
});
