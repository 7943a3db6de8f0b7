// The command line of `npm run bench`.
import { parseArgs } from "node:util";
import { getBufferSize } from "../../dist/index.js";
import { shorten } from "./format.js";

export const DEFAULT_SIZE = 65_536;
const LARGEST_SIZE = 2 ** 30;
const SIZES = [1, 10, 32, 42, 100, 1000, 9999, 10_000, DEFAULT_SIZE, 100_000, 1_000_000, 10_000_000];

export const HELP = `Usage: npm run bench -- [--sizes LIST] [--json] [FILE]

Times getNextLine at each BUFFER_SIZE, and checks the lines that it returns.
Each size gets a time budget, so a slow size reads only the start of the file.

  FILE           a regular file (default: 20 MB of generated log lines)
  --sizes LIST   the sizes to try, such as 1,32,9999 or 64K,1M
                 (default: $BUFFER_SIZE, else ${SIZES.length} sizes from 1 to 10,000,000)
  --json         print an array with an object for each size
                 (use npm run -s, so that npm prints no banner before it)
  -h, --help     show this help`;

const OPTIONS = { sizes: { type: "string" }, json: { type: "boolean" }, help: { type: "boolean", short: "h" } };

function parseFlags() {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    // Node's message continues with advice, sometimes over several lines.
    throw new Error(`${error.message.split(/\.\s/)[0]}; try --help`);
  }
}

const badSize = (name, text) =>
  new Error(`${name} must be from 1 to 2^30, as in 42 or 64K; got "${shorten(text, 14)}"`);

function parseSize(text) {
  const match = /^(\d[\d_]*)([km]?)$/.exec(text.trim().toLowerCase());
  const size = match ? Number(match[1].replaceAll("_", "")) * 1024 ** ["", "k", "m"].indexOf(match[2]) : 0;
  if (size < 1 || size > LARGEST_SIZE) throw badSize("each size", text);
  return size;
}

/** The sizes from `--sizes`, else from the BUFFER_SIZE variable, else `undefined`. */
function chosenSizes(list) {
  if (list !== undefined) return list.split(",").map(parseSize);
  if (!process.env.BUFFER_SIZE?.trim()) return undefined;
  try {
    return [getBufferSize()];
  } catch {
    throw badSize("BUFFER_SIZE", process.env.BUFFER_SIZE);
  }
}

export function parseArguments() {
  const { values, positionals } = parseFlags();
  if (values.help) return { help: true };
  if (positionals.length > 1) throw new Error(`expected one file, and got ${positionals.length}; try --help`);
  const [file] = positionals;
  const sizes = chosenSizes(values.sizes);
  return { file, sizes: sizes ?? SIZES, json: values.json, isDefaultRun: file === undefined && sizes === undefined };
}
