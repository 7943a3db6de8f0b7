// Three ways to read an fd without blocking. A read that may wait for input stays out of the thread pool: it could not
// be cancelled there, four would starve all other file calls, and `process.exit()` would wait for it.
import type { Socket, SocketConstructorOpts } from "node:net";
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { fs, isEndOfInput, isTemporary, nextWait } from "../../lib/fd.js";
import { clearImmediate, clearTimeout, setImmediate, setTimeout, sleep } from "../system/timers.js";

/** Takes the bytes of a read the moment they come, so that closing cannot lose them. None is the end. */
export type OnChunk = (bytes: Buffer) => void;

/** One way to read an fd. It must not refer to its reader, or an abandoned reader could never be collected. */
export interface ReadMethod {
  /** Set if a read that has begun goes on after `close`. */
  readonly isInPool?: boolean;
  read(onChunk: OnChunk): Promise<void>;
  close(): void;
}

/** Calls an `fs` function, and retries after `EAGAIN`. Gives `undefined` if the result stops being wanted first. */
export async function callPatiently(
  call: (callback: (error: Error | null, result: number) => void) => void,
  isWanted: () => boolean,
): Promise<number | undefined> {
  for (let waitMs = 0; isWanted(); ) {
    try {
      return await new Promise((resolve, reject) => call((error, result) => (error ? reject(error) : resolve(result))));
    } catch (error) {
      if (!isTemporary(error)) throw error;
      waitMs = nextWait(waitMs);
      await sleep(waitMs);
    }
  }
  return undefined;
}

/** One read in the thread pool. It gives nothing at the end, or once it is no longer wanted. */
export async function readInPool(
  fd: number,
  into: Buffer,
  position: number | null,
  isWanted: () => boolean,
): Promise<Buffer> {
  try {
    return view(
      into,
      0,
      (await callPatiently((done) => fs.read(fd, into, 0, into.length, position, done), isWanted)) ?? 0,
    );
  } catch (error) {
    if (isEndOfInput(error, fd)) return view(into, 0, 0);
    throw error;
  }
}

/** For regular files, and as the last resort. */
export function inPool(fd: number, buffer: Buffer): ReadMethod {
  let isOpen = true;
  return {
    isInPool: true,
    read: (onChunk) => readInPool(fd, buffer, null, () => isOpen).then(onChunk),
    close() {
      isOpen = false;
    },
  };
}

export interface Polling {
  /** One read that does not block: how many bytes it put in the buffer, or `undefined` if none have come yet. */
  read(): number | undefined;
  close(): void;
  /** Asked before each read: a method that is to take over, closing included. */
  successor?(hasWaited: boolean): ReadMethod | undefined;
}

/** One read of a non-blocking fd. */
export function readNow(fd: number, buffer: Buffer): number | undefined {
  try {
    return fs.readSync(fd, buffer, 0, buffer.length, null);
  } catch (error) {
    if (isTemporary(error)) return undefined;
    if (isEndOfInput(error, fd)) return 0;
    throw error;
  }
}

/** Tries to read until something comes, and waits a little longer after each try. */
export function byPolling(buffer: Buffer, polling: Polling): ReadMethod {
  let successor: ReadMethod | undefined;
  let immediate: NodeJS.Immediate | undefined;
  let timer: NodeJS.Timeout | undefined;
  const poll = (onChunk: OnChunk): Promise<void> =>
    new Promise((resolve, reject) => {
      const attempt = (waitMs: number): void => {
        try {
          successor = polling.successor?.(waitMs > 0);
          const count = successor === undefined ? polling.read() : undefined;
          if (successor !== undefined) resolve(successor.read(onChunk));
          else if (count !== undefined) resolve(onChunk(view(buffer, 0, count)));
          else if (waitMs < 1) immediate = setImmediate(attempt, nextWait(waitMs));
          else timer = setTimeout(attempt, waitMs, nextWait(waitMs));
        } catch (error) {
          reject(error);
        }
      };
      immediate = setImmediate(attempt, 0);
    });
  return {
    get isInPool() {
      return successor?.isInPool === true;
    },
    read: (onChunk) => successor?.read(onChunk) ?? poll(onChunk),
    close() {
      clearImmediate(immediate);
      clearTimeout(timer);
      (successor ?? polling).close();
    },
  };
}

/** Wrapping makes `fd` non-blocking, and destroying closes it unless it is 0, 1 or 2. */
export function wrap(fd: number, isTty: boolean, more: object = {}): Socket {
  const options = { fd, readable: true, writable: false, manualStart: true, ...more } as SocketConstructorOpts;
  return isTty ? new (builtin("node:tty").ReadStream)(fd, options) : new (builtin("node:net").Socket)(options);
}

/** Lets the event loop watch `fd`, and reads only when asked. */
export function byWatching(
  fd: number,
  buffer: Buffer,
  isTty = false,
  beforeClose?: (socket: Socket) => void,
): ReadMethod {
  let waiting: { onChunk: OnChunk; resolve(): void; reject(error: unknown): void } | undefined;
  const callback = (count: number): boolean => {
    const { onChunk, resolve } = waiting ?? {};
    waiting = undefined;
    onChunk?.(view(buffer, 0, count));
    resolve?.();
    return false;
  };
  const socket = wrap(fd, isTty, { onread: { buffer, callback } });
  socket.on("end", () => callback(0)).on("error", (error) => waiting?.reject(error));
  return {
    read: (onChunk) =>
      new Promise((resolve, reject) => {
        waiting = { onChunk, resolve, reject };
        socket.resume();
      }),
    close() {
      waiting = undefined;
      beforeClose?.(socket);
      socket.destroy();
    },
  };
}
