// The command's output buffer, its messages and its exit status.

import { getSystemErrorMap } from "node:util";
import { writeAll } from "../../lib/fd.js";
import { FileSink } from "../output/file-sink.js";
import { OutputBuffer } from "../output/output-buffer.js";
import { isSameInode, statFd, statQuietly } from "../system/same-file.js";

const buffer = new OutputBuffer(new FileSink(1));
let failure: unknown;

/** Once a write has failed every later one fails too, so that no checkpoint is saved past what was lost. */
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

export function complain(message: string): void {
  try {
    writeAll(2, Buffer.from(`gnl: ${message}\n`));
  } catch {
    // With stderr gone, the exit status is all that is left to tell.
  }
}

export function explain(error: unknown): string {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  const reason = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return code === undefined ? reason : `${reason} (${code})`;
}

export function warn(code: string, message: string): void {
  out.flush();
  complain(`${message.replace(/the (encoding|decompress) option/, "--$1")} (${code})`);
}

/** Reports that an input failed. A failure of the output, as in the flush before a warning, is thrown on. */
export function fail(file: string, error: unknown): void {
  if (error === failure) throw error;
  process.exitCode = 1;
  out.flush();
  const prefix = `${file === "-" ? "stdin" : file}: `;
  const reason = explain(error);
  complain(reason.startsWith(prefix) ? reason : prefix + reason);
}

/** `gnl file >> file` would otherwise fill the disk. An empty file gives nothing, unless it is followed. */
export function refuseIfOutput(file: string, isFollowed = false): void {
  const output = statFd(1, "write");
  if (!output?.isFile()) return;
  const input = file === "-" ? statFd(0, "read") : statQuietly(file);
  if (isSameInode(input, output) && (output.size > 0 || isFollowed)) throw new Error("it is also the output");
}
