// This file defines the flags and help text of the gnl command, and validates its arguments. Any error thrown here is a
// usage error, and results in exit status 2.
import { type ParseArgsConfig, parseArgs } from "node:util";
import { fs } from "../../lib/fd.js";
import { parseBufferSize } from "../fd/buffer-size.js";
import { checkRotations } from "../follow/rotations/names.js";
import { byPosition, checkOptions, type LineOptions } from "../sources/options.js";
import { badArgument } from "../system/errors.js";

export const HELP = `Usage: gnl [options] [file...]

Print the lines of each file as UTF-8, each ended by a newline.
With no file, or when a file is -, read standard input.

Choosing lines
      --skip N            leave out the first N lines of each input, such as a header
      --includes TEXT     only the lines that contain TEXT; repeat it to find any of several
      --head N            only the first N lines of each input, then stop reading it
      --tail N            only the last N lines of each input
      --part K/N          cut each file into N parts, and print only part K, such as 2/8
  -r, --reverse           last line first (regular files only)
      --interleave        one line from each input in turn

Following a log
  -f, --follow            keep printing new lines, through rotation, as tail -F -n +1 does
  -F                      the same as -f
      --checkpoint FILE   print only what is new since the last run, and keep the place in FILE
      --rotations PATTERN where the rotated logs are, such as 'old/app.log.*', or none
                          (default: beside the log, as app.log.1 or app.log-20260131.gz)

Output
  -n, --number            number the output lines, as cat -n does
      --json              one object per line: file, line, offset, text
  -c, --count             only the number of lines, all inputs together

Reading
  -z, --decompress        read gzip and zstd data from any input (default: files named .gz or .zst)
  -e, --encoding LABEL    for input with no byte-order mark, such as windows-1252 (default: UTF-8)
  -d, --delimiter TEXT    what ends a line; takes \\0 \\t \\n \\r \\\\ (default: LF, CRLF or CR)
      --keep-cr           only LF and CRLF end a line; a lone CR is data
      --max-line-bytes N  report and skip each line longer than N bytes
  -b, --buffer-size N     bytes per read, such as 42 or 64K (default: $BUFFER_SIZE, else 64K)

  -h, --help              show this help
      --version           show the version

Examples
  gnl -f --tail 20 app.log
  gnl --includes ERROR --tail 5 app.log.gz
  gnl --checkpoint app.seen --includes ERROR app.log
  gnl -e windows-1252 legacy.csv > utf8.csv
  find . -print0 | gnl -d '\\0' --count
  seq 8 | parallel -k 'gnl --part {}/8 --skip 1 big.csv | cut -d, -f2'

Exit status: 0 on success, 1 if an input or the output failed, 2 for wrong usage.`;

