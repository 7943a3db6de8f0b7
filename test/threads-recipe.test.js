// Runs the threads recipe of docs/big-files.md on awkward input.
import fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { bytes, file, utf16le } from "./support/files.js";
import { codeBlock, replaceIn } from "./support/manual.js";
import { NO_COVERAGE, NODE, sh } from "./support/processes.js";
import { projectWith } from "./support/project.js";

const RECIPE = codeBlock("big-files.md", "// top-threads.mjs");
const PER_LINE = "const address = field(line, 0);";
const logOf = (addresses, end = "\n") => addresses.map((address) => `${address} GET /${end}`).join("");

describe("the manual's threads recipe", () => {
  let cwd;
  before(() => {
    const onBadLine = (code) => replaceIn(RECIPE, PER_LINE, `if (line === "bad") ${code}; ${PER_LINE}`);
    cwd = projectWith({
      "top-threads.mjs": RECIPE,
      "throws.mjs": onBadLine('throw new Error(isMainThread ? "in the main thread" : "in a worker")'),
      "exits.mjs": onBadLine("process.exit(0)"),
    });
  });
  // After an error the recipe exits at once. If that stops a worker that is saving its coverage, Node says so on stderr.
  const run = (args, script = "top-threads.mjs") => sh(`${NODE} ${script} ${args}`, { cwd, ...NO_COVERAGE });

  const letters = [..."lkjihgfedcba"];
  /** Each case has the content of a file, and the lines that the script must print. */
  const CASES = {
    "an empty file": ["", []],
    "a file of one byte": ["a", ["1 a"]],
    "more threads than lines": [logOf(["b", "a"]), ["1 a", "1 b"]],
    "ties in the top ten": [
      logOf([...letters, "k", ...letters]),
      ["3 k", ...[..."abcdefghi"].map((each) => `2 ${each}`)],
    ],
    "CRLF and blank lines": ["a\r\nb\r\n\r\na\r\n \r\na\r\n", ["3 a", "1 b"]],
    "no last line end": [`${logOf(["a", "b"])}b`, ["2 b", "1 a"]],
    "UTF-16 with a BOM": [utf16le(`\ufeff${logOf(["é", "東京", "😀", "東京"])}`), ["2 東京", "1 é", "1 😀"]],
    "ranges of several buffers": [logOf(["a", "bb", "a"]).repeat(30_000), ["60000 a", "30000 bb"]],
  };
  for (const [title, [content, printed]] of Object.entries(CASES)) {
    it(`gives the same counts on one thread and on five, with ${title}`, () => {
      const path = file(content);
      const expected = { status: 0, stdout: printed.map((line) => `${line}\n`).join(""), stderr: "" };
      for (const threads of [1, 5]) expect(run(`'${path}' ${threads}`), `${threads} threads`).to.eql(expected);
    });
  }

  it("shows a worker's warning about invalid text", () => {
    const { status, stdout, stderr } = run(`'${file(bytes(logOf(["a", "a", "a"]), "a ", [0xff]))}' 2`);
    expect({ status, stdout }).to.eql({ status: 0, stdout: "4 a\n" });
    expect(stderr).to.include("GNL_INVALID_TEXT");
  });

  for (const [where, content] of [
    ["in a worker", `${logOf(["a", "b", "c"])}bad\n`],
    ["in the main thread", `bad\n${logOf(["a", "b", "c"])}`],
  ]) {
    it(`fails, and prints no counts, after an error ${where}`, () => {
      expect(run(`'${file(content)}' 3`, "throws.mjs")).to.eql({ status: 1, stdout: "", stderr: `${where}\n` });
    });
  }

  it("fails, and prints no counts, if a worker exits without a result", () => {
    const { status, stdout } = run(`'${file(`${logOf(["a", "b", "c"])}bad\n`)}' 3`, "exits.mjs");
    // 13 is Node's exit status for a top-level await that never settles.
    expect({ status, stdout }).to.eql({ status: 13, stdout: "" });
  });

  for (const [title, args, message] of [
    ["a .gz", "log.gz 3", /^log\.gz: compressed, so it cannot be read in ranges.*\n$/],
    ["a missing path", "missing.log", /^ENOENT: no such file or directory.*missing\.log'\n$/],
    ["no argument", "", /^Usage: node top-threads\.mjs FILE \[THREADS\]\n$/],
  ]) {
    it(`prints one clear line for ${title}`, () => {
      fs.writeFileSync(join(cwd, "log.gz"), gzipSync(logOf(letters)));
      const { status, stdout, stderr } = run(args);
      expect({ status, stdout }).to.eql({ status: 1, stdout: "" });
      expect(stderr).to.match(message);
    });
  }
});
