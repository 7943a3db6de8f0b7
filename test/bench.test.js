// `npm run bench`. The inputs are tiny, so that each size finishes long before its time budget.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect } from "chai";
import { cleanEnv } from "../benchmarks/support/measure.js";
import { DEFAULT_SIZE } from "../benchmarks/sweep/arguments.js";
import { conclusion } from "../benchmarks/sweep/conclusion.js";
import { checkLines } from "../benchmarks/sweep/line-check.js";
import { textOutput } from "../benchmarks/sweep/text-output.js";
import { bytes, directory, fifo, file, ROOT, utf16be, utf16le } from "./support/files.js";
import { script, sh } from "./support/processes.js";

const TEXT = "one\r\ntwo é\n\nlast";

function bench(args, env = {}) {
  const command = [join(ROOT, "benchmarks/sweep.js"), ...args];
  return new Promise((resolve) => {
    execFile(process.execPath, command, { env: { ...cleanEnv, ...env } }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
}

function expectPlainAndNarrow(text) {
  expect(text).not.to.include("\x1b");
  for (const line of text.split("\n")) expect(line.length, line).to.be.at.most(80);
}

async function expectRefusal(args, message, env) {
  const { status, stdout, stderr } = await bench(args, env);
  expect({ status, stdout }).to.deep.equal({ status: 1, stdout: "" });
  expect(stderr)
    .to.match(/^bench: .+\n$/)
    .and.include(message);
  expectPlainAndNarrow(stderr);
}

describe("npm run bench", () => {
  it("prints JSON for just the sizes of --sizes, in their order", async () => {
    const { stdout } = await bench(["--json", "--sizes", "1K,1,1_024", file(TEXT)], { BUFFER_SIZE: "5" });
    const results = JSON.parse(stdout);
    expect(results.map(({ bufferSize }) => bufferSize)).to.deep.equal([1024, 1, 1024]);
    expect(results.map(({ readsPerMb }) => Math.round((readsPerMb * 17) / 1e6))).to.deep.equal([1, 17, 1]);
    for (const result of results) {
      expect(result).to.include({ bytesRead: 17, lines: 4 });
      for (const name of ["mbPerSecond", "bareMbPerSecond", "peakMb"]) expect(result[name], name).to.be.above(0);
    }
  });

  it("shows the default size beside BUFFER_SIZE, in plain text, for a file in npm's starting directory", async () => {
    const name = `${"long-".repeat(20)}name.txt`;
    const env = { BUFFER_SIZE: "1,000", INIT_CWD: directory({ [name]: TEXT }), FORCE_COLOR: "1", NO_COLOR: undefined };
    const { status, stdout, stderr } = await bench([name], env);
    expect({ status, stderr }).to.deep.equal({ status: 0, stderr: "" });
    expect(stdout).to.match(/long-name\.txt \(17 B\).*\n +1,000 .+ 17 B\ndefault 65,536 .+ 17 B\n/s);
    expectPlainAndNarrow(stdout);
  });

  it("marks the package's own default size", () => {
    expect(Number(sh(script("say(gnl.getBufferSize())")).stdout)).to.equal(DEFAULT_SIZE);
  });

  it("explains its flags", async () => {
    const { stdout } = await bench(["-h"]);
    expect(stdout).to.include("--sizes LIST").and.include("--json");
    expectPlainAndNarrow(stdout);
  });

  it("refuses bad arguments in one line", () =>
    Promise.all([
      expectRefusal(["--sizes", "1,0"], 'got "0"'),
      expectRefusal(["--sizes", "1025M"], 'got "1025M"'),
      expectRefusal([], 'BUFFER_SIZE must be from 1 to 2^30, as in 42 or 64K; got "big"', { BUFFER_SIZE: "big" }),
      expectRefusal(["--size"], "Unknown option '--size'"),
      expectRefusal(["a", "b"], "expected one file"),
    ]));

  it("refuses a file that cannot be measured in one line", () =>
    Promise.all([
      expectRefusal([join(directory(), "missing".repeat(12))], "missing: no such file"),
      expectRefusal([directory()], "is a directory"),
      expectRefusal([file("")], "its size is 0"),
      expectRefusal([file(bytes([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]))], "UTF-32"),
    ]));

  it("refuses a special file without reading it", () =>
    Promise.all([fifo(), "/dev/zero"].map((path) => expectRefusal([path], "not a regular file"))));

  it("fails if a size gives a wrong line", () => {
    const spoilReads = `const fs = require("node:fs");
      const { readSync } = fs;
      fs.readSync = (fd, buffer, offset, length, position) => {
        const count = readSync(fd, buffer, offset, length, position);
        if (length === 5 && buffer[offset] === 0x74) buffer[offset] = 0x54;
        return count;
      };`;
    const preload = join(directory({ "spoil.cjs": spoilReads }), "spoil.cjs");
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
    return expectRefusal(["--sizes", "5", file(TEXT)], "BUFFER_SIZE=5: line 2 is wrong", env);
  });

  describe("has a line check that", () => {
    const check = (input, lines) => checkLines(bytes(input), () => lines.shift() ?? null);

    it("accepts the right lines in each encoding", () => {
      for (const input of ["a\r\né", "\ufeffa\r\né", utf16le("\ufeffa\r\né"), utf16be("\ufeffa\r\né")]) {
        expect(check(input, ["a\r\n", "é"])).to.equal(2);
      }
      expect(check([0xff, 0x0a], ["\ufffd\n"])).to.equal(1);
    });

    it("rejects a missing, extra, joined or cut line", () => {
      expect(() => check("a\nb\n", ["a\n"])).to.throw("line 2 is wrong");
      expect(() => check("a\nb\n", ["a\n", "b\n", ""])).to.throw("line 3 is wrong");
      expect(() => check("a\nb\n", ["a\nb\n"])).to.throw("line 1 is wrong");
      expect(() => check("a\nb\n", ["a\n", "b"])).to.throw("line 2 is wrong");
    });
  });

  const resultsOf = (speeds) =>
    Object.entries(speeds).map(([size, mbPerSecond]) => ({
      bufferSize: Number(size),
      mbPerSecond,
      bareMbPerSecond: 20_000,
      readsPerMb: 1e6 / size,
      peakMb: 1200,
      bytesRead: 20.2e6,
      lines: 1,
      cpuShare: 0.5,
    }));

  it("fits the widest figures and the notes in 80 columns", () => {
    const input = { name: `${"x".repeat(200)}\n\x1b[31m`, size: 1.23e9, isText: false };
    const text = textOutput(input, resultsOf({ 1: 0.0012, 65536: 12_345, [2 ** 30]: 900 }));
    // The output has colours if the tests themselves run on a terminal.
    expectPlainAndNarrow(process.stdout.isTTY ? stripVTControlCharacters(text) : text);
    for (const note of ["was busy", "not valid text", "first line is", "1,073,741,824 is larger"]) {
      expect(text).to.include(note);
    }
  });

  it("computes its last sentence from the speeds", () => {
    const CASES = [
      [
        { 1: 2, 10: 79, 100: 80, 1000: 100 },
        "Size 100 is the smallest within 20% of the fastest, and is 40 times as fast as size 1.",
      ],
      [{ 42: 20, 65536: 1000 }, "The default size is 50 times as fast as size 42."],
      [{ 9999: 900, 65536: 1000 }, "The size matters little here: each is within 20% of the fastest."],
      [{ 65536: 3000 }, "The default size reaches 15% of the speed of a bare readSync loop."],
    ];
    for (const [speeds, sentence] of CASES) expect(conclusion(resultsOf(speeds))).to.equal(sentence);
  });
});