export const FLAGS = {
  number: { type: "boolean", short: "n" },
  skip: { type: "string" },
  includes: { type: "string", multiple: true },
  head: { type: "string" },
  tail: { type: "string" },
  reverse: { type: "boolean", short: "r" },
  count: { type: "boolean", short: "c" },
  interleave: { type: "boolean" },
  follow: { type: "boolean", short: "f" },
  checkpoint: { type: "string" },
  rotations: { type: "string" },
  json: { type: "boolean" },
  part: { type: "string" },
  decompress: { type: "boolean", short: "z" },
  encoding: { type: "string", short: "e" },
  delimiter: { type: "string", short: "d" },
  "keep-cr": { type: "boolean" },
  "max-line-bytes": { type: "string" },
  "buffer-size": { type: "string", short: "b" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean" },
} as const;

const CONFLICTS = [
  ...["follow", "checkpoint"].flatMap((one) =>
    ["reverse", "count", "part", "interleave", "decompress", "skip"].map((other) => [one, other]),
  ),
  ["head", "reverse"],
  ["keep-cr", "delimiter"],
  ["number", "json"],
  ["count", "number"],
  ["count", "json"],
  ["count", "reverse"],
  ["count", "interleave"],
];

const ESCAPES: Record<string, string> = { "0": "\0", t: "\t", n: "\n", r: "\r", "\\": "\\" };

/** A CliJob describes one run of the gnl command: its input files and its validated flags. */
export interface CliJob {
  readonly files: string[];
  /** True if the command line named no file, not even `-`, so that stdin is read by default. */
  readonly defaultsToStdin: boolean;
  readonly options: LineOptions;
  readonly head: number | undefined;
  readonly tail: number | undefined;
  readonly part: { index: number; of: number } | undefined;
  readonly follow: boolean;
  readonly checkpoint: string | undefined;
  readonly rotations: string | false | undefined;
  readonly reverse: boolean;
  readonly interleave: boolean;
  readonly output: "plain" | "number" | "json" | "count";
}

function parseCount(flag: string, text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw badArgument(flag, "a whole number", text);
}

function parsePart(text: string): CliJob["part"] {
  const [index, of] = (/^(\d{1,15})\/(\d{1,15})$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= of) return { index: index - 1, of };
  throw badArgument("--part", "K/N with K from 1 to N, such as 2/8", text);
}

function parseDelimiter(text: string): string {
  return text.replace(/\\(.?)/gs, (_, letter: string) => {
    if (letter in ESCAPES) return ESCAPES[letter];
    throw badArgument("--delimiter", "text whose only escapes are \\0, \\t, \\n, \\r and \\\\", text);
  });
}

/**
 * Splits each `--includes` value at newlines into separate search strings. A trailing CR is removed unless `keepsCr` is
 * set, because `$(cat words.txt)` keeps the CRs of a Windows file, and no line would match them.
 */
function splitSearchStrings(texts: string[] | undefined, keepsCr = false): string[] | undefined {
  return texts?.flatMap((text) => text.split("\n")).map((word) => (keepsCr ? word : word.replace(/(?<=.)\r$/, "")));
}

function ifGiven<T>(text: string | undefined, parse: (text: string) => T): T | undefined {
  return text === undefined ? undefined : parse(text);
}

/**
 * Throws on an unknown flag before the strict `parseArgs` call can, because Node's message for that case is confusing.
 */
function checkFlags(args: string[], options: ParseArgsConfig["options"] & object): void {
  const given = parseArgs({ args, options, strict: false, tokens: true }).tokens.filter((it) => it.kind === "option");
  const unknown = given.find(({ name }) => !Object.hasOwn(options, name));
  if (unknown !== undefined) throw new Error(`Unknown option '${unknown.rawName}'`);
}

export function parseArguments(args: string[]): CliJob | "help" | "version" {
  // gnl accepts -F as an alias of -f, because -F is the flag that makes `tail` follow a log through rotation.
  const flags = { ...FLAGS, F: { type: "boolean", short: "F" } } as const;
  checkFlags(args, flags);
  const { values, positionals } = parseArgs({ args, options: flags, allowPositionals: true });
  if (values.F) values.follow = true;
  if (values.help) return "help";
  if (values.version) return "version";
  const { follow = false, checkpoint } = values;
  const isLog = follow || checkpoint !== undefined;
  // --head and --tail conflict, except with --follow or --checkpoint, where --tail says where to start in the log and
  // --head says when to stop.
  for (const [one, other] of isLog ? CONFLICTS : [["head", "tail"], ...CONFLICTS]) {
    if (one in values && other in values) throw new Error(`--${one} and --${other} cannot go together`);
  }
  if ((follow && positionals.length === 0) || (isLog && positionals.includes("-"))) {
    throw new Error(
      `--${follow ? "follow" : "checkpoint"} needs the name of a regular file; it cannot follow standard input`,
    );
  }
  if (!isLog && values.rotations !== undefined) throw new Error("--rotations needs --follow or --checkpoint");
  // In `tail -f -n 3` the 3 is a line count, but gnl's -n takes no value. Without this check, a user who types the same
  // flags for gnl would wait forever for a file named 3.
  const count = positionals.find((word) => /^\+?\d+$/.test(word) && /^-[fF]?n$/.test(args[args.indexOf(word) - 1]));
  if (isLog && count !== undefined && !fs.existsSync(count)) {
    throw new Error(
      `-n numbers the lines, and there is no file ${count}; to begin with the last lines, use --tail ${Number(count)}`,
    );
  }
  if (checkpoint === "" || (checkpoint !== undefined && positionals.length !== 1)) {
    throw new Error("--checkpoint needs a file to keep the place in, and one log: gnl --checkpoint app.seen app.log");
  }
  const options: LineOptions = {
    ...(values.decompress && { decompress: true }),
    ...(values.skip !== undefined && { skip: parseCount("--skip", values.skip) }),
    includes: values.delimiter === undefined ? splitSearchStrings(values.includes, values["keep-cr"]) : values.includes,
    encoding: values.encoding,
    delimiter: ifGiven(values.delimiter, parseDelimiter),
    crEndsLine: values["keep-cr"] ? false : undefined,
    maxLineBytes: ifGiven(values["max-line-bytes"], (text) => parseCount("--max-line-bytes", text)),
    bufferSize: ifGiven(values["buffer-size"], (text) => parseBufferSize("--buffer-size", text)),
  };
  const settings = checkOptions(options);
  if (values.reverse || values.part !== undefined || (isLog && values.tail !== undefined)) byPosition(settings);
  return {
    files: positionals.length > 0 ? positionals : ["-"],
    defaultsToStdin: positionals.length === 0,
    options,
    head: ifGiven(values.head, (text) => parseCount("--head", text)),
    tail: ifGiven(values.tail, (text) => parseCount("--tail", text)),
    part: ifGiven(values.part, parsePart),
    follow,
    checkpoint,
    rotations: values.rotations === "none" ? false : checkRotations("--rotations", values.rotations),
    reverse: values.reverse === true,
    interleave: values.interleave === true,
    output: (["number", "json", "count"] as const).find((flag) => values[flag]) ?? "plain",
  };
}
