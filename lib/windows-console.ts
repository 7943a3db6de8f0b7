import type { WriteStream } from "node:tty";
import { builtin } from "./builtin.js";

let windowsConsole: WriteStream | undefined;

/**
 * A Windows console takes a plain write as text in its code page. A tty stream converts UTF-8 for it, and writes at
 * once. A process has one console, so one stream serves every fd. `process.stdout` would not do in a worker.
 */
export function writeToWindowsConsole(fd: number, bytes: Uint8Array): void {
  // A stream takes over any fd but the standard three, which it copies.
  windowsConsole ??= new (builtin("node:tty").WriteStream)(
    fd <= 2 ? fd : builtin("node:fs").openSync("\\\\.\\CONOUT$", "r+"),
  );
  const stream = windowsConsole;
  stream.write(bytes);
  if (!stream.errored) return;
  windowsConsole = undefined;
  // The error is thrown here, so its event must not end the process.
  stream.on("error", () => {});
  throw stream.errored;
}
