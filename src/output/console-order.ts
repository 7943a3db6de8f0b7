import { builtin } from "../../lib/builtin.js";
import { flushStdoutAndStderr } from "./unfinished.js";

let isSubscribed = false;

/** Keeps our output in order with the console's. From Node 22.14, these channels are told before the console writes. */
export function flushBeforeConsole(): void {
  if (isSubscribed) return;
  isSubscribed = true;
  const { subscribe } = builtin("node:diagnostics_channel");
  for (const method of ["log", "info", "debug", "warn", "error"]) subscribe(`console.${method}`, flushStdoutAndStderr);
}
