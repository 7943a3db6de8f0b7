// `fs.readSync` gives what is typed at a Windows console in its code page, which loses most of the world's letters. A
// tty stream gives UTF-8, but needs an event loop. So a Worker holds the stream, and we wait for each of its reads.
import type { Worker } from "node:worker_threads";
import { builtin } from "../../lib/builtin.js";
import { IS_NODE } from "../system/environment.js";
import { emitWarning } from "../system/warnings.js";

/** The shared state is one of these, or else the number of bytes that came. */
const WAITING = -1;
const FAILED = -2;
/** libuv asks the console for no more at a time. */
const LARGEST_READ = 8192;
/** A Worker that cannot start says so only to our event loop, which is not running. */
const START_TIMEOUT_MS = 10_000;
const CTRL_Z = 0x1a;

// A stream takes over any fd but the standard three, which it copies. When the callback returns false, no further read
// is begun, so the next line stays with the console.
const WORKER_SOURCE = String.raw`
const { parentPort, workerData: { fd, state, buffer } } = require("worker_threads");
function report(value) { Atomics.store(state, 0, value); Atomics.notify(state, 0); return false; }
process.on("exit", () => report(${FAILED}));
const own = fd === 0 ? 0 : require("fs").openSync("\\\\.\\CONIN$", "r+");
const stream = new (require("tty").ReadStream)(own, { onread: { buffer, callback: report } });
stream.on("end", () => process.exit());
parentPort.on("message", () => stream.resume());
report(0);`;

class ConsoleReader {
  readonly #state = new Int32Array(new SharedArrayBuffer(4)).fill(WAITING);
  readonly #buffer = new Uint8Array(new SharedArrayBuffer(LARGEST_READ));
  readonly #worker: Worker;
  #isAtLineStart = true;

  constructor(fd: number) {
    const workerData = { fd, state: this.#state, buffer: this.#buffer };
    // It must not inherit a `--require` or an `--input-type`, from the command line or from NODE_OPTIONS.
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

/** A process has one console, so one reader serves every fd. It is `null` once it has failed. */
let reader: ConsoleReader | null | undefined;

/** One read of the console, which is empty at the end of input. `undefined` if the fd must be read as any other. */
export function readWindowsConsole(fd: number): Uint8Array | undefined {
  // The Worker relies on the `onread` option of `tty.ReadStream`. Bun ignores it, so the Worker would never answer.
  if (!IS_NODE) return undefined;
  try {
    if (reader === undefined) reader = new ConsoleReader(fd);
    return reader?.read();
  } catch (error) {
    reader = null;
    const why = (error as Error).message;
    emitWarning("GNL_CONSOLE_CODE_PAGE", `Only ASCII is safe to type at this console: ${why}`);
    return undefined;
  }
}
