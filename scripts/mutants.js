// Breaks a copy of the reader in one way at a time, and fails if the tests do not notice:  npm run test:mutants
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** The tests for each room. */
const TESTS = {
  core: ["core/line-index", "core/whole-file", "core/oracle", "core/text"],
  sources: ["sources/reopening", "sources/streams", "sources/cancelling", "sources/lifetimes"],
  log: ["readers/follow-lines"],
};

/** What goes wrong, in which file of src/, and the text before and after. */
const MUTANTS = [
  ["the kernel forgets a CR at the end of a step", "core/kernel.as", "afterCr = crs >> 63", "afterCr = 0"],
  ["the kernel does not look past a step for an LF", "core/kernel.as", "=== delimiter) << 63", "=== 256) << 63"],
  ["the kernel counts an emoji as one unit", "core/kernel.as", " + count(longLeads & upTo)", ""],
  [
    "the kernel leaves its padding in the stash",
    "core/kernel.as",
    "memory.copy(from + length, ROWS - 2 * STEP, STEP + 1);",
    "",
  ],
  ["a full scan loses its place", "core/kernel.as", "full + ROW_BYTES, full, ROW_BYTES", "full + ROW_BYTES, full, 0"],
  ["the plain scan counts an emoji as one unit", "core/scan", "code < 0xf0 ? 1 : 2", "1"],
  [
    "a CRLF cut by a read counts twice",
    "core/scan",
    "if (!isEnd && end > from",
    "if (isEnd === undefined && end > from",
  ],
  ["two stashes share the kernel's store", "core/scan", "isLent = true;", "isLent = false;"],
  ["a UTF-16 delimiter matches inside a character", "core/scan-word", "at % unit === 0", "at >= 0"],
  ["a delimiter cut by a read is missed", "core/scan-word", "word.length + 1) / unit", "word.length + 2) / unit"],
  [
    "a line across two scans has the wrong length as text",
    "core/line-index",
    "rows[last + UNITS] - rows[last + ROW + UNITS]",
    "scanned[BYTES]",
  ],
  [
    "a line across two scans passes for ASCII",
    "core/line-index",
    "rows[last + SPECIAL] - rows[last + ROW + SPECIAL]",
    "0",
  ],
  [
    "the limit is one byte too tight",
    "core/framer",
    "this.textStart <= format.maxLineBytes",
    "this.textStart < format.maxLineBytes",
  ],
  ["invalid lines are cut as if they were valid", "core/block", "row < last && this", "row < 0 && this"],
  ["a block ignores the limit", "core/framer", "index.span(next, last) <= format.maxLineBytes", "last > 0"],
  ["a line at a range's end is given twice", "core/framer", "offset >= this.end", "offset > this.end"],
  ["a reopened file goes on where it stood", "sources/fd-map", "actual < position", "actual < 0"],
  [
    "a file's encoding is forgotten at its end",
    "sources/fd-map",
    "if (this.#hasPosition) this.input",
    "if (this.#isClosed) this.input",
  ],
  [
    "a probe takes any file for reopened",
    "sources/identity",
    "if (!bytes.equals(atStart",
    "if (size < 0 && !bytes.equals(atStart",
  ],
  ["truncation looks like the end", "sources/own-file", "< then.size", "< 0"],
  ["the end of input destroys a socket", "sources/stream", "this.#leave(false)", "this.#leave(true)"],
  [
    "a stream may end with lines in hand",
    "sources/pull-node-stream",
    "if (this.#keepOpen &&",
    "if (this.#keepOpen === null &&",
  ],
  [
    "a socket stops writing before its last line is answered",
    "sources/pull-node-stream",
    "allowHalfOpen = true",
    "allowHalfOpen = false",
  ],
  ["an LF that comes late is left in the body", "sources/pull-node-stream", "isLf ? (", "isLf === null ? ("],
  ["a cancelled read stays on the pipe", "sources/async-fd", "this.#tap?.close();", ""],
  [
    "a truncated log that has regrown goes unseen",
    "sources/log/followed-log",
    "!trail.isIn(file)",
    "file.size < position",
  ],
  ["a repeated header hides a truncation", "sources/log/rotation", "!copy.isStartOf(file)", "file.size < 0"],
  [
    "an idle log that is rewritten goes unseen",
    "sources/log/followed-log",
    "live.written !== checked",
    "checked === undefined",
  ],
  ["rotations are read newest first", "sources/log/neighbours", "if (!countsUp(", "if (countsUp("],
  ["a renamed log is left too soon", "sources/log/rotation", " && file.size > 0", ""],
];

const cwd = fs.mkdtempSync(join(tmpdir(), "gnl-mutants-"));
for (const name of ["package.json", "tsconfig.json", ".mocharc.json", "scripts", "lib", "src", "test", "fixtures"]) {
  fs.cpSync(name, join(cwd, name), { recursive: true });
}
fs.symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));

function testsPass(names) {
  const build = spawnSync("npm", ["run", "-s", "build"], { cwd, stdio: "inherit" });
  if (build.status !== 0) throw new Error("The copy does not build");
  const flags = "--no-config --bail --exit -t 20000 -r test/support/hooks.js".split(" ");
  const args = ["node_modules/mocha/bin/mocha.js", ...flags, ...names.map((name) => `test/${name}.test.js`)];
  // A mutant may loop for ever, which counts as noticed.
  return spawnSync(process.execPath, args, { cwd, timeout: 120_000 }).status === 0;
}

try {
  if (!testsPass(Object.values(TESTS).flat())) throw new Error("The tests fail with nothing broken");
  for (const [fault, name, before, after] of MUTANTS) {
    const path = `src/${name}.ts`;
    const source = fs.readFileSync(path, "utf8");
    if (!source.includes(before)) throw new Error(`${path} no longer holds: ${before}`);
    fs.writeFileSync(join(cwd, path), source.replace(before, after));
    const hasSurvived = testsPass(TESTS[name.split("/").at(-2)]);
    fs.writeFileSync(join(cwd, path), source);
    console.log(`${hasSurvived ? "MISSED" : "caught"}: ${fault}`);
    if (hasSurvived) process.exitCode = 1;
  }
} finally {
  fs.rmSync(cwd, { recursive: true });
}
