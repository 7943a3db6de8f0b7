// Runs the suite on the Windows Node, less the tests in skips.js, which it lists:  node run.js [PATTERN]
import fs from "node:fs";
import { join } from "node:path";
import Mocha from "mocha";
import { ROOT } from "../support/files.js";
import { mochaHooks } from "../support/hooks.js";
import { SKIPS } from "./skips.js";

const [pattern] = process.argv.slice(2);
// A test that skips itself would go unlisted, so it fails instead.
const options = { timeout: 300_000, reporter: "dot", rootHooks: mochaHooks, forbidOnly: true, forbidPending: true };
const mocha = new Mocha({ ...options, grep: pattern && new RegExp(pattern) });

const names = fs.readdirSync(join(ROOT, "test"), { recursive: true }).sort();
for (const name of names.filter((each) => each.endsWith(".test.js") && !each.startsWith("tools"))) {
  mocha.addFile(join(ROOT, "test", name));
}
mocha.addFile(join(ROOT, "test/windows/cmd.js")).addFile(join(ROOT, "test/windows/pipes.js"));
await mocha.lazyLoadFiles(true).loadFilesAsync();

/** Takes the tests whose full titles have `title` in them out of `suite`, and returns those titles. */
function remove(suite, title) {
  const found = suite.tests.filter((test) => test.fullTitle().includes(title));
  suite.tests = suite.tests.filter((test) => !found.includes(test));
  return [...found.map((test) => test.fullTitle()), ...suite.suites.flatMap((inner) => remove(inner, title))];
}

let skipped = 0;
for (const [reason, titles] of Object.entries(SKIPS)) {
  console.log(`\nSkipped: ${reason}`);
  for (const title of titles) {
    const found = remove(mocha.suite, title);
    if (found.length === 0) throw new Error(`skips.js names a test that is not there: ${title}`);
    console.log(`  - ${found.length === 1 ? found[0] : `${title} (${found.length} tests)`}`);
    skipped += found.length;
  }
}
console.log(`\n  ${skipped} skipped`);

// A test that has failed may have left a read waiting.
mocha.run((failures) => process.exit(failures > 0 ? 1 : 0));
