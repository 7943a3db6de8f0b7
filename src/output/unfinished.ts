// The one list of writers that have work left, and the moments at which that work is done without being asked for.
import { mayWait } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import type { Path } from "../system/paths.js";
import { statQuietly } from "../system/same-file.js";
import { setExitTask, soon } from "../system/soon.js";

/**
 * How far a writer's bytes are taken. Without compression the three do almost the same.
 * - `"passed on"`: out of the buffer. A compressor may keep them.
 * - `"readable"`: a reader of the file can get every one.
 * - `"finished"`: the compressed data is ended too.
 */
export type Stage = "passed on" | "readable" | "finished";

export interface Writer {
  readonly fd: number;
  /** Whether it has nothing left to write, not even the end of compressed data. */
  readonly isFinished: boolean;
  /** If there is one, it is called in place of throwing when the reader has gone. */
  readonly onReaderGone: (() => void) | undefined;
  writeOut(stage: Stage): void;
}

/** By fd. There is at most one for each, so that two writers of an fd keep their order. */
const unfinished = new Map<number, Writer>();
/** Failures that no call has thrown yet. */
const failures = new Map<Writer, unknown>();

/** A socket whose reader left with bytes unread says ECONNRESET where a pipe says EPIPE. */
export const isReaderGone = (error: unknown): boolean => codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";

export const isHoldingOutput = (): boolean => unfinished.size > 0;

function updateExitTask(): void {
  setExitTask(unfinished.size > 0 || failures.size > 0 ? finishAll : undefined);
}

export function unlistIfFinished(writer: Writer): void {
  if (writer.isFinished && unfinished.get(writer.fd) === writer) unfinished.delete(writer.fd);
  updateExitTask();
}

/** Takes the writer's bytes to `stage`. It never throws: a failure is kept for `throwFailure`. */
export function advance(writer: Writer | undefined, stage: Stage): void {
  if (writer === undefined) return;
  try {
    writer.writeOut(stage);
  } catch (error) {
    if (!failures.has(writer)) failures.set(writer, error);
  }
  unlistIfFinished(writer);
}

/** Throws the failure that is kept for the writer, if there is one, and forgets it. */
export function throwFailure(writer: Writer): void {
  const error = failures.get(writer);
  if (!failures.delete(writer)) return;
  updateExitTask();
  raise(writer, error);
}

/** Throws `error`, unless the writer has its own way to meet a reader that has gone. */
export function raise(writer: Writer, error: unknown): void {
  if (writer.onReaderGone === undefined || !isReaderGone(error)) throw error;
  writer.onReaderGone();
}

/** Lists a writer that is about to take bytes, after writing out those that must come before them. */
export function takeTurn(writer: Writer): void {
  const previous = unfinished.get(writer.fd);
  if (previous !== writer) advance(previous, "finished");
  // With `2>&1`, stdout and stderr are one file.
  if (writer.fd === 1) advance(unfinished.get(2), "passed on");
  if (writer.fd === 2) advance(unfinished.get(1), "passed on");
  unfinished.set(writer.fd, writer);
  updateExitTask();
}

export function flushStdoutAndStderr(): void {
  for (const fd of [1, 2]) advance(unfinished.get(fd), "passed on");
}

/** The flush before a wait. A writer that fails throws from its own next call, but `print` ends the process here. */
export function flushHeldOutput(): void {
  for (const writer of unfinished.values()) advance(writer, "passed on");
  for (const [writer, error] of failures) if (writer.onReaderGone && isReaderGone(error)) throwFailure(writer);
}

/** Opening a FIFO waits for its other end, which may be waiting for our output. */
export function flushBeforeOpening(path: Path): void {
  const file = isHoldingOutput() ? statQuietly(path) : undefined;
  if (file !== undefined && mayWait(file)) flushHeldOutput();
}

/** Writes what `print` and every `LineWriter` hold, as before a child process that shares stdout. */
export function flushOutput(): void {
  for (const writer of unfinished.values()) advance(writer, "readable");
  for (const writer of failures.keys()) throwFailure(writer);
}

/** For an fd that is about to be closed. */
export function finishWriterOf(fd: number): void {
  const writer = unfinished.get(fd);
  if (writer === undefined) return;
  advance(writer, "finished");
  throwFailure(writer);
}

/** At exit. No next call will come, so failures are printed. */
function finishAll(): void {
  for (const writer of unfinished.values()) advance(writer, "finished");
  for (const writer of failures.keys()) {
    try {
      throwFailure(writer);
    } catch (error) {
      if (isReaderGone(error)) continue;
      // A throw would skip the other exit listeners.
      process.exitCode ||= 1;
      console.error(error);
    }
  }
}

function flushOrFinish(isExit: boolean): void {
  if (isExit) finishAll();
  else flushHeldOutput();
}

/** Flushes when the script yields. In an exit listener, which may be the last code to run, it finishes at once. */
export function flushSoon(): void {
  soon(flushOrFinish);
}
