// This file has three ways to read an fd without blocking: the thread pool, polling, and watching by the event loop. A
// read that may wait for input avoids the thread pool, because it could not be cancelled there, four such reads would
// starve all other file operations, and `process.exit()` would wait for it.
import type { Socket, SocketConstructorOpts } from "node:net";
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { fs, isEndOfInput, isTemporary, nextWait } from "../../lib/fd.js";
import { clearImmediate, clearTimeout, setImmediate, setTimeout, sleep } from "../system/timers.js";

/**
 * An OnChunk callback receives the bytes of a read as soon as they arrive, so that closing the reader cannot lose them.
 * An empty buffer means EOF.
 */
export type OnChunk = (bytes: Buffer) => void;

/**
 * A ReadMethod is one strategy for reading an fd asynchronously. It must not hold a reference to its reader, or an
 * abandoned reader could never be garbage-collected.
 */
export interface ReadMethod {
  /** `usesThreadPool` is true if reads run in the thread pool, where a pending read continues even after `close`. */
  readonly usesThreadPool?: boolean;
  read(onChunk: OnChunk): Promise<void>;
  close(): void;
}

/**
 * Calls an async `fs` function, and retries with a growing delay after a temporary error such as EAGAIN. Returns
 * `undefined` if `isWanted` turns false before a call succeeds.
 */
export async function callWithRetry(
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

/** Reads an fd once in the thread pool. Returns an empty buffer at EOF, or if the read was cancelled before it ran. */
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
      (await callWithRetry((done) => fs.read(fd, into, 0, into.length, position, done), isWanted)) ?? 0,
    );
  } catch (error) {
    if (isEndOfInput(error, fd)) return view(into, 0, 0);
    throw error;
  }
}

/** Returns a read method that uses the thread pool. It suits regular files, and is the last resort for other fds. */
export function byThreadPool(fd: number, buffer: Buffer): ReadMethod {
  let isOpen = true;
  return {
    usesThreadPool: true,
    read: (onChunk) => readInPool(fd, buffer, null, () => isOpen).then(onChunk),
    close() {
      isOpen = false;
    },
  };
}

/** A PollTarget supplies the operations on a non-blocking fd that the polling read method needs. */
export interface PollTarget {
  /** Reads once without blocking. Returns the number of bytes read, or `undefined` if no data has arrived yet. */
  read(): number | undefined;
  close(): void;
  /**
   * `successor` is called before each poll. If it returns a read method, that method takes over reading and closing.
   */
  successor?(hasWaited: boolean): ReadMethod | undefined;
}

/** Reads a non-blocking fd once. Returns the number of bytes read, 0 at EOF, or `undefined` if there is no data yet. */
export function readNonBlocking(fd: number, buffer: Buffer): number | undefined {
  try {
    return fs.readSync(fd, buffer, 0, buffer.length, null);
  } catch (error) {
    if (isTemporary(error)) return undefined;
    if (isEndOfInput(error, fd)) return 0;
    throw error;
  }
}

/** Returns a read method that retries a non-blocking read until data arrives, waiting a little longer each time. */
export function byPolling(buffer: Buffer, polling: PollTarget): ReadMethod {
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
    get usesThreadPool() {
      return successor?.usesThreadPool === true;
    },
    read: (onChunk) => successor?.read(onChunk) ?? poll(onChunk),
    close() {
      clearImmediate(immediate);
      clearTimeout(timer);
      (successor ?? polling).close();
    },
  };
}

/**
 * Wraps an fd in a socket or TTY stream, which makes the fd non-blocking. Destroying the wrapper closes the fd, unless
 * the fd is 0, 1 or 2.
 */
export function wrapInSocket(fd: number, isTty: boolean, extraOptions: object = {}): Socket {
  const options = { fd, readable: true, writable: false, manualStart: true, ...extraOptions } as SocketConstructorOpts;
  return isTty ? new (builtin("node:tty").ReadStream)(fd, options) : new (builtin("node:net").Socket)(options);
}

/** Returns a read method in which the event loop watches the fd. It reads only on request, and so never reads ahead. */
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
  const socket = wrapInSocket(fd, isTty, { onread: { buffer, callback } });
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
