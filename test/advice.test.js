// Each message that gives advice: the caller of that very call takes it, and it works.
import fs from "node:fs";
import { PassThrough, Readable } from "node:stream";
import zlib, { gzipSync } from "node:zlib";
import { expect } from "chai";
import {
  countLines,
  followLines,
  getLastError,
  getNextLine,
  LineReader,
  lineBatches,
  lines,
  linesAsync,
  linesReversed,
} from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { HAS_ZSTD, named, through } from "./support/compressed.js";
import { bytes, directory, file, open, utf16be, utf16le } from "./support/files.js";
import { hasProgram, needing, script, sh, withGnl } from "./support/processes.js";
import { collect, failure, getAllLines } from "./support/reading.js";
import { takeWarnings } from "./support/warnings.js";

const TEXT = "café\nthé\n";
const LINES = ["café", "thé"];

/** Each gives the lines of a path, in order. */
const CALLS = {
  lines: (path, options) => [...lines(path, options)],
  LineReader: (path, options) => [...new LineReader(open(path), options)],
  linesAsync: (path, options) => collect(linesAsync(path, options)),
  lineBatches: (path, options) => collect(lineBatches(path, options)),
  lineStream: (path, options) =>
    Readable.from([fs.readFileSync(path)])
      .pipe(lineStream(options))
      .toArray(),
  "a range": (path, options) => [...lines(path, { ...options, start: 0 })],
  linesReversed: (path, options) => [...linesReversed(path, options)].reverse(),
  followLines: (path, options) => collect(followLines(path, { ...options, wait: false })),
  getNextLine: (path) => getAllLines(open(path)).map((line) => line.trim()),
};

async function warningOf(call) {
  await call();
  const warnings = await takeWarnings();
  expect(warnings).to.have.length(1);
  return warnings[0].message;
}

async function expectClean(call, expected = LINES) {
  expect([await call(), await takeWarnings()]).to.eql([expected, []]);
}

