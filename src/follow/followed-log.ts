import { fs } from "../../lib/fd.js";
import { ReadAhead } from "../async/read-ahead.js";
import type { AsyncSource } from "../async/source.js";
import { Splitter } from "../core/splitter.js";
import { abandoned } from "../sync/abandoned.js";
import type { Stop } from "../sync/source.js";
import type { LogFile } from "./log-file.js";
import { liveEntry } from "./neighbours.js";
import { digest, type Place, SAMPLE, type Standing, startOf } from "./place.js";
import { findFirst, findHolder, findNext, findParted, findShortCopy, isCompressedBetween, MOVING } from "./rotation.js";
import { Trail } from "./trail.js";
import { Waker } from "./waker.js";

export interface Following {
  readonly path: string;
  /** For messages. */
  readonly name: string;
  readonly waits: boolean;
  warn(code: string, message: string): void;
  /** Called whenever all that the log has is read. */
  readonly onCaughtUp: (() => void) | undefined;
}

/** What a look at the log found. `moved` is to be followed by another look at once. */
type Found = "bytes" | "moved" | "nothing" | typeof MOVING;

const WHILE_MOVING_MS = 5;
/** Two files that share fewer bytes than this may do so by chance. */
const TELLING_LENGTH = 64;

/** A log that grows and is rotated. Its input changes with each new file, and never ends by itself. */
export class FollowedLog implements AsyncSource {
  #released: Promise<unknown> | undefined;
  /** Set, if it does not wait, once all that the log has is read. */
  isOver = false;
  readonly #following: Following;
  readonly #waker: Waker;
  /** Where to go on while there is no trail. */
  #place: Place;
  #trail: Trail | undefined;
  #file: LogFile | undefined;
  /** The latest file, which may have been closed. */
  #latest: Standing & { inode: bigint };
  /** Whether the present file is read from its start. */
  #isWhole = false;
  /** The file that follows one whose last line is being handed out. With none, it is looked for from `place`. */
  #next: LogFile | undefined;
  #reads = new ReadAhead();
  #hasWarnedOfMissing = false;
  readonly #nothing = new Splitter("");

  constructor(following: Following, place: Place) {
    this.#following = following;
    this.#place = place;
    this.#latest = place;
    this.#waker = new Waker(following.path);
    abandoned.register(this, this.#waker.close, this);
  }

  /** The place of the next line. */
  get place(): Place {
    return this.#trail?.place(this.#latest) ?? this.#place;
  }

  /** The fd of the present file, and where in it reading began. */
  get origin(): { fd: number; start: number } | undefined {
    return this.#file && this.#trail && { fd: this.#file.fd, start: this.#trail.start };
  }

  get splitter(): Splitter {
    return this.#trail?.input ?? this.#nothing;
  }

  async fill(size: number): Promise<void> {
    let lastWrite: bigint | undefined;
    while (!this.isOver) {
      const trail = this.#trail;
      const file = this.#file;
      let found: Found;
      if (trail === undefined) found = this.#begin();
      else if (trail.isEnded) found = this.#moveOn();
      else if (file === undefined) found = this.#relocate(trail);
      else found = await this.#read(trail, file, size);
      if (found === "bytes" || this.isOver) return;
      if (found === MOVING) await this.#waker.sleep(WHILE_MOVING_MS);
      if (found !== "nothing") continue;
      this.#following.onCaughtUp?.();
      if (this.#following.waits) lastWrite = await this.#sleepPast(lastWrite);
      else this.isOver = true;
    }
  }

  /** After a bad line the file is closed for now, and found again as after a truncation. */
  stop(why: Stop): Promise<unknown> | undefined {
    this.#waker.close();
    if (why !== "bad line") this.#close();
    else if (!this.#trail?.isEnded) this.#use(undefined);
    return this.#released;
  }

  #close(): void {
    this.isOver = true;
    this.#waker.close();
    this.#next?.close();
    this.#next = undefined;
    this.#use(undefined);
    this.splitter.discard();
  }

  /**
   * Sleeps once, and on while the live file is all read and was last written at `checked`: one `stat` costs much less
   * than a look. Returns the time that the next look vouches for.
   */
  async #sleepPast(checked: bigint | undefined): Promise<bigint | undefined> {
    for (;;) {
      await this.#waker.sleep();
      const live = this.isOver ? undefined : liveEntry(this.#following.path);
      if (live === undefined || live.inode !== this.#file?.inode || live.size !== this.#trail?.position)
        return undefined;
      if (live.written !== checked) return live.written;
    }
  }

  /** Makes `file` the one that is read, and closes the last as soon as no read of it is under way. */
  #use(file: LogFile | undefined): void {
    const last = this.#file;
    const idle = this.#reads.stop();
    this.#reads = new ReadAhead();
    this.#file = file;
    this.#latest = file ?? this.#latest;
    if (idle === undefined) last?.close();
    else this.#released = Promise.all([this.#released, idle.then(() => last?.close())]);
  }

  #start(file: LogFile, place?: Place): Found {
    this.#use(file);
    this.#trail = new Trail(this.#following.name, file, place?.offset, place?.debt);
    this.#isWhole = place === undefined;
    return "moved";
  }

  /** Keeps the position, in another file. */
  #goOnIn(file: LogFile | undefined): Found {
    this.#use(file);
    this.#isWhole = false;
    return "moved";
  }

