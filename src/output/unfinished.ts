// The one list of writers that have work left, and the moments at which that work is done without being asked for.
import { mayWait } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import type { Path } from "../system/paths.js";
import { runSoon, setExitTask } from "../system/run-soon.js";
import { inodeOf, statQuietly } from "../system/same-file.js";

/**
 * How far a writer's bytes are taken. Without compression the three do almost the same.
 * - `"passed on"`: out of the buffer. A compressor may keep them.
 * - `"readable"`: a reader of the file can get every one.
 * - `"finished"`: the compressed data is ended too.
 */
export type FlushLevel = "passed on" | "readable" | "finished";

export interface Writer {
  readonly fd: number;
  /** Which regular file it writes to: see `inodeOf`. `undefined` for anything else. */
  readonly inode: string | undefined;
  /** Whether it has nothing left to write, not even the end of compressed data. */
  readonly isFinished: boolean;
  /** Whether it has a failure that no call has thrown yet. */
  readonly hasFailed: boolean;
  /** Takes its bytes to `level`. It never throws, but keeps a failure for `throwFailure`. */
  advance(level: FlushLevel): void;
  /** Throws the failure that it has kept, if there is one, and forgets it. */
  throwFailure(): void;
  /** Ends the process if it is the buffer of `print`, and its reader has gone. */
  exitOnBrokenPipe(): void;
}

/** There is at most one for each fd and each file, so that two writers keep their order, and their members apart. */
const byFd = new Map<number, Writer>();
const byInode = new Map<string | undefined, Writer>();
const failed = new Set<Writer>();
/** Set from an uncaught error until the script is known to have survived it. */
let mayBeCrashing = false;
let isWatchingForCrash = false;

/** A socket whose reader left with bytes unread says ECONNRESET where a pipe says EPIPE. */
export const isBrokenPipe = (error: unknown): boolean => codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";

export const hasBufferedOutput = (): boolean => byFd.size > 0;

/** Brings the lists up to date, after a writer has written, failed or thrown. */
export function relist(writer: Writer): void {
  if (writer.isFinished && byFd.get(writer.fd) === writer) byFd.delete(writer.fd);
  if (writer.isFinished && byInode.get(writer.inode) === writer) byInode.delete(writer.inode);
  if (writer.hasFailed) failed.add(writer);
  else failed.delete(writer);
  setExitTask(byFd.size > 0 || failed.size > 0 ? finishAtExit : undefined);
}

function finishOther(previous: Writer | undefined, writer: Writer): void {
  if (previous !== writer) previous?.advance("finished");
}

/** Lists a writer that is about to take bytes, after writing out those that must come before them. */
export function takeTurn(writer: Writer): void {
  finishOther(byFd.get(writer.fd), writer);
  if (writer.inode !== undefined) finishOther(byInode.get(writer.inode), writer);
  // With `2>&1`, stdout and stderr are one file.
  if (writer.fd === 1) byFd.get(2)?.advance("passed on");
  if (writer.fd === 2) byFd.get(1)?.advance("passed on");
  byFd.set(writer.fd, writer);
  if (writer.inode !== undefined) byInode.set(writer.inode, writer);
  setExitTask(finishAtExit);
}

function advanceAll(level: FlushLevel): void {
  for (const writer of byFd.values()) writer.advance(level);
}

export function flushStdoutAndStderr(): void {
  for (const fd of [1, 2]) byFd.get(fd)?.advance("passed on");
}

/** The flush before a wait. A writer that fails throws from its own next call, but `print` ends the process here. */
export function flushBufferedOutput(): void {
  advanceAll("passed on");
  for (const writer of failed) writer.exitOnBrokenPipe();
}

/** Opening a FIFO waits for its other end, which may be waiting for our output. */
export function flushBeforeOpening(path: Path): void {
  const file = hasBufferedOutput() ? statQuietly(path) : undefined;
  if (file !== undefined && mayWait(file)) flushBufferedOutput();
}

/**
 * Writes what `print` and every `LineWriter` hold.
 *
 * @example
 * print("Sorted:");
 * flushOutput();
 * spawnSync("sort", ["names.txt"], { stdio: "inherit" });
 */
export function flushOutput(): void {
  advanceAll("readable");
  for (const writer of failed) writer.throwFailure();
}

/** For an fd that is about to be closed. It also throws a failure from an earlier, automatic flush. */
export function finishWritersOfFd(fd: number): void {
  byFd.get(fd)?.advance("finished");
  for (const writer of failed) if (writer.fd === fd) writer.throwFailure();
}

/** For a file that is about to be emptied or replaced. A writer that fails throws from its own next call. */
export function finishWriterOfFile(path: Path): void {
  const file = byInode.size > 0 ? statQuietly(path) : undefined;
  if (file !== undefined) byInode.get(inodeOf(file))?.advance("finished");
}

/** No next call will come, so failures are printed. */
function finishAtExit(): void {
  advanceAll("finished");
  for (const writer of failed) {
    try {
      writer.throwFailure();
    } catch (error) {
      if (isBrokenPipe(error)) continue;
      // A throw would skip the other exit listeners.
      process.exitCode ||= 1;
      console.error(error);
    }
  }
}

function finishBeforeCrash(): void {
  mayBeCrashing = true;
  process.nextTick(() => {
    mayBeCrashing = false;
  });
  advanceAll("finished");
}

/**
 * If an `uncaughtException` listener throws, Node ends with no `exit` event, and the monitor is the only notice. It
 * stays on while no writer has work, since that listener may be the one that writes.
 */
export function watchForCrash(): void {
  if (isWatchingForCrash) return;
  isWatchingForCrash = true;
  process.on("uncaughtExceptionMonitor", finishBeforeCrash);
}

function flushOrFinish(isExit: boolean): void {
  if (isExit) finishAtExit();
  else flushBufferedOutput();
}

/** Flushes when the script yields. In a listener that may be the last code to run, it finishes at once. */
export function flushSoon(): void {
  if (mayBeCrashing) advanceAll("finished");
  runSoon(flushOrFinish);
}
