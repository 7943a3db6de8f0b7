import { builtin } from "../../lib/builtin.js";
import { isExiting } from "../system/run-soon.js";
import { FileSink } from "./file-sink.js";
import { OutputBuffer } from "./output-buffer.js";

/** What a shell reports for a filter that SIGPIPE has killed. */
const KILLED_BY_SIGPIPE = 141;

let buffer: OutputBuffer | undefined;

function exitQuietly(): void {
  // A second `process.exit()` would skip the remaining exit listeners.
  if (isExiting()) process.exitCode ||= KILLED_BY_SIGPIPE;
  else process.exit(KILLED_BY_SIGPIPE);
}

/** The buffer of `print` and `prompt`. */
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
 * Writes the values to stdout, joined by spaces, then `\n`. Unlike `console.log`, it waits for a full pipe.
 *
 * @example
 * for (const line of lines(0)) print(line.length, line);
 */
export function print(...values: unknown[]): void {
  // The line is made first, since inspecting a value may throw, or print.
  let line = values.length > 0 ? toText(values[0]) : "";
  for (let at = 1; at < values.length; at++) line = `${line} ${toText(values[at])}`;
  stdout().writeLine(line);
}
