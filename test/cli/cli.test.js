import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { bytes, directory, file, ROOT, sparseFile } from "../support/files.js";
import { inLongRun } from "../support/long-run.js";
import { GNL, NODE, needing, start, withGnl } from "../support/processes.js";

const FILES = {
  a: "a1\r\na2\n\na4",
  b: "\ufeffé1\nb2\n",
  legacy: bytes([0x80], "\n"),
  long: "abc\nabcd\nok\n",
  numbers: Array.from({ length: 5000 }, (_, index) => `${index}\r\n`).join(""),
};
const row = (name, line, offset, text) => `${JSON.stringify({ file: name, line, offset, text })}\n`;

describe("gnl", () => {
  let cwd;
  const run = (command) => withGnl(command, cwd);
  before(() => {
    cwd = directory(FILES);
  });

  const OUTPUTS = {
    "echo in | gnl a - b": "a1\na2\n\na4\nin\né1\nb2\n",
    "printf '+10%%\\r-20%%\\r\\nb' | gnl --keep-cr": "+10%\r-20%\nb\n",
    "echo in | gnl --tail 1 /dev/stdin": "in\n",
    "gnl < b": "é1\nb2\n",
    "diff <(gnl -n a b) <(gnl a b | cat -n)": "",
    "gnl --head 1 a b": "a1\né1\n",
    "gnl --head 2 < <(yes)": "y\ny\n",
    "gnl --tail 3 a b": "a2\n\na4\né1\nb2\n",
    "seq 7 | gnl --tail 3 - <(seq 2)": "5\n6\n7\n1\n2\n",
    "seq 7 | gnl --tail 0 - a": "",
    "printf '1\\n2\\n3\\n4' | gnl --tail 3": "2\n3\n4\n",
    "diff <(gnl -n numbers) <(gnl numbers | cat -n)": "",
    "{ read; gnl --tail 9; } < long": "abcd\nok\n",
    "gnl --tail 1 -d '\\n\\n' a": "a4\n",
    "gnl -r a - < b": "a4\n\na2\na1\nb2\né1\n",
    "gnl -r --tail 2 long": "ok\nabcd\n",
    "gnl -c a b": "6\n",
    "gnl -c --head 3 a b": "5\n",
    "gnl --interleave a b": "a1\né1\na2\nb2\n\na4\n",
    "gnl --json < b": row("-", 1, 0, "é1") + row("-", 2, 7, "b2"),
    "gnl --json --tail 2 a": row("a", 3, 7, "") + row("a", 4, 8, "a4"),
    "gnl --json --part 2/2 a": row("a", 3, 7, "") + row("a", 4, 8, "a4"),
    "gnl --part 1/2 -r a": "a2\na1\n",
    "gnl -e windows-1252 -b 1 legacy": "€\n",
    "printf 'x\\0\\t\\\\y' | gnl -d '\\0\\t\\\\' -b 64K": "x\ny\n",
    "gnl < <(yes) | head -1": "y\n",
    "gnl --version": `${JSON.parse(fs.readFileSync(join(ROOT, "package.json"))).version}\n`,
  };
  for (const [command, stdout] of Object.entries(OUTPUTS)) {
    it(command, () => expect(run(command)).to.eql({ status: 0, stdout, stderr: "" }));
  }

  const FAILURES = [
    [
      "gnl missing . b",
      "é1\nb2\n",
      "gnl: missing: no such file or directory (ENOENT)\ngnl: .: illegal operation on a directory (EISDIR)\n",
    ],
    ["gnl -c missing b", "2\n", /^gnl: missing: /],
    ["gnl --max-line-bytes 3 long", "abc\nok\n", /^gnl: long: line 2 is longer than the limit of 3 bytes.*\n$/],
    ["gnl --max-line-bytes 3 -r --json long", row("long", 3, 9, "ok") + row("long", 1, 0, "abc"), /^gnl: long: line 2/],
    ["gnl -r < <(seq 3)", "", /^gnl: stdin: not a regular file/],
    ["gnl a > /dev/full", "", "gnl: cannot write: no space left on device (ENOSPC)\n"],
    ["gnl missing 2> /dev/full", "", ""],
    ["cp a copy; gnl copy >> copy", "", "gnl: copy: it is also the output\n"],
  ];
  for (const [command, stdout, stderr] of FAILURES) {
    it(`exits 1 for ${command}`, () => {
      const result = run(command);
      expect(result).to.include({ status: 1, stdout });
      expect(result.stderr).to[typeof stderr === "string" ? "equal" : "match"](stderr);
    });
  }

  const MISUSES = {
    "--bogus": "Unknown option '--bogus'\n",
    "--head x": "--head must be",
    "--head 1 --tail 1": "cannot go together",
    "-c --json": "cannot go together",
    "--part 0/8": "--part must be",
    "--part half": "--part must be",
    "--keep-cr -d ,": "cannot go together",
    "-f -r": "cannot go together",
    "--checkpoint seen -c": "cannot go together",
    "-f -": "cannot follow standard input",
    "--checkpoint seen b": "one log",
    "-b 0": "--buffer-size must be",
    "-e klingon": "klingon",
    "-d '\\q'": "--delimiter must be",
    "-r -d '\\n\\n'": "overlap",
  };
  for (const [flags, message] of Object.entries(MISUSES)) {
    it(`exits 2 for ${flags}`, () => {
      const result = run(`gnl ${flags} a`);
      expect(result).to.include({ status: 2, stdout: "" });
      expect(result.stderr)
        .to.include(message)
        .and.not.match(/\n\s+at /);
    });
  }

  it("warns of invalid text, with the flag that mends it", () => {
    const result = run("gnl legacy");
    expect(result).to.include({ status: 0, stdout: "\ufffd\n" });
    expect(result.stderr).to.match(/^gnl: legacy: line 1 .*--encoding.*\n$/);
  });

  it("tells its input from its output by all 64 bits of their numbers", () => {
    const preload = file(`const fs = require("node:fs");
      for (const [name, ino] of [["statSync", 2n ** 60n], ["fstatSync", 2n ** 60n + 1n]]) {
        const real = fs[name];
        fs[name] = (what, how) => Object.assign(real(what, how), { ino: how?.bigint ? ino : Number(ino) });
      }`);
    expect(run(`${GNL.replace(NODE, `${NODE} -r '${preload}'`)} b > out`)).to.include({ status: 0, stderr: "" });
    expect(fs.readFileSync(join(cwd, "out"), "utf8")).to.equal("é1\nb2\n");
  });

  inLongRun("prints as JSON a line whose escapes are longer than any string, and the files after it", () => {
    const [row1, row2] = [row("zeros", 1, 0, ""), row("b", 1, 0, "é1") + row("b", 2, 7, "b2")];
    const { stdout, stderr } = run("truncate -s 100000000 zeros; gnl --json zeros b | wc -c");
    expect([Number(stdout), stderr]).to.eql([6e8 + Buffer.byteLength(row1 + row2), ""]);
    const text = `${"x".repeat(2 ** 20 - 1)}😀"${"é".repeat(2 ** 20)}`;
    const path = file(text);
    expect(run(`gnl --json '${path}'`).stdout === row(path, 1, 0, text)).to.equal(true);
  });

  it("takes the tail of a 10 GiB file", () => {
    expect(run(`gnl --tail 2 ${sparseFile(10 * 2 ** 30, "\na\nb\n")}`)).to.eql({
      status: 0,
      stdout: "a\nb\n",
      stderr: "",
    });
  });

  it("prints each line promptly when input trickles in", async () => {
    const session = start(`${GNL} -n`);
    for (const line of [1, 2]) {
      session.type(`line ${line}\n`);
      expect(await session.until("\n")).to.equal(`     ${line}\tline ${line}\n`);
    }
    session.endInput();
    expect(await session.exit()).to.equal(0);
  });

  needing("parallel", it)("shares a file among the jobs of GNU parallel", () => {
    const { stdout } = run(`seq 8 | parallel -k "${GNL} --part {}/8 numbers"`);
    expect(stdout).to.equal(FILES.numbers.replaceAll("\r", ""));
  });
});
