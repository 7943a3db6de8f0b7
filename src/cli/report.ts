// The command's output buffer, its messages and its exit status.
import { getSystemErrorMap } from "node:util";
import { writeAll } from "../../lib/fd.js";
import { LineWriter } from "../line-writer.js";

export const out: LineWriter = new LineWriter(1);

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

export function warn(message: string, code = "GNL_INVALID_TEXT"): void {
  out.flush();
  complain(`${message.replace("the encoding option", "--encoding")} (${code})`);
}

/** Reports that an input failed. Output is flushed between reads, so its failures come this way too, and go on. */
export function fail(file: string, error: unknown): void {
  if ((error as NodeJS.ErrnoException).syscall === "write") throw error;
  process.exitCode = 1;
  out.flush();
  const prefix = `${file === "-" ? "stdin" : file}: `;
  const reason = explain(error);
  complain(reason.startsWith(prefix) ? reason : prefix + reason);
}
