// This file chooses how to read an fd without blocking, based on the type of file and on who owns the fd.
import type { Stats } from "node:fs";
import type { Socket } from "node:net";
import { builtin } from "../../lib/builtin.js";
import { fs, isPipe, isTerminal, isTerminalMaster, mayWait } from "../../lib/fd.js";
import { fdInfo } from "../fd/open-file.js";
import { IS_NODE } from "../system/environment.js";
import { codeOf } from "../system/errors.js";
import { setBlocking } from "./node-stream-workarounds.js";
import { byPolling, byThreadPool, byWatching, type ReadMethod, readNonBlocking, wrapInSocket } from "./read-methods.js";

/** These `open` flags open a FIFO without waiting for a writer. Windows has neither O_NONBLOCK nor O_NOCTTY. */
export const OPEN_NONBLOCKING: number = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY;
/** Only Node can wrap an existing fd in a `net.Socket`; Bun and Deno cannot. */
const CAN_WRAP_FD = IS_NODE;
/** Whether an fd can be polled with non-blocking reads. That needs Node, and Windows has no such reads. */
export const CAN_POLL: boolean = CAN_WRAP_FD && process.platform !== "win32";

/**
 * Returns whether a `net.Socket` may take ownership of an fd above 2. That is unsafe in a worker thread: on exit, a
 * worker closes both its sockets and every fd that it opened, so the second close could hit another thread's file.
 */
const maySocketOwnFd = (): boolean => CAN_WRAP_FD && builtin("node:worker_threads").isMainThread;

/**
 * Returns a read method in which the event loop watches a pipe that we opened, or `undefined` if that is impossible.
 */
function watchOwnedPipe(fd: number, buffer: Buffer): ReadMethod | undefined {
  try {
    return maySocketOwnFd() ? byWatching(fd, buffer) : undefined;
  } catch {
    // Under `--permission`, newer versions of Node refuse to create a socket without `--allow-net`.
    return undefined;
  }
}

/**
 * Chooses the read method for an fd that we have just opened from a path. The method takes over closing the fd. A
 * result of `undefined` means that the caller should read the fd in the thread pool.
 */
export function methodForOwnedFd(fd: number, file: Stats | undefined, size: number): ReadMethod | undefined {
  if (file === undefined || !mayWait(file)) return undefined;
  const buffer = Buffer.allocUnsafeSlow(size);
  const watched = isPipe(file) ? watchOwnedPipe(fd, buffer) : undefined;
  if (watched !== undefined || !CAN_POLL) return watched;
  // A FIFO reports EOF until its first writer connects, so empty reads before that count as "no data yet".
  let awaitsWriter = isPipe(file);
  const read = (): number | undefined => {
    const count = readNonBlocking(fd, buffer);
    awaitsWriter &&= count === 0;
    return awaitsWriter ? undefined : count;
  };
  return byPolling(buffer, { read, close: () => fs.closeSync(fd) });
}

/**
 * Reads a pipe or terminal on Linux by opening it again, non-blocking, through /proc/self/fd. The caller's own fd thus
 * keeps its blocking mode.
 */
function byReopening(fd: number, file: Stats | undefined, buffer: Buffer): ReadMethod {
  const second = fs.openSync(`/proc/self/fd/${fd}`, OPEN_NONBLOCKING);
  let mayWatch = isPipe(file);
  return byPolling(buffer, {
    read: () => readNonBlocking(second, buffer),
    close: () => fs.closeSync(second),
    successor(hasWaited) {
      // The pipe is read directly once before the event loop watches it, because the event loop would not be notified
      // of a writer that closed its end before we reopened the pipe.
      if (!hasWaited || !mayWatch) return undefined;
      mayWatch = false;
      return watchOwnedPipe(second, buffer);
    },
  });
}

/**
 * This map caches one socket per fd, used only to switch the fd's blocking mode. The sockets are never destroyed,
 * because that would close the caller's fd.
 */
const modeSockets = new Map<number, Socket>();

/** Reads a blocking socket, which cannot be opened twice, by making it non-blocking only during each read. */
function bySwitchingMode(fd: number, buffer: Buffer): ReadMethod {
  const socket = modeSockets.get(fd) ?? wrapInSocket(fd, false);
  modeSockets.set(fd, socket);
  setBlocking(socket, true);
  const read = (): number | undefined => {
    setBlocking(socket, false);
    try {
      return readNonBlocking(fd, buffer);
    } finally {
      setBlocking(socket, true);
    }
  };
  return byPolling(buffer, { read, close() {} });
}

/** Returns whether an fd has an `open` flag such as O_NONBLOCK, or `undefined` outside Linux, where that is unknown. */
function hasFlag(fd: number, flag: number): boolean | undefined {
  const flags = fdInfo(fd, "flags");
  return flags === undefined ? undefined : (flags & flag) !== 0;
}

/** Chooses the read method for an fd that the caller owns, which must stay open and keep its blocking mode. */
export function methodForBorrowedFd(fd: number, file: Stats | undefined, buffer: Buffer): ReadMethod {
  if (!mayWait(file) || hasFlag(fd, fs.constants.O_WRONLY)) return byThreadPool(fd, buffer);
  const isNonBlocking = hasFlag(fd, fs.constants.O_NONBLOCK);
  const isBlocking = isNonBlocking === false;
  const isTty = isTerminal(fd, file);
  const polled = (): ReadMethod =>
    byPolling(buffer, {
      read: () => readNonBlocking(fd, buffer),
      close() {},
      // libuv makes an fd blocking when a child process inherits it, and that affects this process too. Polling would
      // then block, so a new read method is chosen.
      successor: () =>
        hasFlag(fd, fs.constants.O_NONBLOCK) === false ? methodForBorrowedFd(fd, file, buffer) : undefined,
    });
  // The master side of a pseudo-terminal cannot be reopened, because each `open` would create a new terminal.
  const canOpenAgain = isNonBlocking !== undefined && (isPipe(file) || (isTty && !isTerminalMaster(file)));
  const choices: [boolean | undefined, () => ReadMethod][] = [
    [canOpenAgain, () => byReopening(fd, file, buffer)],
    [isNonBlocking, polled],
    [CAN_WRAP_FD && fd <= 2, () => byWatching(fd, buffer, isTty, (socket) => isBlocking && setBlocking(socket, true))],
    [isBlocking && maySocketOwnFd(), () => bySwitchingMode(fd, buffer)],
  ];
  for (const [suits, make] of choices) {
    try {
      if (suits) return make();
    } catch (error) {
      // EEXIST means that another stream already watches the fd and has made it non-blocking, so it can be polled.
      if (codeOf(error) === "EEXIST" && !isBlocking) return polled();
    }
  }
  return byThreadPool(fd, buffer);
}
