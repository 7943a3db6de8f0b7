import type { AsyncSource } from "../async/source.js";
import { LineSplitter } from "../core/line-splitter.js";
import { closeWhenCollected } from "../sources/close-when-collected.js";
import { isPause, type StopReason } from "../sources/source.js";
import { codeOf } from "../system/errors.js";
import { hasFileId } from "../system/same-file.js";
import { sleep } from "../system/timers.js";
import type { Warn } from "../system/warnings.js";
import { holeOf } from "./hole.js";
import { LateWriteWatcher } from "./late-write-watcher.js";
import { LogChangeWaiter } from "./log-change-waiter.js";
import { LogFile, statLog } from "./log-file.js";
import { LogFileCursor } from "./log-file-cursor.js";
import { type LogPosition, SAMPLE_BYTES } from "./log-position.js";
import { LogFolderListing } from "./rotations/log-folder-listing.js";
import { type NextLogFile, NextLogFileSearch } from "./rotations/next-log-file-search.js";

/** The validated options for following one log. */
export interface FollowSettings {
  readonly path: string;
  /** The log's path as the caller wrote it, for use in errors and warnings. */
  readonly name: string;
  readonly waits: boolean;
  readonly rotations: string | false | undefined;
  /** The size in bytes of one code unit in the log's encoding: 2 for UTF-16, and otherwise 1. */
  readonly unit: number;
  readonly warn: Warn;
  /** A callback that runs whenever the follower has read everything that the log currently contains. */
  readonly onCaughtUp: (() => void) | undefined;
}

/**
 * The result of polling the log once, which decides when the next poll happens.
 * - "bytes": the splitter may have more lines to return.
 * - "moved": reading continues in another file or at another offset, so poll again at once.
 * - "unsettled": a rotation may be in progress, so poll again after a short delay.
 * - "idle": the whole log has been read, so wait for it to change.
 */
type PollResult = "bytes" | "moved" | "unsettled" | "idle";

const RETRY_MS = 25;
/**
 * A rotation, a line or a compressed file may be only half written when the follower sees it. The follower waits this
 * many seconds for each to be finished before it acts on what it saw.
 */
const SETTLE_SECONDS = { rotation: 0.1, line: 0.5, file: 2 };

/**
 * FollowedLog is the async byte source for a log that grows and is rotated. Each new file gets a new splitter, and EOF
 * in one file does not end the source.
 */
export class FollowedLog implements AsyncSource {
  /** With `wait: false`, `isDone` becomes true once the whole log has been read. */
  isDone = false;
  /**
   * The cursor that currently supplies lines: the main cursor, or that of a rotated file which received a late write.
   */
  active: LogFileCursor | undefined;
  readonly #settings: FollowSettings;
  readonly #start: LogPosition;
  readonly #waiter: LogChangeWaiter;
  readonly #late = new LateWriteWatcher();
  readonly #emptySplitter = new LineSplitter("");
  #cursor: LogFileCursor | undefined;
  /**
   * The cursor for the next file, which replaces the main cursor once the main cursor's last line has been returned.
   */
  #next: LogFileCursor | undefined;
  #filling: Promise<void> | undefined;
  #isStopped = false;
  #situation = { key: "", since: 0 };
  /** Whether the follower has warned that the log cannot be opened, and has not managed to open it since. */
  #isUnavailable = false;
  /** The path that the previous log file was moved to. Later rotations are looked for in that folder too. */
  #movedTo: string | undefined;

