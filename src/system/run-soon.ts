// This file schedules tasks for the next tick. A script that calls `process.exit()` never reaches that tick, so tasks
// that are still waiting also run at exit.

type Task = (isExit: boolean) => void;

const waiting = new Set<Task>();
let exitTask: (() => void) | undefined;

export const isExiting = (): boolean => Reflect.get(process, "_exiting") === true;

function runAtExit(): void {
  exitTask?.();
  for (const task of waiting) if (waiting.delete(task)) task(true);
}

/**
 * Keeps our `exit` listener installed only while there are tasks to run. It is placed before all other listeners,
 * because a listener that calls `process.exit()` skips those after it.
 */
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

/** Runs `task` once, either on the next tick or at process exit, whichever comes first. */
export function runSoon(task: Task): void {
  if (isExiting()) {
    task(true);
    return;
  }
  if (!waiting.has(task)) process.nextTick(runAtTick, task);
  waiting.add(task);
  updateListener();
}

/**
 * Sets or clears the single task that runs only at process exit, never on a tick. It runs before any tasks that are
 * still waiting from `runSoon`.
 */
export function setExitTask(task: (() => void) | undefined): void {
  if (task === exitTask) return;
  exitTask = task;
  updateListener();
}
