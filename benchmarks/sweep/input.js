// Finds or generates the file to read, and refuses a file that cannot be measured.
import fs from "node:fs";
import { resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { MB } from "../support/corpora.js";
import { here } from "../support/measure.js";
import { shorten } from "./format.js";
import { isText, readStart } from "./line-check.js";
import { showProgress } from "./progress.js";
import { runJob } from "./run-job.js";

const DEFAULT_BYTES = 20 * MB;
const UTF32_BOMS = ["fffe0000", "0000feff"];

/** Whether the file is as long as `stat` says. A file in /sys claims 4,096 bytes, whatever it holds. */
function hasTrueSize(path, size) {
  const fd = fs.openSync(path, "r");
  try {
    return fs.readSync(fd, Buffer.alloc(1), 0, 1, size - 1) === 1;
  } finally {
    fs.closeSync(fd);
  }
}

function inspect(path) {
  // Opening a FIFO would wait for a writer, so the file's type is checked first.
  const stats = fs.statSync(path);
  if (stats.isDirectory()) throw new Error("is a directory, not a file");
  if (!stats.isFile()) throw new Error("not a regular file, so it cannot be reread");
  if (stats.size === 0) throw new Error("its size is 0, so there is nothing to time");
  if (!hasTrueSize(path, stats.size)) throw new Error("shorter than its reported size; try a copy");
  const start = readStart(path, 65_536);
  if (UTF32_BOMS.includes(start.toString("hex", 0, 4))) throw new Error("is UTF-32, which getNextLine does not read");
  return { path, size: stats.size, isText: isText(start) };
}

/** Describes the user's file. npm runs scripts in the package's root, and keeps the user's directory in INIT_CWD. */
export function inspectFile(file) {
  try {
    return { name: file, ...inspect(resolve(process.env.INIT_CWD ?? ".", file)) };
  } catch (error) {
    const reason = getSystemErrorMap().get(error.errno)?.[1] ?? error.message;
    throw new Error(`${shorten(file, 71 - reason.length)}: ${reason}`);
  }
}

/** Describes the generated log, which is written on first use. A child writes it, so that the spinner keeps turning. */
export async function defaultInput() {
  const path = here(`data/log-${DEFAULT_BYTES}`);
  // corpora.js writes the second file last, so the two together mean a complete log.
  const files = [path, `${path}.lines`];
  if (!files.every((file) => fs.existsSync(file))) {
    const removeFiles = () => {
      for (const file of files) fs.rmSync(file, { force: true });
    };
    showProgress("Generating the log to read (first run only)");
    removeFiles();
    process.on("exit", removeFiles);
    await runJob("sweep-input", [DEFAULT_BYTES]);
    process.off("exit", removeFiles);
  }
  return { name: "generated log lines", ...inspect(path) };
}
