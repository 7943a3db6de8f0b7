// Runs the core's properties again on the plain JavaScript scanner, in processes that have no WebAssembly.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { ROOT } from "../support/files.js";

const MOCHA = "node_modules/mocha/bin/mocha.js";
const FLAGS = "--no-config -t 0 -R dot -f [fuzz] -r test/support/no-webassembly.js -r test/support/hooks.js".split(" ");
const { FUZZ_CASES } = process.env;
const env = { ...process.env, ...(FUZZ_CASES && { FUZZ_CASES: String(Math.ceil(FUZZ_CASES / 20)) }) };

describe("[fuzz] without WebAssembly", () => {
  for (const name of ["line-index", "oracle", "whole-file", "filter-model", "bulk-skip"]) {
    it(`the properties of ${name}.test.js still hold`, function () {
      // The child shares this test's time limit, so that a scan that loops for ever cannot outlive the test run.
      const options = { cwd: ROOT, env, timeout: this.timeout(), encoding: "utf8" };
      const { status, stdout } = spawnSync(process.execPath, [MOCHA, ...FLAGS, `test/core/${name}.test.js`], options);
      assert.equal(status, 0, stdout);
      assert.match(stdout, /\b[1-9]\d* passing/);
    });
  }
});