  /** Finds the place that there is no trail for yet. */
  #begin(): Found {
    const { path, name, waits, warn } = this.#following;
    const place = this.#place;
    const file = place.offset > 0 ? findHolder(path, place) : findFirst(path, place);
    if (file === MOVING) return file;
    if (file !== undefined && place.offset === 0) this.#checkBetween(place.earlierWrite, file);
    if (file !== undefined) return this.#start(file, place.offset > 0 ? place : undefined);
    if (place.offset > 0 && (waits || liveEntry(path) !== undefined)) {
      return this.#giveUp(place, (copy) => copy.size >= SAMPLE && digest(copy.head(place.offset)) === place.head);
    }
    // Node's own error, unless the file has come just now.
    if (!waits) {
      fs.closeSync(fs.openSync(path, "r"));
      return "moved";
    }
    if (!this.#hasWarnedOfMissing) warn("GNL_LOG_MISSING", `${name}: no such file; waiting for it`);
    this.#hasWarnedOfMissing = true;
    return "nothing";
  }

  async #read(trail: Trail, file: LogFile, size: number): Promise<Found> {
    const { path } = this.#following;
    const { position } = trail;
    const reads = this.#reads;
    const bytes = await reads.read(file.fd, size, position);
    if (this.isOver) return "nothing";
    // Checked after the read, which may have met a file that was truncated and has grown again.
    if (!trail.isIn(file)) return this.#relocate(trail);
    const isLive = (bytes.length === 0 || position === 0) && liveEntry(path)?.inode === file.inode;
    if (isLive && position === 0) {
      // With no bytes to be known by, only a new copy beside it shows that it was truncated.
      const first = findFirst(path, file);
      if (first === MOVING) return first;
      if (first !== undefined && first.inode !== file.inode) return this.#start(first);
      first?.close();
    }
    if (bytes.length > 0 && position > 0 && position <= SAMPLE) {
      // So far there may be only a header, which the writer would put back after a truncation.
      const copy = findParted(path, trail.place(file, position), file);
      if (copy !== undefined) return copy === MOVING ? copy : this.#goOnIn(copy);
    }
    if (bytes.length > 0) {
      trail.add(bytes);
      reads.goOn(file.fd, size, trail.position, bytes);
      return "bytes";
    }
    return isLive ? "nothing" : this.#leave(trail, file);
  }

  /** Ends a rotated file once a later one has data, since until then its writer may not have moved. */
  #leave(trail: Trail, file: LogFile): Found {
    const next = findNext(this.#following.path, file);
    if (next === undefined || next === MOVING) return next ?? "nothing";
    if (file.size > trail.position) {
      next.close();
    } else if (this.#isWhole && trail.position >= TELLING_LENGTH && next.age < file.age && trail.isIn(next)) {
      // This was a copy, and the file that it was made from has not been truncated yet.
      this.#use(next);
    } else {
      this.#checkBetween(file.written, next);
      this.#next = next;
      trail.end();
      return "bytes";
    }
    return "moved";
  }

  /** Goes on from a file whose last line has been handed out. */
  #moveOn(): Found {
    const next = this.#next;
    this.#next = undefined;
    this.#trail = undefined;
    return next === undefined ? "moved" : this.#start(next);
  }

  /** The open file no longer has the position: goes on in the file that does. */
  #relocate(trail: Trail): Found {
    const place = trail.place(this.#latest, trail.position);
    const holder = findHolder(this.#following.path, place);
    if (holder === MOVING) return holder;
    this.#goOnIn(holder);
    if (holder !== undefined) return "moved";
    if (this.#giveUp(place, (copy) => trail.beginsAs(copy)) === MOVING) return MOVING;
    trail.end();
    return "bytes";
  }

  /** No file holds `place`. Settles which comes next, and warns unless a copy shows that all of it was read. */
  #giveUp(place: Place, beginsAlike: (copy: LogFile) => boolean): Found {
    const copy = findShortCopy(this.#following.path, place, beginsAlike);
    if (copy === MOVING) return copy;
    this.#place = startOf({ since: copy?.age ?? place.since });
    copy?.close();
    if (copy === undefined) this.#warnOfGap("the file that was being read has been deleted, truncated or compressed");
    return "moved";
  }

  #checkBetween(time: bigint | undefined, next: LogFile): void {
    if (time === undefined || !isCompressedBetween(this.#following.path, time, next)) return;
    this.#warnOfGap("a rotation was compressed before it could be read");
  }

  #warnOfGap(cause: string): void {
    const { name, warn } = this.#following;
    warn("GNL_LOG_GAP", `${name}: ${cause}, so lines may be missing`);
  }
}
