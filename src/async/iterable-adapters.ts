// This file has the adapters that pull chunks from web streams, and from async iterables that are not Node streams.

import { nextTurn } from "../system/timers.js";
import type { StreamAdapter } from "./stream-source.js";

function ignore(): void {}

export function webStreamAdapter(stream: ReadableStream<unknown>): StreamAdapter {
  let reader: ReadableStreamDefaultReader<unknown> | undefined = stream.getReader();
  let isFinished = false;
  const release = (): undefined => {
    // Releasing the lock on a web stream rejects a pending `read()` without consuming a chunk, so no data is lost.
    reader?.releaseLock();
    reader = undefined;
  };
  return {
    isOneShot: true,
    async pull(add) {
      reader ??= stream.getReader();
      isFinished = false;
      const { done, value } = await reader.read().catch((error) => {
        isFinished = true;
        throw error;
      });
      isFinished = done;
      if (!done) add(value);
      return !done;
    },
    release,
    cancel() {
      const cancelled = isFinished ? undefined : reader?.cancel();
      release();
      // The promise from `cancel()` is awaited for one turn of the event loop at most, because it may never settle:
      // cancelling one branch of a tee, such as `response.clone().body`, waits for the other branch.
      return { hasLostData: !isFinished, done: cancelled && Promise.race([cancelled, nextTurn()]) };
    },
  };
}

interface OpenIterator {
  readonly iterator: AsyncIterator<unknown>;
  /** The iterator's pending `next()`. That call cannot be cancelled, so a later reader waits for the same promise. */
  pendingPull?: Promise<boolean> | undefined;
}

/** This map keeps each iterator that a reader left unfinished, so that the next reader of the iterable continues it. */
const keptOpen = new WeakMap<object, OpenIterator>();

export function iterableAdapter(iterable: AsyncIterable<unknown>): StreamAdapter {
  const iteration = keptOpen.get(iterable) ?? { iterator: iterable[Symbol.asyncIterator]() };
  keptOpen.delete(iterable);
  // A third-party stream, such as Minipass, has to be destroyed explicitly, because its iterator leaves it open.
  const { destroy, pipe } = iterable as { destroy?: unknown; pipe?: unknown };
  const isStream = typeof destroy === "function" && typeof pipe === "function";
  const next = async (add: (chunk: unknown) => void): Promise<boolean> => {
    const { done, value } = await iteration.iterator.next();
    // After EOF or an error, the settled promise stays in `pendingPull`, so that the next reader sees that result if
    // this reader has already stopped.
    if (done) return false;
    iteration.pendingPull = undefined;
    add(value);
    return true;
  };
  return {
    isOneShot: isStream,
    pull(add) {
      iteration.pendingPull ??= next(add);
      return iteration.pendingPull;
    },
    release(_chunks, isFinished) {
      if (isFinished) keptOpen.delete(iterable);
      else keptOpen.set(iterable, iteration);
      return undefined;
    },
    cancel() {
      const isPulling = iteration.pendingPull !== undefined;
      const stopped = (async () => iteration.iterator.return?.())();
      stopped.catch(ignore);
      if (isStream) destroy.call(iterable);
      // `return()` is not awaited during a pending `next()`: a generator queues it behind that call, which may hang.
      return { hasLostData: isStream, done: isPulling ? undefined : stopped };
    },
  };
}
