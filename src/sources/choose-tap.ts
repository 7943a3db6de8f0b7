// Which tap suits an fd, by what it is and who owns it.
import type { Stats } from "node:fs";
import type { Socket } from "node:net";
import { builtin } from "../../lib/builtin.js";
import { fs, isPipe, isTerminal } from "../../lib/fd.js";
import { codeOf } from "../errors.js";
import { fdInfo } from "./identity.js";
import { CAN_WATCH, pollTap, poolTap, type Tap, watchTap, wrap } from "./taps.js";

/** Opens a FIFO without waiting for a writer. Windows has neither flag. */
export const WITHOUT_WAITING: number = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY;
/** The device number of /dev/ptmx, where each opening makes a new terminal. */
const PTMX = 0x502;

export const mayWait = (file: Stats | undefined): boolean =>
  file === undefined || isPipe(file) || file.isSocket() || file.isCharacterDevice();

function reading(fd: number, buffer: Buffer): () => number {
  return () => fs.readSync(fd, buffer, 0, buffer.length, null);
}

/** For a FIFO or a device that was opened without waiting. The tap closes it. */
export function tapOwn(fd: number, file: Stats | undefined, buffer: Buffer): Tap {
  // Until its first writer comes a FIFO reads as ended, but the event loop waits.
  if (isPipe(file)) return watchTap(fd, buffer);
  return pollTap(buffer, { read: reading(fd, buffer), close: () => fs.closeSync(fd) });
}

/** On Linux, a second opening of the same pipe or terminal, so that the caller's fd keeps its mode. */
function tapTwin(fd: number, file: Stats, buffer: Buffer): Tap {
  const twin = fs.openSync(`/proc/self/fd/${fd}`, WITHOUT_WAITING);
  const polling = { read: reading(twin, buffer), close: () => fs.closeSync(twin) };
  // The event loop is not told of a writer that left before the twin was opened, so a plain read goes first.
  return pollTap(buffer, isPipe(file) && CAN_WATCH ? { ...polling, successor: () => watchTap(twin, buffer) } : polling);
}

function setBlocking(socket: Socket, isBlocking: boolean): void {
  Reflect.get(socket, "_handle")?.setBlocking(isBlocking);
}

/** Never destroyed, since that would close the caller's fd. There is at most one for each number. */
const switches = new Map<number, Socket>();

/** For a blocking socket, which cannot be opened twice: it is non-blocking just for the moment of each read. */
function tapSwitching(fd: number, buffer: Buffer): Tap {
  const socket = switches.get(fd) ?? wrap(fd, false);
  switches.set(fd, socket);
  setBlocking(socket, true);
  const read = (): number => {
    setBlocking(socket, false);
    try {
      return reading(fd, buffer)();
    } finally {
      setBlocking(socket, true);
    }
  };
  return pollTap(buffer, { read, close() {} });
}

/** For an fd that stays the caller's, in the mode that it has. */
export function tapBorrowed(fd: number, file: Stats | undefined, buffer: Buffer): Tap {
  if (!mayWait(file)) return poolTap(fd, buffer);
  const flags = fdInfo(fd, "flags");
  const isTty = isTerminal(fd, file);
  const isBlocking = flags === undefined ? undefined : (flags & fs.constants.O_NONBLOCK) === 0;
  const polled = (): Tap => pollTap(buffer, { read: reading(fd, buffer), close() {} });
  const choices: [boolean | undefined, () => Tap][] = [
    [flags !== undefined && (flags & fs.constants.O_WRONLY) !== 0, polled],
    [flags !== undefined && (isPipe(file) || (isTty && file?.rdev !== PTMX)), () => tapTwin(fd, file as Stats, buffer)],
    [isBlocking === false, polled],
    [CAN_WATCH && fd <= 2, () => watchTap(fd, buffer, isTty, (socket) => isBlocking && setBlocking(socket, true))],
    // A worker closes its sockets as it ends.
    [CAN_WATCH && isBlocking && builtin("node:worker_threads").isMainThread, () => tapSwitching(fd, buffer)],
  ];
  for (const [suits, make] of choices) {
    try {
      if (suits) return make();
    } catch (error) {
      // It is watched already, and so does not block.
      if (codeOf(error) === "EEXIST") return polled();
    }
  }
  return poolTap(fd, buffer);
}
