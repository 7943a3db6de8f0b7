// On a Windows console, `fs.readSync` returns typed text in the console's code page, which loses most non-ASCII
// characters. A tty stream returns UTF-8, but needs an event loop. So a Worker owns the tty stream, and the calling
// thread blocks until each of the Worker's reads completes.
import type { Worker } from "node:worker_threads";
import { builtin } from "../../lib/builtin.js";
import { IS_NODE } from "../system/environment.js";
import { emitWarning } from "../system/warnings.js";

/** The integer that is shared with the console Worker holds WAITING, FAILED, or the number of bytes that it read. */
const WAITING = -1;
const FAILED = -2;
/** libuv reads at most this many bytes from a Windows console at a time. */
const LARGEST_READ = 8192;
/**
 * The wait for the console Worker to start needs a timeout. A Worker reports a failed start only through its parent's
 * event loop, which is blocked during that wait.
 */
const START_TIMEOUT_MS = 10_000;
const CTRL_Z = 0x1a;

// This script runs in the Worker that reads the console. A tty stream takes ownership of its fd, except for fds 0 to 2,
// which it duplicates, so for a caller's fd other than 0 the Worker opens the console itself. The `onread` callback
// returns false to pause the stream after each read, which leaves the next line in the console.
const WORKER_SOURCE = String.raw`
const { parentPort, workerData: { fd, state, buffer } } = require("worker_threads");
function report(value) { Atomics.store(state, 0, value); Atomics.notify(state, 0); return false; }
process.on("exit", () => report(${FAILED}));
const own = fd === 0 ? 0 : require("fs").openSync("\\\\.\\CONIN$", "r+");
const stream = new (require("tty").ReadStream)(own, { onread: { buffer, callback: report } });
stream.on("end", () => process.exit());
parentPort.on("message", () => stream.resume());
report(0);`;

/**
 * WindowsConsoleReader reads UTF-8 from the Windows console synchronously, by blocking on a Worker that does the reads.
 */
class WindowsConsoleReader {
  readonly #state = new Int32Array(new SharedArrayBuffer(4)).fill(WAITING);
  readonly #buffer = new Uint8Array(new SharedArrayBuffer(LARGEST_READ));
  readonly #worker: Worker;
  #isAtLineStart = true;

  constructor(fd: number) {
    const workerData = { fd, state: this.#state, buffer: this.#buffer };
    // The Worker must not inherit a `--require` or an `--input-type` flag, from the command line or from NODE_OPTIONS.
    const options = { eval: true, workerData, execArgv: [], env: {}, trackUnmanagedFds: false };
    this.#worker = new (builtin("node:worker_threads").Worker)(WORKER_SOURCE, options).on("error", () => {});
    this.#worker.unref();
    this.#waitForReport(START_TIMEOUT_MS);
  }

  read(): Uint8Array {
    if (Atomics.exchange(this.#state, 0, WAITING) === FAILED) throw new Error("its Worker has ended");
    this.#worker.postMessage("read");
    const bytes = this.#buffer.subarray(0, this.#waitForReport(Infinity));
    const atEof = this.#isAtLineStart && bytes[0] === CTRL_Z;
    this.#isAtLineStart = atEof || bytes.at(-1) === 0x0a || bytes.at(-1) === 0x0d;
    return atEof ? bytes.subarray(0, 0) : bytes;
  }

  #waitForReport(timeoutMs: number): number {
    Atomics.wait(this.#state, 0, WAITING, timeoutMs);
    const count = Atomics.load(this.#state, 0);
    if (count < 0) throw new Error("its Worker has failed");
    return count;
  }
}

/** A process has only one console, so one console reader serves every fd. `null` means that the reader has failed. */
let reader: WindowsConsoleReader | null | undefined;

/**
 * `readWindowsConsole` returns the bytes of one console read, which are empty at EOF. It returns `undefined` if the
 * Worker cannot be used, and the caller must then fall back to `fs.readSync`.
 */
export function readWindowsConsole(fd: number): Uint8Array | undefined {
  // The console Worker relies on the `onread` option of `tty.ReadStream`. Bun ignores that option, so there the Worker
  // would never answer.
  if (!IS_NODE) return undefined;
  try {
    if (reader === undefined) reader = new WindowsConsoleReader(fd);
    return reader?.read();
  } catch (error) {
    reader = null;
    const why = (error as Error).message;
    emitWarning("GNL_CONSOLE_CODE_PAGE", `Only ASCII is safe to type at this console: ${why}`);
    return undefined;
  }
}
