// Breaks a copy of the reader in one way at a time, and fails if the tests do not notice:
//   npm run test:mutants [-- PATTERN OF A FAULT OR ITS TESTS]
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { MUTANTS } from "./mutant-list.js";

const cwd = fs.mkdtempSync(join(tmpdir(), "gnl-mutants-"));
for (const name of ["package.json", "tsconfig.json", ".mocharc.json", "scripts", "lib", "src", "test", "fixtures"]) {
  fs.cpSync(name, join(cwd, name), { recursive: true, filter: (path) => !path.endsWith("node_modules") });
}
fs.symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));

function testsPass(names, stdio = "ignore") {
  const build = spawnSync("npm", ["run", "-s", "build"], { cwd, stdio: "inherit" });
  if (build.status !== 0) throw new Error("The copy does not build");
  const flags = "--no-config --bail --exit -R dot -t 20000 -r test/support/hooks.js".split(" ");
  const args = ["node_modules/mocha/bin/mocha.js", ...flags, ...names.map((name) => `test/${name}.test.js`)];
  // A mutant may loop for ever, which counts as noticed.
  return (
    spawnSync(process.execPath, args, { cwd, stdio, timeout: stdio === "ignore" ? 120_000 : undefined }).status === 0
  );
}

try {
  const chosen = MUTANTS.filter(({ fault, tests }) => new RegExp(process.argv[2] ?? "").test(`${fault} ${tests}`));
  if (!testsPass([...new Set(chosen.flatMap(({ tests }) => tests))], "inherit"))
    throw new Error("The tests fail with nothing broken");
  for (const { fault, name, before, after, tests } of chosen) {
    const path = `src/${name}.ts`;
    const source = fs.readFileSync(join(cwd, path), "utf8");
    if (!source.includes(before)) throw new Error(`${path} no longer holds: ${before}`);
    fs.writeFileSync(join(cwd, path), source.replace(before, after));
    const hasSurvived = testsPass(tests);
    fs.writeFileSync(join(cwd, path), source);
    console.log(`${hasSurvived ? "MISSED" : "caught"}: ${fault}`);
    if (hasSurvived) process.exitCode = 1;
  }
} finally {
  fs.rmSync(cwd, { recursive: true });
}
