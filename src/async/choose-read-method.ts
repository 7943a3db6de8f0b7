// Which way of reading suits an fd, by what it is and who owns it.
import type { Stats } from "node:fs";
import type { Socket } from "node:net";
import { builtin } from "../../lib/builtin.js";
import { fs, isPipe, isTerminal, isTerminalMaster, mayWait } from "../../lib/fd.js";
import { fdInfo } from "../fd/open-file.js";
import { IS_NODE } from "../system/environment.js";
import { codeOf } from "../system/errors.js";
import { setBlocking } from "./node-stream-workarounds.js";
import { byPolling, byWatching, inPool, type ReadMethod, readNow, wrap } from "./read-methods.js";

/** Opens a FIFO without waiting for a writer. Windows has neither flag. */
export const WITHOUT_WAITING: number = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY;
/** Bun and Deno cannot wrap an fd in a socket. */
const CAN_WRAP = IS_NODE;
/** Windows has no reads that do not block. */
export const CAN_POLL: boolean = CAN_WRAP && process.platform !== "win32";

/**
 * Whether a socket may take over an fd above 2. Not in a worker: as it ends, it closes its sockets and also each fd
 * that it has opened, so the second close could hit another thread's file.
 */
const mayHandOver = (): boolean => CAN_WRAP && builtin("node:worker_threads").isMainThread;

/** Lets the event loop watch a pipe that we opened, where that can be done. */
function watchOwn(fd: number, buffer: Buffer): ReadMethod | undefined {
  try {
    return mayHandOver() ? byWatching(fd, buffer) : undefined;
  } catch {
    // Under `--permission`, newer Nodes make no socket without `--allow-net`.
    return undefined;
  }
}

/** For a path that has just been opened. The method closes the fd. `undefined` means to read it in the thread pool. */
export function methodForOwn(fd: number, file: Stats | undefined, size: number): ReadMethod | undefined {
  if (file === undefined || !mayWait(file)) return undefined;
  const buffer = Buffer.allocUnsafeSlow(size);
  const watched = isPipe(file) ? watchOwn(fd, buffer) : undefined;
  if (watched !== undefined || !CAN_POLL) return watched;
  // Until its first writer comes, a FIFO reads as ended.
  let awaitsWriter = isPipe(file);
  const read = (): number | undefined => {
    const count = readNow(fd, buffer);
    awaitsWriter &&= count === 0;
    return awaitsWriter ? undefined : count;
  };
  return byPolling(buffer, { read, close: () => fs.closeSync(fd) });
}

/** On Linux, a second opening of the same pipe or terminal, so that the caller's fd keeps its mode. */
function bySecondOpening(fd: number, file: Stats | undefined, buffer: Buffer): ReadMethod {
  const second = fs.openSync(`/proc/self/fd/${fd}`, WITHOUT_WAITING);
  let mayWatch = isPipe(file);
  return byPolling(buffer, {
    read: () => readNow(second, buffer),
    close: () => fs.closeSync(second),
    successor(hasWaited) {
      // The event loop is not told of a writer that left before this opening, so a plain read goes first.
      if (!hasWaited || !mayWatch) return undefined;
      mayWatch = false;
      return watchOwn(second, buffer);
    },
  });
}

/** The sockets by which an fd's mode is switched, one for each fd. Destroying one would close the caller's fd. */
const switches = new Map<number, Socket>();

/** For a blocking socket, which cannot be opened twice: it is non-blocking just for the moment of each read. */
function bySwitching(fd: number, buffer: Buffer): ReadMethod {
  const socket = switches.get(fd) ?? wrap(fd, false);
  switches.set(fd, socket);
  setBlocking(socket, true);
  const read = (): number | undefined => {
    setBlocking(socket, false);
    try {
      return readNow(fd, buffer);
    } finally {
      setBlocking(socket, true);
    }
  };
  return byPolling(buffer, { read, close() {} });
}

/** `undefined` outside Linux. */
function hasFlag(fd: number, flag: number): boolean | undefined {
  const flags = fdInfo(fd, "flags");
  return flags === undefined ? undefined : (flags & flag) !== 0;
}

/** For an fd that stays the caller's, in the mode that it has. */
export function methodForBorrowed(fd: number, file: Stats | undefined, buffer: Buffer): ReadMethod {
  if (!mayWait(file) || hasFlag(fd, fs.constants.O_WRONLY)) return inPool(fd, buffer);
  const isNonBlocking = hasFlag(fd, fs.constants.O_NONBLOCK);
  const isBlocking = isNonBlocking === false;
  const isTty = isTerminal(fd, file);
  const polled = (): ReadMethod =>
    byPolling(buffer, {
      read: () => readNow(fd, buffer),
      close() {},
      // When a child inherits the fd, libuv makes it blocking, for us too.
      successor: () =>
        hasFlag(fd, fs.constants.O_NONBLOCK) === false ? methodForBorrowed(fd, file, buffer) : undefined,
    });
  // Each opening of a terminal's master side would make a new terminal.
  const canOpenAgain = isNonBlocking !== undefined && (isPipe(file) || (isTty && !isTerminalMaster(file)));
  const choices: [boolean | undefined, () => ReadMethod][] = [
    [canOpenAgain, () => bySecondOpening(fd, file, buffer)],
    [isNonBlocking, polled],
    [CAN_WRAP && fd <= 2, () => byWatching(fd, buffer, isTty, (socket) => isBlocking && setBlocking(socket, true))],
    [isBlocking && mayHandOver(), () => bySwitching(fd, buffer)],
  ];
  for (const [suits, make] of choices) {
    try {
      if (suits) return make();
    } catch (error) {
      // A stream is watching it already, and has made it non-blocking.
      if (codeOf(error) === "EEXIST" && !isBlocking) return polled();
    }
  }
  return inPool(fd, buffer);
}
