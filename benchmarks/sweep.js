// The speed of getNextLine at each BUFFER_SIZE:  npm run bench -- --help
import { constants } from "node:os";
import { DEFAULT_SIZE, HELP, parseArguments } from "./sweep/arguments.js";
import { defaultInput, inspectFile } from "./sweep/input.js";
import { measureSizes } from "./sweep/measure-sizes.js";
import { showProgress, stopProgress } from "./sweep/progress.js";
import { saveForReport } from "./sweep/save.js";
import { textOutput } from "./sweep/text-output.js";

async function sweep({ file, sizes, json, isDefaultRun }) {
  const input = file === undefined ? await defaultInput() : inspectFile(file);
  const distinct = new Set(sizes);
  if (distinct.size === 1 && !json) distinct.add(DEFAULT_SIZE);
  const ascending = [...distinct].sort((a, b) => a - b);
  const results = await measureSizes(input, ascending, showProgress);
  stopProgress();

  const asAsked = sizes.map((size) => results.find(({ bufferSize }) => bufferSize === size));
  console.log(json ? JSON.stringify(asAsked, null, 2) : textOutput(input, results));
  if (isDefaultRun) saveForReport(results);
}

// A signal's default action would skip the "exit" listeners, which stop the child process and restore the cursor.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

try {
  const settings = parseArguments();
  if (settings.help) console.log(HELP);
  else await sweep(settings);
} catch (error) {
  stopProgress();
  console.error(`bench: ${error.message}`);
  process.exitCode = 1;
}