  constructor(settings: FollowSettings, start: LogPosition) {
    this.#settings = settings;
    this.#start = start;
    this.#waiter = new LogChangeWaiter(settings.path);
    closeWhenCollected.register(this, this.#waiter.close, this);
  }

  /** The position in the log of the next line to be returned, from which a checkpoint is made. */
  get logPosition(): LogPosition {
    return this.#cursor?.logPosition() ?? this.#start;
  }

  get splitter(): LineSplitter {
    return this.active?.splitter ?? this.#emptySplitter;
  }

  fill(size: number): Promise<void> {
    this.#isStopped = false;
    this.#filling = this.#fill(size);
    return this.#filling;
  }

  /**
   * Closes the log's open files. If iteration resumes later, the follower searches for its position again, as it does
   * after a truncation.
   */
  async stop(reason: StopReason): Promise<void> {
    this.#isStopped = true;
    this.#waiter.close();
    this.active?.file?.reads.stop();
    await Promise.allSettled([this.#filling]);
    await Promise.all(
      [this.#cursor, this.#next, ...this.#late.takeAll()].map((cursor) => cursor?.switchFile(undefined)),
    );
    if (!isPause(reason)) this.splitter.discard();
  }

  async #fill(size: number): Promise<void> {
    let checked: string | undefined;
    while (!this.#isStopped && !this.isDone) {
      const result = await this.#poll(size).catch((error) => this.#onPollError(error));
      if (result === "bytes" || this.#isStopped) return;
      if (result === "unsettled") await sleep(RETRY_MS);
      if (result !== "idle") continue;
      this.#settings.onCaughtUp?.();
      if (this.#settings.waits) checked = await this.#sleepUntilChange(checked);
      else this.isDone = true;
    }
  }

  /**
   * Sleeps until the log may have new data. `checked` is the live file's `stat` summary from the previous wake-up.
   * While that summary is unchanged the method keeps sleeping, since a `stat` costs much less than a full poll.
   */
  async #sleepUntilChange(checked: string | undefined): Promise<string | undefined> {
    for (;;) {
      await this.#waiter.sleep();
      if (this.#isStopped || this.#isUnavailable || this.#cursor?.hasGrown || this.#late.nextDue()) return undefined;
      const state = this.#waiter.state();
      if (state !== checked) return state;
    }
  }

  async #poll(size: number): Promise<PollResult> {
    const late = this.#late.nextDue();
    const cursor = this.#next ?? this.#cursor;
    [this.#cursor, this.#next, this.active] = [cursor, undefined, late ?? cursor];
    if (late !== undefined) return this.#late.readOrClose(late, size).then(() => "bytes");
    if (cursor?.file === undefined) return (await this.#resume(cursor)) ?? "moved";
    const { file, position } = cursor;
    const bytes = await file.readAhead(position, size).catch((error) => this.#onReadError(file, error));
    // A cancelled read returns no bytes, which must not be mistaken for EOF.
    if (bytes === "unsettled" || this.#isStopped) return "unsettled";
    // The file's content is verified after the read, because the read may have hit a file that was truncated and has
    // grown again.
    if (!cursor.isIntactIn(file)) return (await this.#resume(cursor)) ?? "moved";
    const isLive = (bytes.length === 0 || position <= SAMPLE_BYTES) && hasFileId(statLog(this.#settings.path), file.id);
    // If nothing or only a header has been read, the log looks the same after a `copytruncate` rotation as before. The
    // only sign of the rotation is a new copy beside the log, so the folder is searched.
    const result = isLive && (position === 0 || bytes.length > 0) ? await this.#resume(cursor) : undefined;
    if (result !== undefined) return result;
    if (bytes.length === 0) return isLive ? "idle" : this.#leave(cursor, file);
    const hole = position === 0 ? await holeOf(file, this.#settings.unit) : 0;
    if (this.#isStopped) return "unsettled";
    if (hole > 0) {
      this.#cursor = new LogFileCursor(this.#settings.name, file, cursor.history, hole);
      return "moved";
    }
    cursor.append(bytes);
    if (!file.decompressed) file.reads.prefetch(file.fd, size, cursor.position, bytes);
    return "bytes";
  }

  /**
   * Finds the file that contains the bytes read so far, and continues reading there. Returns `undefined` if that is the
   * file which is already open.
   */
  async #resume(cursor: LogFileCursor | undefined): Promise<PollResult | undefined> {
    const { path, name } = this.#settings;
    const logPosition = cursor?.logPositionAtEnd() ?? this.#start;
    const found = await this.#find(logPosition);
    // The missing log is opened only so that Node throws ENOENT with its path. If the log has just appeared, opening it
    // has no effect.
    if (found === "idle" && cursor === undefined) new LogFile(path).close();
    if (typeof found === "string") return found;
    const { file, history, offset = 0 } = found;
    if (cursor === undefined || offset !== logPosition.offset) {
      this.#next = new LogFileCursor(name, file, history, offset, offset > 0 ? logPosition.pendingSkip : "none");
      cursor?.setEof();
      await cursor?.switchFile(undefined);
      return "bytes";
    }
    cursor.history = history;
    if (file.id === cursor.file?.id) return void file.close();
    await cursor.switchFile(file);
    return "moved";
  }

  /**
   * Switches to the next file after a rotated file has been read to EOF. The switch waits until a newer file has data,
   * because until then the writer may still be using the rotated file.
   */
  async #leave(cursor: LogFileCursor, open: LogFile): Promise<PollResult> {
    const { path, name } = this.#settings;
    const found = await this.#find(cursor.logPositionAtEnd(), cursor);
    if (typeof found === "string") return found;
    const { entry, file, history, offset } = found;
    const { offset: line, pendingSkip } = cursor.logPosition();
    const isSameLog = offset !== undefined;
    this.#next = new LogFileCursor(name, file, history, Math.min(offset ?? 0, line), isSameLog ? pendingSkip : "none");
    // The last line of a damaged compressed file may be incomplete, so that line is not returned.
    if (!isSameLog && !open.isDamaged) cursor.setEof();
    // After an editor has replaced the log file, the logging process keeps writing to the old inode. In that case the
    // old file is watched until the next rotation, with no deadline.
    if (open.decompressed) await cursor.switchFile(undefined);
    else
      this.#late.watch(
        new LogFileCursor(name, open, history, cursor.position, pendingSkip),
        isSameLog && entry.path === path,
      );
    return "bytes";
  }

  /**
   * Searches the log's folder, and opens the file that contains `logPosition`. If `leaving` is given, that cursor has
   * finished its file, and the file that follows it is opened instead.
   */
  async #find(
    logPosition: LogPosition,
    leaving?: LogFileCursor,
  ): Promise<(NextLogFile & { file: LogFile }) | "unsettled" | "idle"> {
    const { path, rotations } = this.#settings;
    this.#movedTo = leaving?.file?.path ?? this.#movedTo;
    const folder = new LogFolderListing(path, rotations || undefined, this.#movedTo);
    const search = await NextLogFileSearch.of(folder, logPosition, rotations !== false);
    const found = await (leaving?.file ? search.leave(leaving.file) : search.resume());
    if (found === undefined) return folder.hasMoved() ? "unsettled" : "idle";
    const { entry, gap, offset = 0 } = found;
    const file = await LogFile.openAt(entry.path, entry.isCompressed, offset);
    let wait = gap !== undefined || (offset > 0 && offset < logPosition.offset) ? SETTLE_SECONDS.rotation : 0;
    if (leaving && leaving.splitter.offset < logPosition.offset) wait = SETTLE_SECONDS.line;
    if (gap !== undefined && folder.unreadable !== undefined) wait = SETTLE_SECONDS.file;
    const situation = [logPosition.id, logPosition.offset, offset, gap, folder.unreadable].join();
    if (folder.hasMoved() || leaving?.hasGrown || this.#isSettling(situation, wait)) {
      file.close();
      return "unsettled";
    }
    this.#isUnavailable = false;
    if (gap !== undefined) this.#warnOfGap(gap);
    return { ...found, file };
  }

  /**
   * Returns true until the same situation, identified by `key`, has lasted for `seconds`. The delay gives a rotation or
   * a write that is in progress time to finish.
   */
  #isSettling(key: string, seconds: number): boolean {
    if (key !== this.#situation.key) this.#situation = { key, since: process.uptime() };
    return process.uptime() - this.#situation.since < seconds;
  }

  /**
   * Handles a failed read of a log file. A compressed rotation may still be being written, so it counts as damaged only
   * once it has stopped growing.
   */
  #onReadError(file: LogFile, error: unknown): Buffer | "unsettled" {
    if (!file.decompressed) throw error;
    if (this.#isSettling(`${file.id} ${file.size}`, SETTLE_SECONDS.file)) return "unsettled";
    this.#warnOfGap("a compressed rotation is damaged");
    file.isDamaged = true;
    return Buffer.alloc(0);
  }

  /**
   * Handles an error from polling the log. If the log is missing or not yet readable, the follower warns once and waits
   * for it, unless `wait` is false.
   */
  #onPollError(error: unknown): PollResult {
    const { path, name, waits, warn } = this.#settings;
    const code = codeOf(error) ?? "";
    // EAGAIN means that another process has a lease on the file. The kernel has now asked it to release the lease, so
    // the poll is retried.
    if (code === "EAGAIN") return "unsettled";
    // ENOENT here means that a file was renamed between being found and being opened, so the poll is retried.
    if (code === "ENOENT" && (this.#cursor !== undefined || Object(error).path !== path)) return "unsettled";
    if (!waits || !["ENOENT", "EACCES", "EPERM"].includes(code)) throw error;
    const problem = code === "ENOENT" ? "no such file" : "permission denied";
    if (!this.#isUnavailable) warn("GNL_LOG_MISSING", `${name}: ${problem}; waiting for it`);
    this.#isUnavailable = true;
    return "idle";
  }

  #warnOfGap(cause: string): void {
    const { name, warn } = this.#settings;
    warn("GNL_LOG_GAP", `${name}: ${cause}, so lines may be missing`);
  }
}
