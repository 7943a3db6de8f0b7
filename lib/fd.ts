// Reads and writes that behave as on a blocking fd, whatever mode the fd is in.

// An `import` of node:fs runs its lazy getters, which load all of node:stream: about 4 ms.
export const fs = process.getBuiltinModule("node:fs");

const FIRST_WAIT_MS = 0.02;
const SHORT_WAIT_MS = 2;
/** Each try costs about 0.2 ms of CPU, so an fd that stays idle is asked only this often. */
const LONGEST_WAIT_MS = 25;
const neverNotified = new Int32Array(new SharedArrayBuffer(4));

/** How long to wait before trying again after `error`, given the previous wait. Throws if it is a real failure. */
export function nextWait(error: unknown, previousMs: number): number {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "EINTR") return 0;
  if (code !== "EAGAIN") throw error;
  if (previousMs < SHORT_WAIT_MS) return Math.max(previousMs * 2, FIRST_WAIT_MS);
  // From here on, each wait adds only about a twentieth to the time already waited.
  return Math.min(previousMs * 1.05, LONGEST_WAIT_MS);
}

/** Windows reports the end of a pipe as an error. */
export function isEndOfPipe(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "EOF";
}

/** One successful read of up to `length` bytes. 0 is the end of input. */
export function readSome(fd: number, into: Uint8Array, at: number, length: number, position: number | null): number {
  for (let waitMs = 0; ; ) {
    try {
      return fs.readSync(fd, into, at, length, position);
    } catch (error) {
      if (isEndOfPipe(error)) return 0;
      waitMs = nextWait(error, waitMs);
      Atomics.wait(neverNotified, 0, 0, waitMs);
    }
  }
}

/** Node refuses a write of 2 GiB or more. */
const LARGEST_WRITE = 2 ** 30;

/** Writes every byte, and returns their number. */
export function writeAll(fd: number, bytes: Uint8Array): number {
  for (let written = 0, waitMs = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(fd, bytes, written, Math.min(bytes.length - written, LARGEST_WRITE));
      waitMs = 0;
    } catch (error) {
      waitMs = nextWait(error, waitMs);
      Atomics.wait(neverNotified, 0, 0, waitMs);
    }
  }
  return bytes.length;
}

/** Whether `fd` is a terminal. Throws if it is not open. */
export function isTerminal(fd: number): boolean {
  // node:tty loads node:net, so it is asked only about devices.
  return fs.fstatSync(fd).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd);
}
