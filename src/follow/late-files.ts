import type { Cursor } from "./cursor.js";

/** How long a file that was left is watched after its last growth. */
const WATCH_SECONDS = 5;

/** The files that the follower has left, which a second writer may not have left yet. */
export class LateFiles {
  /** With the uptime until which each is watched. */
  readonly #until = new Map<Cursor, number>();

  /** Watches one file in place of the others. If it `lasts`, that is until the next. */
  watch(cursor: Cursor, lasts: boolean): void {
    for (const earlier of this.#until.keys()) this.#until.set(earlier, 0);
    this.#until.set(cursor, lasts ? Infinity : process.uptime() + WATCH_SECONDS);
  }

  /** One that has grown, or whose time is up. */
  due(): Cursor | undefined {
    for (const [cursor, until] of this.#until) if (cursor.hasGrown || until < process.uptime()) return cursor;
    return undefined;
  }

  /** Reads one that is due, or else ends it. */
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

  /** Forgets them all, and gives them to be closed. */
  takeAll(): Cursor[] {
    const all = [...this.#until.keys()];
    this.#until.clear();
    return all;
  }
}
