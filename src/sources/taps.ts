// Async reads of an fd. A read that may wait for input stays out of the thread pool: it could not be cancelled there,
// four would starve all other file calls, and `process.exit()` would wait for it.
import type { Socket, SocketConstructorOpts } from "node:net";
import { builtin } from "../../lib/builtin.js";
import { view } from "../../lib/bytes.js";
import { fs, isEndOfPipe, nextWait } from "../../lib/fd.js";
import { codeOf } from "../errors.js";

/** Takes the bytes of a read the moment they come, so that closing cannot lose them. None is the end. */
export type Take = (bytes: Buffer) => void;

/** One way of reading into a buffer. It never refers to its owner, which can thus be collected. */
export interface Tap {
  /** Set if a read that has begun goes on after `close`. */
  readonly isInPool?: boolean;
  read(take: Take): Promise<void>;
  close(): void;
}

/** One read in the thread pool. */
export function readInPool(fd: number, into: Buffer, position: number | null, waitMs = 0): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    fs.read(fd, into, 0, into.length, position, (error, count) => {
      if (error === null || isEndOfPipe(error)) return resolve(view(into, 0, error === null ? count : 0));
      if (!isPassing(error)) return reject(error);
      const wait = nextWait(error, waitMs);
      setTimeout(() => resolve(readInPool(fd, into, position, wait)), wait);
    });
  });
}

const isPassing = (error: unknown): boolean => codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR";

/** For regular files, and as the last resort. */
export function poolTap(fd: number, buffer: Buffer): Tap {
  return { isInPool: true, read: (take) => readInPool(fd, buffer, null).then(take), close() {} };
}

interface Polling {
  /** One read that does not block. */
  read(): number;
  close(): void;
  /** A tap that takes over, closing included, once a read has found nothing. */
  successor?(): Tap;
}

/** Asks again and again, ever more rarely. */
export function pollTap(buffer: Buffer, polling: Polling): Tap {
  let successor: Tap | undefined;
  let immediate: NodeJS.Immediate | undefined;
  let timer: NodeJS.Timeout | undefined;
  const poll = (take: Take): Promise<void> =>
    new Promise((resolve, reject) => {
      const attempt = (waitMs: number): void => {
        try {
          resolve(take(view(buffer, 0, polling.read())));
        } catch (error) {
          if (isPassing(error)) retry(nextWait(error, waitMs));
          else reject(error);
        }
      };
      const retry = (waitMs: number): void => {
        successor = polling.successor?.();
        if (successor !== undefined) resolve(successor.read(take));
        else if (waitMs < 1) immediate = setImmediate(attempt, waitMs);
        else timer = setTimeout(attempt, waitMs, waitMs);
      };
      immediate = setImmediate(attempt, 0);
    });
  return {
    read: (take) => successor?.read(take) ?? poll(take),
    close() {
      clearImmediate(immediate);
      clearTimeout(timer);
      (successor ?? polling).close();
    },
  };
}

/** Bun and Deno cannot wrap an fd in a socket. */
export const CAN_WATCH: boolean = !("bun" in process.versions || "deno" in process.versions);

/** Wrapping makes `fd` non-blocking, and destroying closes it unless it is 0, 1 or 2. */
export function wrap(fd: number, isTty: boolean, more: object = {}): Socket {
  const options = { fd, readable: true, writable: false, manualStart: true, ...more } as SocketConstructorOpts;
  return isTty ? new (builtin("node:tty").ReadStream)(fd, options) : new (builtin("node:net").Socket)(options);
}

/** Lets the event loop watch `fd`, and reads only when asked. */
export function watchTap(fd: number, buffer: Buffer, isTty = false, beforeClose?: (socket: Socket) => void): Tap {
  let waiting: { take: Take; resolve(): void; reject(error: unknown): void } | undefined;
  const callback = (count: number): boolean => {
    const { take, resolve } = waiting ?? {};
    waiting = undefined;
    take?.(view(buffer, 0, count));
    resolve?.();
    return false;
  };
  const socket = wrap(fd, isTty, { onread: { buffer, callback } });
  socket.on("end", () => callback(0)).on("error", (error) => waiting?.reject(error));
  return {
    read: (take) =>
      new Promise((resolve, reject) => {
        waiting = { take, resolve, reject };
        socket.resume();
      }),
    close() {
      waiting = undefined;
      beforeClose?.(socket);
      socket.destroy();
    },
  };
}
