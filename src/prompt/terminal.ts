// Low-level access to the terminal: opening it, switching raw mode, and raising the signals for keys such as Ctrl-C.
import type { ReadStream } from "node:tty";
import { builtin } from "../../lib/builtin.js";
import { fs, isTerminal, statOpenFd } from "../../lib/fd.js";
import { setBlocking } from "../async/node-stream-workarounds.js";
import { IS_NODE, lacksPermission } from "../system/environment.js";
import { type CodedError, codedError, codeOf } from "../system/errors.js";

export const IS_WINDOWS: boolean = process.platform === "win32";
const TTY_INPUT_PATH = IS_WINDOWS ? "\\\\.\\CONIN$" : "/dev/tty";
const TTY_OUTPUT_PATH = IS_WINDOWS ? "\\\\.\\CONOUT$" : "/dev/tty";

export function noTerminalError(message: string, cause?: unknown): CodedError {
  return Object.assign(codedError("ERR_NO_TERMINAL", message), { cause });
}

export const isTerminalFd = (fd: number): boolean => isTerminal(fd, statOpenFd(fd, fd === 0 ? "read" : "write"));

/**
 * Whether `error` means that the terminal behind `fd` has hung up, as when its window is closed. After a hang-up the fd
 * no longer counts as a TTY, so the check is for a character device.
 */
export const isHangUp = (error: unknown, fd: number): boolean =>
  codeOf(error) === "EIO" && statOpenFd(fd, "read")?.isCharacterDevice() === true;

/** Opens the controlling terminal of the process, and returns the new fd. Throws `ERR_NO_TERMINAL` if there is none. */
export function openTerminal(direction: "input" | "output"): number {
  try {
    return fs.openSync(direction === "input" ? TTY_INPUT_PATH : TTY_OUTPUT_PATH, "r+");
  } catch (cause) {
    throw noTerminalError("There is no terminal to ask on; run this in one, or leave out { terminal: true }", cause);
  }
}

/** Whether files in /proc and /dev may be opened. Deno allows that only for a script that has every permission. */
const mayOpenDevices = (): boolean => !["read", "write", "run"].some((name) => lacksPermission({ name }));

/**
 * Opens a second, non-blocking fd for the terminal behind `fd`, or returns `undefined` if that is impossible. Linux has
 * a path for any fd and Windows has one for its console, but other systems have no such path.
 */
function reopenNonBlocking(fd: number): number | undefined {
  if (!IS_WINDOWS && (process.platform !== "linux" || !mayOpenDevices())) return undefined;
  const flags = fs.constants.O_RDWR | fs.constants.O_NOCTTY | fs.constants.O_NONBLOCK;
  try {
    return fs.openSync(IS_WINDOWS ? TTY_INPUT_PATH : `/proc/self/fd/${fd}`, flags);
  } catch {
    // The open fails after `su`, when the terminal belongs to another user, and under `node --permission`.
    return undefined;
  }
}

/**
 * One `TerminalMode` is cached for each terminal's device number, because Node cannot close all the fds that one opens.
 */
const modesByDevice = new Map<number, TerminalMode>();

/** Switches a terminal into and out of raw mode, and reads its width and its pending input. */
export class TerminalMode {
  readonly #fd: number;
  /** Whether `#fd` is the caller's own fd, because the terminal could not be opened a second time. */
  readonly #isCallersFd: boolean;
  readonly #stream: ReadStream;

  private constructor(fd: number) {
    this.#fd = reopenNonBlocking(fd) ?? fd;
    this.#isCallersFd = this.#fd === fd;
    // The "error" event is ignored, because `makeRaw` detects a failed switch by checking `isRaw`.
    this.#stream = new (builtin("node:tty").ReadStream)(this.#fd).on("error", () => {});
    // A tty stream makes its fd non-blocking, which would break a later `fs.readSync(0)`.
    if (this.#isCallersFd) setBlocking(this.#stream, true);
  }

  /** Returns the `TerminalMode` for the terminal behind `fd`, or `undefined` if this thread cannot switch its mode. */
  static of(fd: number): TerminalMode | undefined {
    // A worker thread cannot see the SIGINT listeners, and it could be terminated while the terminal is in raw mode.
    if (!builtin("node:worker_threads").isMainThread) return undefined;
    try {
      const { rdev } = fs.fstatSync(fd);
      if (!modesByDevice.has(rdev)) modesByDevice.set(rdev, new TerminalMode(fd));
      return modesByDevice.get(rdev);
    } catch {
      return undefined;
    }
  }

  /**
   * The terminal's current width, or 0 if it is unknown. The private handle is asked, because Node's public `columns`
   * is updated after a resize only when the event loop runs.
   */
  get columns(): number {
    const size: number[] = [];
    Reflect.get(this.#stream, "_handle")?.getWindowSize?.(size);
    return size[0] ?? process.stdout.columns ?? 0;
  }

  /** Switches to raw mode, in which each key is delivered at once and is not echoed. Returns `false` if that failed. */
  makeRaw(): boolean {
    this.#stream.setRawMode(true);
    return this.#stream.isRaw;
  }

  /** Restores the mode that the terminal had before `makeRaw`, even if that mode was also raw. */
  restore(): void {
    this.#stream.setRawMode(false);
  }

  /** Reads pending input without blocking. Returns an empty buffer at EOF, and `undefined` if no input is available. */
  readPending(): Buffer | undefined {
    // A console read always blocks on Windows, and Bun and Deno cannot make the caller's fd non-blocking.
    if (IS_WINDOWS || (this.#isCallersFd && !IS_NODE)) return undefined;
    const bytes = Buffer.allocUnsafe(4096);
    if (this.#isCallersFd) setBlocking(this.#stream, false);
    try {
      return bytes.subarray(0, fs.readSync(this.#fd, bytes, 0, bytes.length, null));
    } catch {
      return undefined;
    } finally {
      if (this.#isCallersFd) setBlocking(this.#stream, true);
    }
  }
}

/**
 * The signal for each control byte. In raw mode, Ctrl-C, Ctrl-Z and Ctrl-\ arrive as bytes instead of raising signals.
 */
export const SIGNAL_KEYS: Record<number, NodeJS.Signals | undefined> = IS_WINDOWS
  ? { 3: "SIGINT" }
  : { 3: "SIGINT", 26: "SIGTSTP", 28: "SIGQUIT" };

function hasControllingTerminal(): boolean {
  if (!mayOpenDevices()) return false;
  try {
    fs.closeSync(openTerminal("input"));
    return true;
  } catch {
    return false;
  }
}

/** Raises `signal` as the terminal would have done outside raw mode. The call returns only if the process survives. */
export function raiseSignal(signal: NodeJS.Signals): void {
  // The listeners are called directly, because a real signal would reach them only when the event loop next runs.
  if (process.emit(signal, signal)) return;
  // Pid 0 means the whole process group, so a shell script or a pipeline that we are part of gets the signal too.
  process.kill(!IS_WINDOWS && hasControllingTerminal() ? 0 : process.pid, signal);
}
