import type { AsyncSource } from "../async/source.js";
import { Splitter } from "../core/splitter.js";
import { closeWhenCollected } from "../sources/close-when-collected.js";
import { isPause, type StopReason } from "../sources/source.js";
import { codeOf } from "../system/errors.js";
import { hasId } from "../system/same-file.js";
import { sleep } from "../system/timers.js";
import type { Warn } from "../system/warnings.js";
import { Cursor } from "./cursor.js";
import { holeOf } from "./hole.js";
import { LateFiles } from "./late-files.js";
import { LogFile, statLog } from "./log-file.js";
import { type Place, SAMPLE } from "./place.js";
import { Folder } from "./rotations/folder.js";
import { type Found, Search } from "./rotations/search.js";
import { Waker } from "./waker.js";

export interface Following {
  readonly path: string;
  /** For messages. */
  readonly name: string;
  readonly waits: boolean;
  readonly rotations: string | false | undefined;
  /** The bytes in a code unit of its encoding. */
  readonly unit: number;
  readonly warn: Warn;
  /** Called whenever all that the log has is read. */
  readonly onCaughtUp: (() => void) | undefined;
}

/**
 * What came of one look at the log, and so when the next look comes.
 * - "bytes": the splitter has more to give.
 * - "moved": reading goes on in another file, or at another offset. Look again at once.
 * - "unsettled": a rotation may be half done. Look again in a moment.
 * - "nothing": all that the log has is read. Wait for a change.
 */
type Outcome = "bytes" | "moved" | "unsettled" | "nothing";

const MOMENT_MS = 25;
/**
 * A rotation, a line or a compressed file may be only half written. It gets this long before we act on how it looks.
 */
const SETTLE_SECONDS = { rotation: 0.1, line: 0.5, file: 2 };

/** A log that grows and is rotated. Its splitter changes with each new file, and never ends by itself. */
export class FollowedLog implements AsyncSource {
  /** With `wait: false`: set once all that the log has is read. */
  isOver = false;
  /** The cursor that lines come from now: the main one, or that of a late file. */
  active: Cursor | undefined;
  readonly #following: Following;
  readonly #start: Place;
  readonly #waker: Waker;
  readonly #late = new LateFiles();
  readonly #nothing = new Splitter("");
  #cursor: Cursor | undefined;
  /** Takes over once the last line of the main cursor has been handed out. */
  #next: Cursor | undefined;
  #filling: Promise<void> | undefined;
  #isStopped = false;
  #doubt = { about: "", since: 0 };
  /** Whether it has warned that the log cannot be opened, and has not opened it since. */
  #isShutOut = false;
  /** The path that the previous log file was moved to. Later rotations are looked for in that folder too. */
  #movedTo: string | undefined;

