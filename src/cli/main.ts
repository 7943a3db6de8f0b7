#!/usr/bin/env node
// This file is the entry point of the gnl command. It parses the arguments, and prints or counts the lines of each
// input.
import { isTerminal, statOpenFd } from "../../lib/fd.js";
import { isBrokenPipe } from "../output/writer-registry.js";
import { type CliJob, HELP, parseArguments } from "./arguments.js";
import { printLogs } from "./follow.js";
import { CliLinePrinter, type Printable } from "./line-printer.js";
import { CliLineSelector } from "./line-selector.js";
import { checkNotOutput, explain, fail, out, printError } from "./report.js";

/** The build replaces the identifier VERSION with the package's version string. */
declare const VERSION: string;

function* itemsOf(file: string, job: CliJob): Generator<Printable> {
  try {
    checkNotOutput(file);
    yield* new CliLineSelector(file, job).items();
  } catch (error) {
    fail(file, error);
  }
}

function* interleave(inputs: Generator<Printable>[]): Generator<Printable> {
  const unfinished = new Set(inputs);
  while (unfinished.size > 0) {
    for (const input of unfinished) {
      const { done, value } = input.next();
      if (done) unfinished.delete(input);
      else yield value;
    }
  }
}

function printLines(job: CliJob): void {
  const inputs = job.files.map((file) => itemsOf(file, job));
  const printer = new CliLinePrinter(job);
  for (const items of job.interleave ? [interleave(inputs)] : inputs) for (const item of items) printer.print(item);
}

function printCount(job: CliJob): void {
  let total: number | undefined;
  for (const file of job.files) {
    try {
      total = new CliLineSelector(file, job).count() + (total ?? 0);
    } catch (error) {
      fail(file, error);
    }
  }
  if (total !== undefined) out.writeLine(String(total));
}

/**
 * Tells the user on stderr when gnl is reading from the terminal because no file was named. Without the notice, a
 * forgotten file name looks like a hang.
 */
function tellIfReadingKeyboard({ defaultsToStdin, reverse, part }: CliJob): void {
  // --reverse and --part need no notice about reading the keyboard, because they fail at once on a terminal.
  if (!defaultsToStdin || reverse || part !== undefined || !isTerminal(0, statOpenFd(0, "read"))) return;
  const end = process.platform === "win32" ? "Ctrl-Z and Enter" : "Ctrl-D";
  printError(`no file given, so reading the keyboard; press ${end} to end`);
}

async function run(job: CliJob): Promise<void> {
  tellIfReadingKeyboard(job);
  if (job.follow || job.checkpoint !== undefined) await printLogs(job);
  else if (job.output === "count") printCount(job);
  else printLines(job);
}

async function main(): Promise<void> {
  let job: ReturnType<typeof parseArguments>;
  try {
    job = parseArguments(process.argv.slice(2));
  } catch (error) {
    printError(`${(error as Error).message}\nTry 'gnl --help'.`);
    process.exitCode = 2;
    return;
  }
  try {
    if (job === "help") out.writeLine(HELP);
    else if (job === "version") out.writeLine(VERSION);
    else await run(job);
    out.flush();
  } catch (error) {
    if (isBrokenPipe(error)) return;
    printError(`cannot write: ${explain(error)}`);
    process.exitCode = 1;
  }
}

main();
