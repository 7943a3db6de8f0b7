// Breaks a copy of the reader in one way at a time, and fails if the tests do not notice:  npm run test:mutants
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** What goes wrong, in which file of src/, and the text before and after. */
const MUTANTS = [
  ["a CRLF cut by a read counts twice", "splitter", "return ended ? unit : 0;", "return ended ? unit : unit;"],
  ["a UTF-16 line end matches inside a character", "splitter", "this.unit > 1 &&", "this.unit > 2 &&"],
  ["a delimiter cut by a read is missed", "splitter", "to - from - this.shortest + 1", "to - from - this.shortest + 2"],
  ["a block ends between CR and LF", "splitter", "Math.max(from, to - this.shortest)", "to"],
  ["a delimiter's overlap goes unseen", "splitter", "return border > 0;", "return border > 9;"],
  ["countLines misses lone CRs", "splitter", "=== this.shortest) count++", "=== 0) count++"],
  ["the limit is one byte too tight", "framer", "this.textEnd > limit", "this.textEnd >= limit"],
  ["a block ignores the limit", "framer", "format.maxLineBytes + 1", "format.maxLineBytes + 99"],
  ["a line at a range's end is given twice", "framer", "offset >= this.end", "offset > this.end"],
  ["a CRLF late in a block counts twice", "block", " && nextLf < this.text.length", " && nextLf < 99"],
  [
    "offset counts characters",
    "input",
    "block.byteLength === block.text.length - block.settled",
    "block.byteLength > 0",
  ],
];

const cwd = fs.mkdtempSync(join(tmpdir(), "gnl-mutants-"));
for (const name of ["package.json", "tsconfig.json", ".mocharc.json", "scripts", "lib", "src", "test", "fixtures"]) {
  fs.cpSync(name, join(cwd, name), { recursive: true });
}
fs.symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));

function testsPass() {
  if (spawnSync("npm", ["run", "-s", "build"], { cwd, stdio: "inherit" }).status !== 0)
    throw new Error("The copy does not build");
  const files = ["oracle", "whole-file", "text"].map((name) => `test/src/${name}.test.js`);
  const args = [
    "node_modules/mocha/bin/mocha.js",
    "--no-config",
    "--bail",
    "-t",
    "60000",
    "-r",
    "test/support/hooks.js",
    ...files,
  ];
  // A mutant may loop for ever, which counts as noticed.
  return spawnSync(process.execPath, args, { cwd, timeout: 120_000 }).status === 0;
}

try {
  if (!testsPass()) throw new Error("The tests fail with nothing broken");
  for (const [fault, name, before, after] of MUTANTS) {
    const path = `src/${name}.ts`;
    const source = fs.readFileSync(path, "utf8");
    if (!source.includes(before)) throw new Error(`${path} no longer holds: ${before}`);
    fs.writeFileSync(join(cwd, path), source.replace(before, after));
    const hasSurvived = testsPass();
    fs.writeFileSync(join(cwd, path), source);
    console.log(`${hasSurvived ? "MISSED" : "caught"}: ${fault}`);
    if (hasSurvived) process.exitCode = 1;
  }
} finally {
  fs.rmSync(cwd, { recursive: true });
}
