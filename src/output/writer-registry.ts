// This file keeps the registry of writers that have unwritten output or an unreported error. It flushes them
// automatically: before a blocking read, when the script yields to the event loop, on a crash, and at exit.
import { mayWait } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import type { Path } from "../system/paths.js";
import { runSoon, setExitTask } from "../system/run-soon.js";
import { inodeKey, statQuietly } from "../system/same-file.js";

/**
 * FlushLevel says how thoroughly a writer is flushed. Without compression, the three levels are almost the same.
 * - `"drained"`: the output buffer is emptied, but a compressor may still hold some of the bytes.
 * - `"readable"`: a reader of the file can get every byte that has been written.
 * - `"finished"`: the trailer of the compressed data is written too.
 */
export type FlushLevel = "drained" | "readable" | "finished";

/** A BufferedWriter is an output buffer as the registry of writers sees it, for flushing it automatically. */
export interface BufferedWriter {
  readonly fd: number;
  /** The device and inode key (see `inodeKey`) of the regular file being written. `undefined` for any other target. */
  readonly inode: string | undefined;
  /** Whether the writer has nothing left to write, not even the trailer of compressed data. */
  readonly isFinished: boolean;
  /** Whether the writer has stored a write error that has not been thrown to a caller yet. */
  readonly hasFailed: boolean;
  /** Flushes the writer to the given level without throwing. Any error is stored for `throwFailure` to throw later. */
  tryFlush(level: FlushLevel): void;
  /** Throws the writer's stored error, if it has one, and clears that error. */
  throwFailure(): void;
  /** Exits the process if this writer is the stdout buffer of `print` and its write failed with a broken pipe. */
  exitOnBrokenPipe(): void;
}

/**
 * The writers that have unwritten output, by fd and by inode. Only one is registered per fd and per file, so that the
 * output of two writers stays in order and their gzip members or zstd frames do not mix.
 */
const byFd = new Map<number, BufferedWriter>();
const byInode = new Map<string | undefined, BufferedWriter>();
const failed = new Set<BufferedWriter>();
/** True from the moment of an uncaught exception until the next tick, which shows that the process has survived it. */
let mayBeCrashing = false;
let isWatchingForCrash = false;

/**
 * Returns whether a write failed because the reader has gone. A pipe reports that as EPIPE, but a socket whose reader
 * left with unread bytes reports ECONNRESET.
 */
export const isBrokenPipe = (error: unknown): boolean => codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";

export const hasBufferedOutput = (): boolean => byFd.size > 0;

/**
 * Updates a writer's registry entries after it has flushed, failed or thrown its error. The exit task stays installed
 * only while some writer has output or an error left.
 */
export function updateRegistry(writer: BufferedWriter): void {
  if (writer.isFinished && byFd.get(writer.fd) === writer) byFd.delete(writer.fd);
  if (writer.isFinished && byInode.get(writer.inode) === writer) byInode.delete(writer.inode);
  if (writer.hasFailed) failed.add(writer);
  else failed.delete(writer);
  setExitTask(byFd.size > 0 || failed.size > 0 ? finishAtExit : undefined);
}

function finishOther(previous: BufferedWriter | undefined, writer: BufferedWriter): void {
  if (previous !== writer) previous?.tryFlush("finished");
}

/**
 * Registers a writer that is about to buffer output. Other writers of the same fd or file are flushed first, so that
 * the output stays in order.
 */
export function registerWriter(writer: BufferedWriter): void {
  finishOther(byFd.get(writer.fd), writer);
  if (writer.inode !== undefined) finishOther(byInode.get(writer.inode), writer);
  // Writing to stdout flushes stderr first, and the reverse, because with `2>&1` both go to the same file.
  if (writer.fd === 1) byFd.get(2)?.tryFlush("drained");
  if (writer.fd === 2) byFd.get(1)?.tryFlush("drained");
  byFd.set(writer.fd, writer);
  if (writer.inode !== undefined) byInode.set(writer.inode, writer);
  setExitTask(finishAtExit);
}

function tryFlushAll(level: FlushLevel): void {
  for (const writer of byFd.values()) writer.tryFlush(level);
}

export function flushStdoutAndStderr(): void {
  for (const fd of [1, 2]) byFd.get(fd)?.tryFlush("drained");
}

/**
 * Flushes every writer before the process blocks or yields. A writer that fails here throws from its own next call,
 * except that a broken pipe under `print` exits the process at once.
 */
export function flushBufferedOutput(): void {
  tryFlushAll("drained");
  for (const writer of failed) writer.exitOnBrokenPipe();
}

/**
 * Flushes buffered output if opening `path` may block. Opening a FIFO waits for the process at its other end, and that
 * process may be waiting for our output.
 */
export function flushBeforeOpening(path: Path): void {
  const file = hasBufferedOutput() ? statQuietly(path) : undefined;
  if (file !== undefined && mayWait(file)) flushBufferedOutput();
}

/**
 * Flushes the buffered output of `print` and of every `LineWriter`.
 *
 * @example
 * print("Sorted:");
 * flushOutput();
 * spawnSync("sort", ["names.txt"], { stdio: "inherit" });
 */
export function flushOutput(): void {
  tryFlushAll("readable");
  for (const writer of failed) writer.throwFailure();
}

/**
 * Writes out everything that is buffered for an fd that is about to be closed. Throws if that fails, or if an earlier
 * automatic flush of the fd failed.
 */
export function finishWritersOfFd(fd: number): void {
  byFd.get(fd)?.tryFlush("finished");
  for (const writer of failed) if (writer.fd === fd) writer.throwFailure();
}

/**
 * Writes out everything that is buffered for a file that is about to be truncated or replaced. If that fails, the error
 * is thrown by the writer's own next call, not here.
 */
export function finishWriterOfFile(path: Path): void {
  const file = byInode.size > 0 ? statQuietly(path) : undefined;
  if (file !== undefined) byInode.get(inodeKey(file))?.tryFlush("finished");
}

/** Finishes every writer at process exit. Errors are printed to stderr, as there is no later call to throw them. */
function finishAtExit(): void {
  tryFlushAll("finished");
  for (const writer of failed) {
    try {
      writer.throwFailure();
    } catch (error) {
      if (isBrokenPipe(error)) continue;
      // The write error is printed instead of thrown, because throwing would skip the remaining exit listeners.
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
  tryFlushAll("finished");
}

/**
 * Arranges for buffered output to be written on an uncaught exception. If an `uncaughtException` listener throws, Node
 * ends without an `exit` event, so `uncaughtExceptionMonitor` is the only notice. The monitor stays installed even when
 * nothing is buffered, because that listener may itself write output.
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

/**
 * Schedules a flush for when the script yields to the event loop. Inside an exit or uncaught-exception listener, which
 * may be the last code to run, all writers are finished immediately instead.
 */
export function flushSoon(): void {
  if (mayBeCrashing) tryFlushAll("finished");
  runSoon(flushOrFinish);
}
