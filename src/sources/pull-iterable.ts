// Web streams, and async iterables of every other kind.
import type { Puller } from "./stream.js";

function ignore(): void {}

export function pullWebStream(stream: ReadableStream<unknown>): Puller {
  let reader: ReadableStreamDefaultReader<unknown> | undefined = stream.getReader();
  let isOver = false;
  let isPulling = false;
  const letGo = (): undefined => {
    // A pending read is rejected, and takes nothing.
    reader?.releaseLock();
    reader = undefined;
  };
  return {
    isOneShot: true,
    async pull(add) {
      reader ??= stream.getReader();
      isPulling = true;
      const { done, value } = await reader.read().catch((error) => {
        isOver = true;
        throw error;
      });
      isPulling = false;
      isOver = done;
      if (!done) add(value);
      return !done;
    },
    letGo,
    cancel() {
      const cancelled = isOver ? undefined : reader?.cancel();
      cancelled?.catch(ignore);
      letGo();
      return { isRuined: !isOver, done: isPulling ? undefined : cancelled };
    },
  };
}

interface Progress {
  readonly iterator: AsyncIterator<unknown>;
  /** A `next()` cannot be taken back, so the reader that follows waits for the same one. */
  pulling?: Promise<boolean> | undefined;
  isOver: boolean;
}

const keptOpen = new WeakMap<object, Progress>();

export function pullIterable(iterable: AsyncIterable<unknown>): Puller {
  const progress = keptOpen.get(iterable) ?? { iterator: iterable[Symbol.asyncIterator](), isOver: false };
  keptOpen.delete(iterable);
  // A stream of another make, such as Minipass, whose iterator leaves it open.
  const { destroy, pipe } = iterable as { destroy?: unknown; pipe?: unknown };
  const isStream = typeof destroy === "function" && typeof pipe === "function";
  const next = async (add: (chunk: unknown) => void): Promise<boolean> => {
    progress.isOver = true;
    const { done, value } = await progress.iterator.next();
    progress.isOver = done === true;
    if (!done) add(value);
    return !done;
  };
  return {
    isOneShot: isStream,
    async pull(add) {
      progress.pulling ??= next(add);
      const { pulling } = progress;
      try {
        return await pulling;
      } finally {
        // An error that comes after a reader has left waits for the next.
        if (!progress.isOver) progress.pulling = undefined;
      }
    },
    letGo() {
      keptOpen.set(iterable, progress);
      return undefined;
    },
    cancel() {
      const isPulling = progress.pulling !== undefined;
      const stopped = (async () => progress.iterator.return?.())();
      stopped.catch(ignore);
      if (isStream) destroy.call(iterable);
      // A generator takes `return()` only after its pending `next()`, which may never settle.
      return { isRuined: isStream, done: isPulling ? undefined : stopped };
    },
  };
}
