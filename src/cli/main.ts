#!/usr/bin/env node
// The gnl command: its output, its messages and its exit status.
import { getSystemErrorMap } from "node:util";
import { fs, writeAll } from "../../lib/fd.js";
import { LineWriter } from "../line-writer.js";
import { nameOf } from "../source.js";
import { HELP, type Job, parseArguments } from "./arguments.js";
import { type Listener, type Row, Selection } from "./select.js";

const out = new LineWriter(1);

function complain(message: string): void {
  try {
    writeAll(2, Buffer.from(`gnl: ${message}\n`));
  } catch {
    // With stderr gone, the exit status is all that is left to tell.
  }
}

function explain(error: unknown): string {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return code === undefined ? reason : `${reason} (${code})`;
}

const listener: Listener = {
  beforeRead: () => out.flush(),
  warn(message) {
    out.flush();
    complain(`${message.replace("the encoding option", "--encoding")} (GNL_INVALID_TEXT)`);
    return true;
  },
  fail(file, error) {
    // Output is flushed from within reads, so its failures come this way too.
    if ((error as NodeJS.ErrnoException).syscall === "write") throw error;
    process.exitCode = 1;
    out.flush();
    const prefix = `${file === "-" ? nameOf(0) : file}: `;
    const reason = explain(error);
    complain(reason.startsWith(prefix) ? reason : prefix + reason);
  },
};

/** `gnl file >> file` would otherwise fill the disk. */
function refuseIfOutput(file: string): void {
  const output = fs.fstatSync(1);
  if (!output.isFile()) return;
  const input = file === "-" ? fs.fstatSync(0) : fs.statSync(file);
  if (input.dev === output.dev && input.ino === output.ino && input.size > 0) throw new Error("it is also the output");
}

function* rowsOf(file: string, job: Job): Generator<Row> {
  try {
    // Opening a FIFO may block, as a read may.
    out.flush();
    refuseIfOutput(file);
    yield* new Selection(file, job, listener).rows();
  } catch (error) {
    listener.fail(file, error);
  }
}

function* inTurn(inputs: Generator<Row>[]): Generator<Row> {
  const unfinished = new Set(inputs);
  while (unfinished.size > 0) {
    for (const input of unfinished) {
      const { done, value } = input.next();
      if (done) unfinished.delete(input);
      else yield value;
    }
  }
}

function printRows(job: Job): void {
  const inputs = job.files.map((file) => rowsOf(file, job));
  let printed = 0;
  for (const rows of job.interleave ? [inTurn(inputs)] : inputs) {
    for (const row of rows) {
      if (job.output === "number") out.write(`${String(++printed).padStart(6)}\t`);
      out.writeLine(job.output === "json" ? JSON.stringify(row) : row.text);
    }
  }
}

function printCount(job: Job): void {
  let total: number | undefined;
  for (const file of job.files) {
    try {
      total = new Selection(file, job, listener).count() + (total ?? 0);
    } catch (error) {
      listener.fail(file, error);
    }
  }
  if (total !== undefined) out.writeLine(String(total));
}

/** The path is from dist/, where this file is built to. */
function version(): string {
  return JSON.parse(fs.readFileSync(new URL("../package.json", import.meta.url), "utf8")).version;
}

function main(): void {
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
    else if (job === "version") out.writeLine(version());
    else if (job.output === "count") printCount(job);
    else printRows(job);
    out.flush();
  } catch (error) {
    // A socket whose reader left with bytes unread says ECONNRESET where a pipe says EPIPE.
    if (["EPIPE", "ECONNRESET"].includes((error as NodeJS.ErrnoException).code ?? "")) return;
    complain(`cannot write: ${explain(error)}`);
    process.exitCode = 1;
  }
}

main();
