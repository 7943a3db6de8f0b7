// This file holds the gnl command's stdout buffer, and reports errors and warnings through stderr and the exit status.

import { getSystemErrorMap } from "node:util";
import { writeAll } from "../../lib/fd.js";
import { FileSink } from "../output/file-sink.js";
import { OutputBuffer } from "../output/output-buffer.js";
import { isSameInode, statFd, statQuietly } from "../system/same-file.js";

const buffer = new OutputBuffer(new FileSink(1));
let failure: unknown;

/**
 * Runs a write to stdout and remembers its error. After one failure every later write throws too, so that no checkpoint
 * is saved beyond output that was lost.
 */
function guarded(write: () => void): void {
  if (failure !== undefined) throw failure;
  try {
    write();
  } catch (error) {
    failure = error;
    throw error;
  }
}

export const out = {
  write(data: string | Buffer): void {
    guarded(() => buffer.write(data));
  },
  writeLine(text: string): void {
    guarded(() => buffer.writeLine(text));
  },
  flush(): void {
    guarded(() => buffer.flush());
  },
};

export function printError(message: string): void {
  try {
    writeAll(2, Buffer.from(`gnl: ${message}\n`));
  } catch {
    // A failed write to stderr is ignored, because there is nowhere left to report it except the exit status.
  }
}

export function explain(error: unknown): string {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return code === undefined ? reason : `${reason} (${code})`;
}

export function warn(code: string, message: string): void {
  out.flush();
  printError(`${message.replace(/the (encoding|decompress) option/, "--$1")} (${code})`);
}

/**
 * Reports on stderr that reading an input failed, and sets exit status 1. If the error really came from writing to
 * stdout, as in the flush before a warning, it is rethrown instead.
 */
export function fail(file: string, error: unknown): void {
  if (error === failure) throw error;
  process.exitCode = 1;
  out.flush();
  const prefix = `${file === "-" ? "stdin" : file}: `;
  const reason = explain(error);
  printError(reason.startsWith(prefix) ? reason : prefix + reason);
}

/**
 * Throws if an input is the same file as stdout, because `gnl file >> file` would read its own output until the disk is
 * full. An empty file is allowed, as it produces no output, unless it is being followed.
 */
export function checkNotOutput(file: string, isFollowed = false): void {
  const output = statFd(1, "write");
  if (!output?.isFile()) return;
  const input = file === "-" ? statFd(0, "read") : statQuietly(file);
  if (isSameInode(input, output) && (output.size > 0 || isFollowed)) throw new Error("it is also the output");
}
