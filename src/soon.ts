// Work that waits for the script to yield. A script that ends with `process.exit()` never does, so exit counts too.

type Task = (isExit: boolean) => void;

const waiting = new Set<Task>();

export const isExiting = (): boolean => Reflect.get(process, "_exiting") === true;

function runAtExit(): void {
  for (const task of waiting) if (waiting.delete(task)) task(true);
}

function runAtTick(task: Task): void {
  waiting.delete(task);
  if (waiting.size === 0) process.off("exit", runAtExit);
  task(false);
}

/** Runs `task` once: on the next tick, or at exit if that comes first. */
export function soon(task: Task): void {
  if (isExiting()) {
    task(true);
    return;
  }
  if (!waiting.has(task)) process.nextTick(runAtTick, task);
  waiting.add(task);
  // First of all listeners, since one that calls `process.exit()` skips those after it.
  if (process.listeners("exit")[0] !== runAtExit) process.off("exit", runAtExit).prependListener("exit", runAtExit);
}
