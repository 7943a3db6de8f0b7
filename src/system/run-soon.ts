// Work that waits for the script to yield. A script that ends with `process.exit()` never does, so exit counts too.

type Task = (isExit: boolean) => void;

const waiting = new Set<Task>();
let exitTask: (() => void) | undefined;

export const isExiting = (): boolean => Reflect.get(process, "_exiting") === true;

function runAtExit(): void {
  exitTask?.();
  for (const task of waiting) if (waiting.delete(task)) task(true);
}

/** Listens only while there is work, and first of all listeners: one that calls `process.exit()` skips the rest. */
function updateListener(): void {
  if (waiting.size === 0 && exitTask === undefined) process.off("exit", runAtExit);
  else if (process.listeners("exit")[0] !== runAtExit)
    process.off("exit", runAtExit).prependListener("exit", runAtExit);
}

function runAtTick(task: Task): void {
  waiting.delete(task);
  updateListener();
  task(false);
}

/** Runs `task` once: on the next tick, or at exit if that comes first. */
export function runSoon(task: Task): void {
  if (isExiting()) {
    task(true);
    return;
  }
  if (!waiting.has(task)) process.nextTick(runAtTick, task);
  waiting.add(task);
  updateListener();
}

/** Sets or clears the one task that runs at exit however often the script has yielded. It runs before the others. */
export function setExitTask(task: (() => void) | undefined): void {
  if (task === exitTask) return;
  exitTask = task;
  updateListener();
}
