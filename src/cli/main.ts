#!/usr/bin/env node
// The gnl command: runs a job over its inputs.
import { isTerminal, statOpenFd } from "../../lib/fd.js";
import { isBrokenPipe } from "../output/unfinished.js";
import { HELP, type Job, parseArguments } from "./arguments.js";
import { printLogs } from "./follow.js";
import { type Piece, Printer } from "./print.js";
import { complain, explain, fail, out, refuseIfOutput } from "./report.js";
import { Selection } from "./select.js";

/** The package's version. The build puts it in place of this name. */
declare const VERSION: string;

function* piecesOf(file: string, job: Job): Generator<Piece> {
  try {
    refuseIfOutput(file);
    yield* new Selection(file, job).pieces();
  } catch (error) {
    fail(file, error);
  }
}

function* inTurn(inputs: Generator<Piece>[]): Generator<Piece> {
  const unfinished = new Set(inputs);
  while (unfinished.size > 0) {
    for (const input of unfinished) {
      const { done, value } = input.next();
      if (done) unfinished.delete(input);
      else yield value;
    }
  }
}

function printLines(job: Job): void {
  const inputs = job.files.map((file) => piecesOf(file, job));
  const printer = new Printer(job);
  for (const pieces of job.interleave ? [inTurn(inputs)] : inputs) for (const piece of pieces) printer.print(piece);
}

function printCount(job: Job): void {
  let total: number | undefined;
  for (const file of job.files) {
    try {
      total = new Selection(file, job).count() + (total ?? 0);
    } catch (error) {
      fail(file, error);
    }
  }
  if (total !== undefined) out.writeLine(String(total));
}

/** Without this, a forgotten file name looks like a hang. */
function tellIfReadingKeyboard({ defaultsToStdin, reverse, part }: Job): void {
  // Those two refuse a terminal at once.
  if (!defaultsToStdin || reverse || part !== undefined || !isTerminal(0, statOpenFd(0, "read"))) return;
  const end = process.platform === "win32" ? "Ctrl-Z and Enter" : "Ctrl-D";
  complain(`no file given, so reading the keyboard; press ${end} to end`);
}

async function run(job: Job): Promise<void> {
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
    complain(`${(error as Error).message}\nTry 'gnl --help'.`);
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
    complain(`cannot write: ${explain(error)}`);
    process.exitCode = 1;
  }
}

main();
