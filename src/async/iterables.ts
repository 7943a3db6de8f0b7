// Web streams, and async iterables of every other kind.

import { nextTurn } from "../system/timers.js";
import type { Feed } from "./stream-source.js";

function ignore(): void {}

export function webStreamFeed(stream: ReadableStream<unknown>): Feed {
  let reader: ReadableStreamDefaultReader<unknown> | undefined = stream.getReader();
  let isOver = false;
  const letGo = (): undefined => {
    // A pending read is rejected, and takes nothing.
    reader?.releaseLock();
    reader = undefined;
  };
  return {
    isOneShot: true,
    async pull(add) {
      reader ??= stream.getReader();
      isOver = false;
      const { done, value } = await reader.read().catch((error) => {
        isOver = true;
        throw error;
      });
      isOver = done;
      if (!done) add(value);
      return !done;
    },
    letGo,
    cancel() {
      const cancelled = isOver ? undefined : reader?.cancel();
      letGo();
      // It may never settle: cancelling one branch of a tee, such as `response.clone().body`, waits for the other.
      return { isRuined: !isOver, done: cancelled && Promise.race([cancelled, nextTurn()]) };
    },
  };
}

interface Iteration {
  readonly iterator: AsyncIterator<unknown>;
  /** A `next()` cannot be taken back, so the reader that follows waits for the same one. */
  pulling?: Promise<boolean> | undefined;
}

/** Iterations that a reader has left unfinished, for the next reader of the same object. */
const keptOpen = new WeakMap<object, Iteration>();

export function iterableFeed(iterable: AsyncIterable<unknown>): Feed {
  const iteration = keptOpen.get(iterable) ?? { iterator: iterable[Symbol.asyncIterator]() };
  keptOpen.delete(iterable);
  // A stream of another make, such as Minipass, whose iterator leaves it open.
  const { destroy, pipe } = iterable as { destroy?: unknown; pipe?: unknown };
  const isStream = typeof destroy === "function" && typeof pipe === "function";
  const next = async (add: (chunk: unknown) => void): Promise<boolean> => {
    const { done, value } = await iteration.iterator.next();
    // The end, or an error, stays in `pulling`: if this reader has left, the next must get it.
    if (done) return false;
    iteration.pulling = undefined;
    add(value);
    return true;
  };
  return {
    isOneShot: isStream,
    pull(add) {
      iteration.pulling ??= next(add);
      return iteration.pulling;
    },
    letGo(_chunks, isSpent) {
      if (isSpent) keptOpen.delete(iterable);
      else keptOpen.set(iterable, iteration);
      return undefined;
    },
    cancel() {
      const isPulling = iteration.pulling !== undefined;
      const stopped = (async () => iteration.iterator.return?.())();
      stopped.catch(ignore);
      if (isStream) destroy.call(iterable);
      // A generator takes `return()` only after its pending `next()`, which may never settle.
      return { isRuined: isStream, done: isPulling ? undefined : stopped };
    },
  };
}
