// The terminal itself: opening it, its raw mode, and the signals that its keys stand for.
import type { ReadStream } from "node:tty";
import { builtin } from "../../lib/builtin.js";
import { fs, isTerminal, statOpenFd } from "../../lib/fd.js";
import { setBlocking } from "../async/node-stream-workarounds.js";
import { IS_NODE, lacksPermission } from "../system/environment.js";
import { type CodedError, codedError, codeOf } from "../system/errors.js";

export const IS_WINDOWS: boolean = process.platform === "win32";
const KEYBOARD = IS_WINDOWS ? "\\\\.\\CONIN$" : "/dev/tty";
const SCREEN = IS_WINDOWS ? "\\\\.\\CONOUT$" : "/dev/tty";

export function noTerminal(message: string, cause?: unknown): CodedError {
  return Object.assign(codedError("ERR_NO_TERMINAL", message), { cause });
}

export const isOnTerminal = (fd: number): boolean => isTerminal(fd, statOpenFd(fd, fd === 0 ? "read" : "write"));

/** Whether `error` says that the terminal behind `fd` has been closed. It then no longer passes for a terminal. */
export const isHangUp = (error: unknown, fd: number): boolean =>
  codeOf(error) === "EIO" && statOpenFd(fd, "read")?.isCharacterDevice() === true;

/** A new fd of the terminal that the process was started from. */
export function openTerminal(side: "keyboard" | "screen"): number {
  try {
    return fs.openSync(side === "keyboard" ? KEYBOARD : SCREEN, "r+");
  } catch (cause) {
    throw noTerminal("There is no terminal to ask on; run this in one, or leave out { terminal: true }", cause);
  }
}

/** Deno opens files in /proc and /dev only for a script that has every permission. */
const mayOpenDevices = (): boolean => !["read", "write", "run"].some((name) => lacksPermission({ name }));

/** A second fd of the terminal behind `fd`, whose reads do not wait. Only Linux can name any terminal by its fd. */
function openAgain(fd: number): number | undefined {
  if (!IS_WINDOWS && (process.platform !== "linux" || !mayOpenDevices())) return undefined;
  const flags = fs.constants.O_RDWR | fs.constants.O_NOCTTY | fs.constants.O_NONBLOCK;
  try {
    return fs.openSync(IS_WINDOWS ? KEYBOARD : `/proc/self/fd/${fd}`, flags);
  } catch {
    // After `su` the terminal belongs to another user, and `node --permission` forbids the path.
    return undefined;
  }
}

/** By the terminal's device number. Each is kept, since Node cannot close all of its fds. */
const modes = new Map<number, TerminalMode>();

/** Switches a terminal's mode. */
export class TerminalMode {
  readonly #fd: number;
  /** Set if the terminal could not be opened again, so that `#fd` is the caller's. */
  readonly #isShared: boolean;
  readonly #stream: ReadStream;

  private constructor(fd: number) {
    this.#fd = openAgain(fd) ?? fd;
    this.#isShared = this.#fd === fd;
    // A failed switch shows in `isRaw`.
    this.#stream = new (builtin("node:tty").ReadStream)(this.#fd).on("error", () => {});
    // A tty stream makes its fd non-blocking, which would break a later `fs.readSync(0)`.
    if (this.#isShared) setBlocking(this.#stream, true);
  }

  /** The mode of the terminal behind `fd`, or `undefined` if it cannot be switched from here. */
  static of(fd: number): TerminalMode | undefined {
    // A worker cannot see the listeners of SIGINT, and may be ended while the terminal is raw.
    if (!builtin("node:worker_threads").isMainThread) return undefined;
    try {
      const { rdev } = fs.fstatSync(fd);
      if (!modes.has(rdev)) modes.set(rdev, new TerminalMode(fd));
      return modes.get(rdev);
    } catch {
      return undefined;
    }
  }

  /** The terminal's width now, or 0. Node's public `columns` follows a resize only when the event loop runs. */
  get columns(): number {
    const size: number[] = [];
    Reflect.get(this.#stream, "_handle")?.getWindowSize?.(size);
    return size[0] ?? process.stdout.columns ?? 0;
  }

  /** Makes each key come at once, with no echo. `false` if that failed. */
  makeRaw(): boolean {
    this.#stream.setRawMode(true);
    return this.#stream.isRaw;
  }

  /** Puts back the mode that `makeRaw` found, even if that was raw too. */
  restore(): void {
    this.#stream.setRawMode(false);
  }

  /** What has been typed and not read, without waiting. It is empty at the end of input, and `undefined` if none is. */
  readTyped(): Buffer | undefined {
    // On Windows every read waits. Bun and Deno cannot switch the mode of an fd.
    if (IS_WINDOWS || (this.#isShared && !IS_NODE)) return undefined;
    const bytes = Buffer.allocUnsafe(4096);
    if (this.#isShared) setBlocking(this.#stream, false);
    try {
      return bytes.subarray(0, fs.readSync(this.#fd, bytes, 0, bytes.length, null));
    } catch {
      return undefined;
    } finally {
      if (this.#isShared) setBlocking(this.#stream, true);
    }
  }
}

/** In raw mode Ctrl-C, Ctrl-Z and Ctrl-\ come as bytes. */
export const SIGNAL_KEYS: Record<number, NodeJS.Signals | undefined> = IS_WINDOWS
  ? { 3: "SIGINT" }
  : { 3: "SIGINT", 26: "SIGTSTP", 28: "SIGQUIT" };

function isStartedFromTerminal(): boolean {
  if (!mayOpenDevices()) return false;
  try {
    fs.closeSync(openTerminal("keyboard"));
    return true;
  } catch {
    return false;
  }
}

/** Does what the terminal would have done for the key. It returns if the process lives on. */
export function raise(signal: NodeJS.Signals): void {
  // A real signal would reach its listeners only when the event loop next runs.
  if (process.emit(signal, signal)) return;
  // Process 0 is our whole group, so that a shell script or a pipeline around us stops too.
  process.kill(!IS_WINDOWS && isStartedFromTerminal() ? 0 : process.pid, signal);
}
