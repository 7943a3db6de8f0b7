// Reads and writes that behave as on a blocking fd, whatever mode the fd is in.
import type { Stats } from "node:fs";
import { builtin } from "./builtin.js";
import { writeToWindowsConsole } from "./windows-console.js";

const prefixed = builtin("node:fs");
// Jest 29 mocks "node:fs" and "fs" apart, and a mock of either must take effect.
export const fs: typeof prefixed = prefixed === process.getBuiltinModule("node:fs") ? builtin("fs") : prefixed;

const FIRST_WAIT_MS = 0.02;
const SHORT_WAIT_MS = 2;
/** Each try costs about 0.2 ms of CPU, so an fd that stays idle is asked only this often. */
const LONGEST_WAIT_MS = 25;
let neverNotified: Int32Array | undefined;

export function sleep(ms: number): void {
  try {
    // Where the global is hidden, as in some sandboxes, WebAssembly still has shared memory.
    neverNotified ??= new Int32Array(
      typeof SharedArrayBuffer === "function"
        ? new SharedArrayBuffer(4)
        : new (Reflect.get(globalThis, "WebAssembly").Memory)({ initial: 1, maximum: 1, shared: true }).buffer,
    );
    Atomics.wait(neverNotified, 0, 0, ms);
  } catch {
    // With no way to sleep, the caller tries again at once.
  }
}

/** Whether `error` only says to try again. */
export function isTemporary(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === "EAGAIN" || code === "EINTR";
}

/** How long to wait before the next try, given the previous wait. */
export function nextWait(previousMs: number): number {
  if (previousMs < SHORT_WAIT_MS) return Math.max(previousMs * 2, FIRST_WAIT_MS);
  // From here on, each wait adds only about a twentieth to the time already waited.
  return Math.min(previousMs * 1.05, LONGEST_WAIT_MS);
}

/** Sleeps after a temporary `error`, and returns for how long. Throws any other. */
export function waitToRetry(error: unknown, previousMs: number): number {
  if (!isTemporary(error)) throw error;
  const waitMs = (error as NodeJS.ErrnoException).code === "EINTR" ? 0 : nextWait(previousMs);
  sleep(waitMs);
  return waitMs;
}

/** Whether `file` is the master side of a pseudo-terminal, by the device number of Linux's /dev/ptmx. */
export const isTerminalMaster = (file: Stats | undefined): boolean => file?.rdev === 0x502 && file.isCharacterDevice();

/** Two ends of input come as errors: a pipe's on Windows, and a pseudo-terminal's once its other side has closed. */
export function isEndOfInput(error: unknown, fd: number): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === "EOF" || (code === "EIO" && isTerminalMaster(statOpenFd(fd, "read")));
}

/** What one read of up to `length` bytes gives. */
export function readBytes(fd: number, length: number, position: number | null): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  for (let waitMs = 0; length > 0; ) {
    try {
      return bytes.subarray(0, fs.readSync(fd, bytes, 0, length, position));
    } catch (error) {
      if (isEndOfInput(error, fd)) break;
      waitMs = waitToRetry(error, waitMs);
    }
  }
  return bytes.subarray(0, 0);
}

/** Node refuses a write of 2 GiB or more. */
const LARGEST_WRITE = 2 ** 30;

/** Writes every byte, at `position` or where the fd stands, and returns their number. */
export function writeAll(fd: number, bytes: Uint8Array, position?: number): number {
  if (process.platform === "win32" && isTerminal(fd, statOpenFd(fd, "write"))) {
    writeToWindowsConsole(fd, bytes);
    return bytes.length;
  }
  for (let written = 0, waitMs = 0; written < bytes.length; ) {
    try {
      const length = Math.min(bytes.length - written, LARGEST_WRITE);
      written += fs.writeSync(fd, bytes, written, length, position === undefined ? null : position + written);
      waitMs = 0;
    } catch (error) {
      // Windows says EOF of a closed pipe.
      if ((error as NodeJS.ErrnoException).code === "EOF") throw Object.assign(error as Error, { code: "EPIPE" });
      waitMs = waitToRetry(error, waitMs);
    }
  }
  return bytes.length;
}

/** What `fstat` says, or `undefined` if it fails on an fd that can be used. Throws if the fd is not open. */
export function statOpenFd(fd: number, use: "read" | "write"): Stats | undefined {
  try {
    return fs.fstatSync(fd);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ERR_OUT_OF_RANGE" || code === "ERR_INVALID_ARG_TYPE") throw error;
    try {
      // Unlike `readSync`, these reach the system even with no bytes to move.
      if (use === "read") fs.readvSync(fd, [Buffer.alloc(0)]);
      else fs.writeSync(fd, Buffer.alloc(0));
    } catch (second) {
      if ((second as NodeJS.ErrnoException).code === "EBADF") throw code === "EBADF" ? error : second;
    }
    return undefined;
  }
}

/** On Windows `isFIFO()` is always false, although the mode says so. */
export const isPipe = (file: Stats | undefined): boolean => ((file?.mode ?? 0) & 0o170000) === 0o010000;

/** Whether a read of `file` may wait for input, as one of a pipe, a socket or a terminal does. */
export const mayWait = (file: Stats | undefined): boolean =>
  file === undefined || isPipe(file) || file.isSocket() || file.isCharacterDevice();

/** Whether `fd`, of which `fstat` said `file`, is a terminal. */
export function isTerminal(fd: number, file: Stats | undefined): boolean {
  // node:tty loads node:net, so it is asked only about what may be a device.
  return (file?.isCharacterDevice() ?? true) && builtin("node:tty").isatty(fd);
}
