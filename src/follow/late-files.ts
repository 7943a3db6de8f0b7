import type { Cursor } from "./cursor.js";

/** How long a file that was left is watched after its last growth. */
const WATCH_SECONDS = 5;

/**
 * Rotated files that the follower has moved on from. They are watched a little longer, for a writer that is late to
 * reopen.
 */
export class LateFiles {
  /** For each file, the `process.uptime()` at which watching it ends. */
  readonly #until = new Map<Cursor, number>();

  /** Begins to watch a file, and stops watching the earlier ones. With `lasts`, there is no time limit. */
  watch(cursor: Cursor, lasts: boolean): void {
    for (const earlier of this.#until.keys()) this.#until.set(earlier, 0);
    this.#until.set(cursor, lasts ? Infinity : process.uptime() + WATCH_SECONDS);
  }

  /** A watched file that has grown, or whose time is up. */
  due(): Cursor | undefined {
    for (const [cursor, until] of this.#until) if (cursor.hasGrown || until < process.uptime()) return cursor;
    return undefined;
  }

  /** Reads on in a file from `due` if it has grown, and else closes it. */
  async serve(cursor: Cursor, size: number): Promise<void> {
    if (cursor.file !== undefined && cursor.hasGrown) {
      cursor.add(await cursor.file.readAhead(cursor.position, size));
      this.#until.set(cursor, Math.max(this.#until.get(cursor) ?? 0, process.uptime() + WATCH_SECONDS));
    } else {
      this.#until.delete(cursor);
      cursor.end();
      await cursor.use(undefined);
    }
  }

  /** Stops watching, and returns the cursors for the caller to close. */
  takeAll(): Cursor[] {
    const all = [...this.#until.keys()];
    this.#until.clear();
    return all;
  }
}
