import { codedError } from "./errors.js";
import { runSoon } from "./run-soon.js";

export type Warn = (code: string, message: string) => void;

export function emitWarning(code: string, message: string): void {
  // Node delivers a warning on the next tick, so `process.exit()` would lose it. In that case it is emitted at exit.
  runSoon((isExit) => isExit && process.emit("warning", Object.assign(codedError(code, message), { name: "Warning" })));
  // The warning is passed as a string, because under Jest our Error objects come from another realm, and
  // `process.emitWarning` rejects them.
  process.emitWarning(message, { code });
}
