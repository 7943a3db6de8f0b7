// Runs one reader or script:  node run.cjs NAME [ARGUMENT...]
// Its time from before its `require`, and its peak memory, go to the file that the variable REPORT names.
const fs = require("node:fs");
const { peakMb } = require("./peak.cjs");

const [name, ...args] = process.argv.slice(2);
const { PACKAGE, REPORT } = process.env;
const load = (entry = "") => require(PACKAGE + entry);
const job =
  require("./scripts.cjs")(load)[name] ?? require("./columns.cjs")(load)[name] ?? require("./readers.cjs")(load, name);

const started = process.hrtime.bigint();
process.on("exit", () => {
  const ms = Number(process.hrtime.bigint() - started) / 1e6;
  fs.writeFileSync(REPORT, JSON.stringify({ ms, peakMb: peakMb() }));
});
job(...args);
