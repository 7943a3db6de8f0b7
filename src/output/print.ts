import { builtin } from "../../lib/builtin.js";
import { isExiting } from "../system/run-soon.js";
import { FileSink } from "./file-sink.js";
import { OutputBuffer } from "./output-buffer.js";

/** The exit status that a shell reports for a process that was killed by SIGPIPE (128 + 13). */
const KILLED_BY_SIGPIPE = 141;

let buffer: OutputBuffer | undefined;

function exitQuietly(): void {
  // If the process is already exiting, only the exit code is set, because a second `process.exit()` would skip the
  // remaining exit listeners.
  if (isExiting()) process.exitCode ||= KILLED_BY_SIGPIPE;
  else process.exit(KILLED_BY_SIGPIPE);
}

/** Returns the stdout buffer that `print` and `prompt` share, and creates it on first use. */
export function stdout(): OutputBuffer {
  buffer ??= new OutputBuffer(new FileSink(1), exitQuietly);
  return buffer;
}

export function toText(value: unknown): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return `${value}`;
  return Object(value) === value ? builtin("node:util").format(value) : String(value);
}

/**
 * Writes the values to stdout, separated by spaces and followed by `\n`. Unlike `console.log`, `print` blocks while a
 * pipe is full, instead of queueing the output in memory.
 *
 * @example
 * for (const line of lines(0)) print(line.length, line);
 */
export function print(...values: unknown[]): void {
  // The whole line is built before any of it is written, because formatting a value may throw, or may itself call
  // `print`.
  let line = values.length > 0 ? toText(values[0]) : "";
  for (let at = 1; at < values.length; at++) line = `${line} ${toText(values[at])}`;
  stdout().writeLine(line);
}