/** What the commands that a message ends with make of `path`, as a new file. */
function runAdvice(message, path) {
  const commands = /as with `?([^`]*)`?$/.exec(message)[1].split(" and then ");
  return commands.reduce((input, command) => file(through(`${command} '${input}'`)), path);
}

describe("the advice to set an encoding", () => {
  const CONTENTS = [Buffer.from(TEXT, "latin1"), utf16le(`a${TEXT}`), utf16be(`a${TEXT}`)];
  const expectedOf = (content) => (content === CONTENTS[0] ? LINES : ["acafé", "thé"]);
  const labelIn = (message) => /"([\w-]+)"/.exec(message)[1];

  for (const [name, call] of Object.entries(CALLS)) {
    it(`works for ${name}`, async () => {
      // In reverse the warning is about the last line, and only the first shows UTF-16.
      for (const content of name === "linesReversed" ? CONTENTS.slice(0, 1) : CONTENTS) {
        const path = file(content);
        const message = await warningOf(() => call(path));
        const advised = message.includes("read it with lines()") ? CALLS.lines : call;
        await expectClean(() => advised(path, { encoding: labelIn(message) }), expectedOf(content));
      }
    });
  }

  it("works for gnl, for prompt, and for text that is named .gz", async () => {
    const path = named(".gz", CONTENTS[0]);
    const [, flag] = /set (--\w+) to/.exec(withGnl(`gnl '${path}'`).stderr);
    expect(withGnl(`gnl ${flag} windows-1252 '${path}'`)).to.eql({ status: 0, stdout: TEXT, stderr: "" });
    expect(sh(`${script("gnl.prompt();")} < '${path}'`).stderr).to.include(
      "read it with lines(), and set the encoding",
    );
    const encoding = labelIn(await warningOf(() => CALLS.lines(path)));
    await expectClean(() => CALLS.lines(path, { encoding }));
  });

  it("is not given where a byte-order mark would overrule it", async () => {
    for (const content of [bytes("\ufeff", CONTENTS[0]), bytes("\ufeff", CONTENTS[1]), utf16le("\ufeff\ud800\n")]) {
      expect(await warningOf(() => [...lines(content)]))
        .to.include("although the input's byte-order mark")
        .and.not.include("option");
    }
  });
});

describe("the advice on compressed data", () => {
  const TAKES_OPTION = ["lines", "LineReader", "linesAsync", "lineBatches", "lineStream"];

  for (const [name, call] of Object.entries(CALLS)) {
    it(`names the decompress option to ${name} only if that works`, async () => {
      for (const content of [gzipSync(TEXT), ...(HAS_ZSTD ? [zlib.zstdCompressSync(TEXT)] : [])]) {
        const path = file(content);
        const isAdvised = (await warningOf(() => call(path))).includes("decompress option");
        expect(isAdvised).to.equal(TAKES_OPTION.includes(name));
        if (isAdvised) await expectClean(() => call(path, { decompress: true }));
      }
    });
  }

  it("names --decompress to gnl only if that works", () => {
    const cwd = directory({ packed: gzipSync(TEXT) });
    for (const flags of ["", "-c", "--head 1", "-r", "--part 1/1", "--checkpoint seen"]) {
      const { stderr } = withGnl(`gnl ${flags} packed`, cwd);
      const works = withGnl(`gnl --decompress ${flags} packed`, cwd).status === 0;
      expect([stderr.includes("looks like gzip"), stderr.includes("--decompress")], flags).to.eql([true, works]);
    }
  });

  const PACKERS = { gzip: "gzip", zstd: "zstd", xz: "xz", bzip2: "bzip2", lz4: "lz4 -c", zip: "zip -q" };
  for (const [program, packer] of Object.entries(PACKERS)) {
    needing(program === "zip" && hasProgram("zip") ? "unzip" : program, it)(
      `names a command that unpacks ${program}`,
      async () => {
        const packed = through(packer, TEXT);
        const [once, twice] = [file(packed), named(".gz", gzipSync(packed))];
        const single = await warningOf(() => CALLS.followLines(once));
        await expectClean(() => CALLS.followLines(runAdvice(single, once)));
        for (const call of [CALLS.lines, CALLS.linesAsync, countLines]) {
          const message = await warningOf(() => call(twice, { bufferSize: 1 }));
          expect(message).to.include(`${program} data inside gzip data`).and.not.include("option");
          await expectClean(() => CALLS.lines(runAdvice(message, twice)));
        }
      },
    );
  }

  needing("tar", it)("names a command that unpacks tar", async () => {
    const path = named(".tar.gz", through(`tar -czf - -C '${directory({ "people.csv": TEXT })}' people.csv`));
    const message = await warningOf(() => CALLS.lines(path));
    await expectClean(() => CALLS.lines(runAdvice(message, path)));
  });
});

describe("the advice", () => {
  needing("iconv", it)("on UTF-32 names a command that converts it", async () => {
    const path = file(through("iconv -f UTF-8 -t UTF-32", TEXT));
    const { message } = await failure(() => CALLS.lines(path));
    await expectClean(() => CALLS.lines(runAdvice(message, path)));
  });

  it("on files that were joined works", async () => {
    const [first, second] = [bytes("\ufeffcafé\n"), bytes("\ufeffthé\n")];
    expect(await warningOf(() => [...lines(bytes(first, second))])).to.include("read them one by one, or remove it");
    await expectClean(() => [...lines(first), ...lines(second)]);
    await expectClean(() => [...lines(bytes(first, second.subarray(3)))]);
    const appended = bytes("café\n", utf16le("thé\n"));
    expect(await warningOf(() => [...lines(appended)])).to.include("convert that part");
    await expectClean(() => [...lines(bytes("café\n", appended.toString("utf16le", 6)))]);
  });

  it("on a path that is given as an fd works", async () => {
    const path = file(TEXT);
    expect([getNextLine(path), getLastError().message.includes("use lines or fs.openSync")]).to.eql([null, true]);
    for (const call of [CALLS.lines, CALLS.getNextLine]) await expectClean(() => call(path));
  });

  it("to use linesAsync is given only for what that takes", async () => {
    const stream = Readable.from([TEXT]);
    expect(() => lines(stream)).to.throw("linesAsync takes streams");
    for (const call of [() => lines({}), () => lines(null), () => linesReversed(stream)]) {
      expect((await failure(call)).message).to.not.include("linesAsync");
    }
    await expectClean(() => collect(linesAsync(stream)));
  });

  it("to pass keepOpen works", async () => {
    async function afterHeader(options) {
      const stream = new PassThrough().end(`header\n${TEXT}`);
      for await (const _ of linesAsync(stream, options)) break;
      return collect(linesAsync(stream));
    }
    expect((await failure(afterHeader)).message).to.include("pass { keepOpen: true } to that loop's reader");
    await expectClean(() => afterHeader({ keepOpen: true }));
  });

  it("on a map that gives null works", async () => {
    const without = (dropped) => CALLS.lineStream(file(`\n${TEXT}`), { map: (line) => line || dropped });
    expect((await failure(() => without(null))).message).to.include("give undefined");
    await expectClean(() => without(undefined));
  });

  it("on tail's -n works", () => {
    const cwd = directory({ log: TEXT });
    const [flag] = /--tail \d+/.exec(withGnl("gnl --checkpoint seen -n 1 log", cwd).stderr);
    expect(withGnl(`gnl --checkpoint seen ${flag} log`, cwd).stdout).to.equal("thé\n");
  });
});
