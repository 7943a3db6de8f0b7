import { builtin } from "../../lib/builtin.js";
import { flushStdoutAndStderr } from "./writer-registry.js";

let isSubscribed = false;

/**
 * Flushes our buffered stdout and stderr before each `console.log` or similar call, so that the output stays in order.
 * This relies on diagnostics channels that Node 22.14 and later publish to just before the console writes.
 */
export function flushBeforeConsole(): void {
  if (isSubscribed) return;
  isSubscribed = true;
  const { subscribe } = builtin("node:diagnostics_channel");
  for (const method of ["log", "info", "debug", "warn", "error"]) subscribe(`console.${method}`, flushStdoutAndStderr);
}