  constructor(following: Following, start: Place) {
    this.#following = following;
    this.#start = start;
    this.#waker = new Waker(following.path);
    closeWhenCollected.register(this, this.#waker.close, this);
  }

  /** The place of the next line. */
  get place(): Place {
    return this.#cursor?.place() ?? this.#start;
  }

  get splitter(): Splitter {
    return this.active?.splitter ?? this.#nothing;
  }

  fill(size: number): Promise<void> {
    this.#isStopped = false;
    this.#filling = this.#fill(size);
    return this.#filling;
  }

  /** Closes the files. A later loop searches for its place again, as after a truncation. */
  async stop(reason: StopReason): Promise<void> {
    this.#isStopped = true;
    this.#waker.close();
    this.active?.file?.reads.stop();
    await Promise.allSettled([this.#filling]);
    await Promise.all([this.#cursor, this.#next, ...this.#late.takeAll()].map((cursor) => cursor?.use(undefined)));
    if (!isPause(reason)) this.splitter.discard();
  }

  async #fill(size: number): Promise<void> {
    let checked: string | undefined;
    while (!this.#isStopped && !this.isOver) {
      const outcome = await this.#look(size).catch((error) => this.#shutOut(error));
      if (outcome === "bytes" || this.#isStopped) return;
      if (outcome === "unsettled") await sleep(MOMENT_MS);
      if (outcome !== "nothing") continue;
      this.#following.onCaughtUp?.();
      if (this.#following.waits) checked = await this.#sleepPast(checked);
      else this.isOver = true;
    }
  }

  /**
   * Sleeps until there may be something new. `checked` is the live file's state at the previous wake. While that state
   * stays the same it sleeps on, since a `stat` costs much less than a look.
   */
  async #sleepPast(checked: string | undefined): Promise<string | undefined> {
    for (;;) {
      await this.#waker.sleep();
      if (this.#isStopped || this.#isShutOut || this.#cursor?.hasGrown || this.#late.due()) return undefined;
      const state = this.#waker.state();
      if (state !== checked) return state;
    }
  }

  async #look(size: number): Promise<Outcome> {
    const late = this.#late.due();
    const cursor = this.#next ?? this.#cursor;
    [this.#cursor, this.#next, this.active] = [cursor, undefined, late ?? cursor];
    if (late !== undefined) return this.#late.serve(late, size).then(() => "bytes");
    if (cursor?.file === undefined) return (await this.#resume(cursor)) ?? "moved";
    const { file, position } = cursor;
    const bytes = await file.readAhead(position, size).catch((error) => this.#cut(file, error));
    // A read that was stopped gives no bytes, which must not be taken for the end.
    if (bytes === "unsettled" || this.#isStopped) return "unsettled";
    // Checked after the read, which may have met a file that was truncated and has grown again.
    if (!cursor.isIn(file)) return (await this.#resume(cursor)) ?? "moved";
    const isLive = (bytes.length === 0 || position <= SAMPLE) && hasId(statLog(this.#following.path), file.id);
    // If we have read nothing, or only a header, the log looks the same after `copytruncate` as before. The only sign
    // is a new copy beside it, so the folder is searched.
    const outcome = isLive && (position === 0 || bytes.length > 0) ? await this.#resume(cursor) : undefined;
    if (outcome !== undefined) return outcome;
    if (bytes.length === 0) return isLive ? "nothing" : this.#leave(cursor, file);
    const hole = position === 0 ? await holeOf(file, this.#following.unit) : 0;
    if (this.#isStopped) return "unsettled";
    if (hole > 0) {
      this.#cursor = new Cursor(this.#following.name, file, cursor.history, hole);
      return "moved";
    }
    cursor.add(bytes);
    if (!file.decompressed) file.reads.goOn(file.fd, size, cursor.position, bytes);
    return "bytes";
  }

  /** Finds the file that has the bytes read so far, and goes on there. `undefined` if it is the file that is open. */
  async #resume(cursor: Cursor | undefined): Promise<Outcome | undefined> {
    const { path, name } = this.#following;
    const place = cursor?.placeAtEnd() ?? this.#start;
    const found = await this.#find(place);
    // Open the log only so that Node throws ENOENT with its path. If it has just appeared, this does nothing.
    if (found === "nothing" && cursor === undefined) new LogFile(path).close();
    if (typeof found === "string") return found;
    const { file, history, offset = 0 } = found;
    if (cursor === undefined || offset !== place.offset) {
      this.#next = new Cursor(name, file, history, offset, offset > 0 ? place.pendingSkip : "none");
      cursor?.end();
      await cursor?.use(undefined);
      return "bytes";
    }
    cursor.history = history;
    if (file.id === cursor.file?.id) return void file.close();
    await cursor.use(file);
    return "moved";
  }

  /**
   * Moves on from a rotated file that has been read to its end. That waits until a later file has data, since until
   * then the writer may still be using this one.
   */
  async #leave(cursor: Cursor, open: LogFile): Promise<Outcome> {
    const { path, name } = this.#following;
    const found = await this.#find(cursor.placeAtEnd(), cursor);
    if (typeof found === "string") return found;
    const { entry, file, history, offset } = found;
    const { offset: line, pendingSkip } = cursor.place();
    const isSameLog = offset !== undefined;
    this.#next = new Cursor(name, file, history, Math.min(offset ?? 0, line), isSameLog ? pendingSkip : "none");
    // The last line of a damaged compressed file may be cut short, so it is not handed out.
    if (!isSameLog && !open.isCut) cursor.end();
    // After an editor has replaced the log, its writer goes on in the old file. So that is watched until the next
    // rotation.
    if (open.decompressed) await cursor.use(undefined);
    else
      this.#late.watch(new Cursor(name, open, history, cursor.position, pendingSkip), isSameLog && entry.path === path);
    return "bytes";
  }

  /**
   * Searches the folder, and opens the file that has `place`. If a cursor is `leaving` that file, it opens the next
   * one.
   */
  async #find(place: Place, leaving?: Cursor): Promise<(Found & { file: LogFile }) | "unsettled" | "nothing"> {
    const { path, rotations } = this.#following;
    this.#movedTo = leaving?.file?.path ?? this.#movedTo;
    const folder = new Folder(path, rotations || undefined, this.#movedTo);
    const search = await Search.of(folder, place, rotations !== false);
    const found = await (leaving?.file ? search.leave(leaving.file) : search.resume());
    if (found === undefined) return folder.hasMoved() ? "unsettled" : "nothing";
    const { entry, gap, offset = 0 } = found;
    const file = await LogFile.openAt(entry.path, entry.isCompressed, offset);
    let wait = gap !== undefined || (offset > 0 && offset < place.offset) ? SETTLE_SECONDS.rotation : 0;
    if (leaving && leaving.splitter.offset < place.offset) wait = SETTLE_SECONDS.line;
    if (gap !== undefined && folder.trouble !== undefined) wait = SETTLE_SECONDS.file;
    const doubt = [place.id, place.offset, offset, gap, folder.trouble].join();
    if (folder.hasMoved() || leaving?.hasGrown || this.#hesitates(doubt, wait)) {
      file.close();
      return "unsettled";
    }
    this.#isShutOut = false;
    if (gap !== undefined) this.#warnOfGap(gap);
    return { ...found, file };
  }

  /** True until the same doubt has lasted for `seconds`. `about` tells one doubt from another. */
  #hesitates(about: string, seconds: number): boolean {
    if (about !== this.#doubt.about) this.#doubt = { about, since: process.uptime() };
    return process.uptime() - this.#doubt.since < seconds;
  }

  /**
   * Handles a failed read. A compressed file may still be being written, so it counts as damaged only once it stops
   * growing.
   */
  #cut(file: LogFile, error: unknown): Buffer | "unsettled" {
    if (!file.decompressed) throw error;
    if (this.#hesitates(`${file.id} ${file.size}`, SETTLE_SECONDS.file)) return "unsettled";
    this.#warnOfGap("a compressed rotation is damaged");
    file.isCut = true;
    return Buffer.alloc(0);
  }

  /** Handles a failed look. A log that is missing, or that we may not read yet, is waited for. */
  #shutOut(error: unknown): Outcome {
    const { path, name, waits, warn } = this.#following;
    const code = codeOf(error) ?? "";
    // Another process has a lease on the file, and has now been asked to give it up.
    if (code === "EAGAIN") return "unsettled";
    // A file was renamed between being found and being opened.
    if (code === "ENOENT" && (this.#cursor !== undefined || Object(error).path !== path)) return "unsettled";
    if (!waits || !["ENOENT", "EACCES", "EPERM"].includes(code)) throw error;
    const problem = code === "ENOENT" ? "no such file" : "permission denied";
    if (!this.#isShutOut) warn("GNL_LOG_MISSING", `${name}: ${problem}; waiting for it`);
    this.#isShutOut = true;
    return "nothing";
  }

  #warnOfGap(cause: string): void {
    const { name, warn } = this.#following;
    warn("GNL_LOG_GAP", `${name}: ${cause}, so lines may be missing`);
  }
}
