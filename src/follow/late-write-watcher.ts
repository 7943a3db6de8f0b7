import type { LogFileCursor } from "./log-file-cursor.js";

/** A rotated file is still watched for late writes until it has not grown for this many seconds. */
const WATCH_SECONDS = 5;

/**
 * LateWriteWatcher keeps rotated log files open for a while after the follower has moved on to a newer file, because a
 * writer that is slow to reopen the log may still append to them.
 */
export class LateWriteWatcher {
  /** Maps each watched file to the `process.uptime()` at which watching it ends. */
  readonly #deadlines = new Map<LogFileCursor, number>();

  /**
   * Starts watching a rotated file for late writes, and expires the deadlines of the files that were watched before.
   * With `hasNoDeadline`, the file is watched until the next call.
   */
  watch(cursor: LogFileCursor, hasNoDeadline: boolean): void {
    for (const earlier of this.#deadlines.keys()) this.#deadlines.set(earlier, 0);
    this.#deadlines.set(cursor, hasNoDeadline ? Infinity : process.uptime() + WATCH_SECONDS);
  }

  /** Returns a watched file that needs attention, because it has grown or its deadline has passed. */
  nextDue(): LogFileCursor | undefined {
    for (const [cursor, deadline] of this.#deadlines) if (cursor.hasGrown || deadline < process.uptime()) return cursor;
    return undefined;
  }

  /** Reads the new bytes of a watched file and extends its deadline, or closes the file if it has not grown. */
  async readOrClose(cursor: LogFileCursor, size: number): Promise<void> {
    if (cursor.file !== undefined && cursor.hasGrown) {
      cursor.append(await cursor.file.readAhead(cursor.position, size));
      this.#deadlines.set(cursor, Math.max(this.#deadlines.get(cursor) ?? 0, process.uptime() + WATCH_SECONDS));
    } else {
      this.#deadlines.delete(cursor);
      cursor.setEof();
      await cursor.switchFile(undefined);
    }
  }

  /** Stops watching all rotated files, and returns their cursors for the caller to close. */
  takeAll(): LogFileCursor[] {
    const all = [...this.#deadlines.keys()];
    this.#deadlines.clear();
    return all;
  }
}
