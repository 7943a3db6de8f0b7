import { codedError } from "./errors.js";
import { runSoon } from "./run-soon.js";

export type Warn = (code: string, message: string) => void;

export function emitWarning(code: string, message: string): void {
  // Node delivers a warning on the next tick, so it would be lost to `process.exit()`.
  runSoon((isExit) => isExit && process.emit("warning", Object.assign(codedError(code, message), { name: "Warning" })));
  // Not as an Error: under Jest, ours are of another realm, and Node refuses them.
  process.emitWarning(message, { code });
}
