// One rule serves for rotation, truncation and restart. Finish the file that holds the place, then read any later
// rotations, oldest first, and then the live file. If lines may be missing between two of them, warn.

import { hasId } from "../../system/same-file.js";
import type { LogFile } from "../log-file.js";
import { firstLineOf, type History, isVersion1, type Place, SAMPLE } from "../place.js";
import { after, type Direction, isMissingAfter } from "./direction.js";
import { type Entry, type Folder, select } from "./folder.js";
import { historyOf } from "./history.js";
import { AMBIGUOUS, Holders, LANDMARK_LOST } from "./holder.js";
import { skipsNumber } from "./names.js";
import { allIfNewer, directionFrom, type Newer, newerIn } from "./newer.js";

/** Where to read next. */
export interface Found {
  readonly entry: Entry;
  readonly history: History;
  /** Set if it has the bytes that were read, so that reading goes on from this offset. */
  readonly offset?: number | undefined;
  /** Why lines may be missing before it. */
  readonly gap?: string | undefined;
}

/** The rotations that follow a place, oldest first. */
interface Later {
  readonly files: Entry[];
  /** Why lines may be missing before the first, or before the live file if there is none. */
  readonly gap?: string | undefined;
  readonly direction?: Direction | undefined;
}

const LOST = "the file that was being read has been deleted, truncated, edited or moved away";
const NOT_READ = "it was rotated, and rotations are not read";
const MISSING = "a rotation is missing";

/** One search, in one listing of the folder, for what follows one place. */
export class Search {
  readonly #folder: Folder;
  readonly #place: Place;
  readonly #newer: Newer[];
  readonly #holders: Holders;
  readonly #readsRotations: boolean;

  static async of(folder: Folder, place: Place, readsRotations: boolean): Promise<Search> {
    const newer = await Promise.all(folder.series.map((series) => newerIn(folder, series, place)));
    return new Search(folder, place, newer, readsRotations);
  }

  constructor(folder: Folder, place: Place, newer: Newer[], readsRotations: boolean) {
    this.#folder = folder;
    this.#place = place;
    this.#newer = newer;
    this.#holders = new Holders(folder, place, this.#newer);
    this.#readsRotations = readsRotations;
  }

  /**
   * Where to go on when no file is open: in the holder, or if there is none, in the first file after the place.
   * `undefined` while there is no such file.
   *
   * We stopped at byte 500 of app.log, which is now app.log.2. So we go on at byte 500 of app.log.2.
   */
  async resume(): Promise<Found | undefined> {
    const [folder, holders] = [this.#folder, this.#holders];
    const { offset, history } = this.#place;
    const renamed = await holders.renamed();
    const isIntact = renamed !== undefined && (await holders.holds(renamed)) && !(await holders.isOvertaken(renamed));
    const entry = isIntact ? renamed : offset > 0 ? await holders.byContent() : undefined;
    if (entry === undefined) return this.#first(await this.#afterNoFile());
    if (entry !== folder.live && !this.#readsRotations) return this.#first({ files: [], gap: NOT_READ });
    const gap = isIntact ? undefined : await holders.doubtAbout(entry);
    // In those cases the landmarks are taken anew, or each later look would raise the same doubt.
    const isStale = gap !== undefined || isVersion1(history) || holders.isLandmarkLost();
    return {
      entry,
      offset,
      gap,
      history: isStale && entry === folder.live ? historyOf(folder, entry, history) : history,
    };
  }

  /**
   * Where to go on once `open` has been read to its end. `undefined` until a later file has data.
   *
   * If the open file is now app.log.2, that is the start of app.log.1. If it is app.log.1, it is the start of app.log.
   */
  async leave(open: LogFile): Promise<Found | undefined> {
    const [folder, holders] = [this.#folder, this.#holders];
    const { offset, history } = this.#place;
    const renamed = await holders.renamed();
    // gzip deletes the file that it has compressed. The open file then has no name, but its copy app.log.1.gz shows the
    // order.
    const copy = renamed?.kind || offset === 0 ? undefined : await holders.copy();
    const doubt = copy && (await holders.doubtAbout(copy));
    const fuller = this.#readsRotations ? await this.#withMore(copy, renamed) : undefined;
    if (fuller !== undefined) return { entry: fuller, offset, history, gap: doubt };
    const holder = copy ?? renamed;
    const later = holder === undefined ? await this.#afterNoFile() : this.#after(holder, open);
    const found = this.#first({ ...later, gap: later.gap ?? doubt }, open);
    if (found?.entry !== folder.live) return found;
    // While the live file is empty, the writer may still be using the open one. So we stay, unless there is a gap to
    // warn of.
    if (folder.size(folder.live) === 0) return holder?.kind && found.gap ? found : undefined;
    const shared = await this.#sharedWithLive(open, holder);
    if (shared === undefined) return found;
    const isGuess = holder?.kind !== undefined && holders.isOnlyHeader(holder);
    return { ...found, offset: shared, gap: isGuess ? AMBIGUOUS : holders.isLandmarkLost() ? found.gap : undefined };
  }

  /**
   * A rotation that has all the bytes of the open file and more, so that reading goes on in it.
   *
   * An editor replaced app.log while we had it open. The new file grew, and is now app.log.1.
   */
  async #withMore(copy: Entry | undefined, renamed: Entry | undefined): Promise<Entry | undefined> {
    const hasMore = (entry: Entry): unknown => this.#folder.holds(entry, this.#place, 1);
    if (copy !== undefined) return (await hasMore(copy)) ? copy : undefined;
    if (renamed?.kind !== "date" || (await this.#holders.holds(this.#folder.live))) return undefined;
    const others = this.#newer.flatMap(({ series, files }) => (series.files.includes(renamed) ? [] : files));
    return (await select(others, hasMore, 1))[0];
  }

  /**
   * How many of the live file's bytes we have read already, as bytes of `open`. `undefined` if it is a new file.
   *
   * After an editor has saved app.log unchanged, it is a new file that begins with all that we read.
   */
  async #sharedWithLive(open: LogFile, holder: Entry | undefined): Promise<number | undefined> {
    const folder = this.#folder;
    const { offset } = this.#place;
    const isRotation = holder?.kind !== undefined;
    if (isRotation && !(holder.isCompressed ? offset >= SAMPLE : folder.isCopyOfLive(holder))) return undefined;
    // The saved file is shorter than the open one if the writer has gone on writing to the open one.
    const size = folder.size(folder.live);
    const shared = size < offset && !isRotation && !open.decompressed ? open.fingerprint(size) : this.#place;
    return (await folder.holds(folder.live, shared)) ? shared.offset : undefined;
  }

  /**
   * The rotations after `holder`, by the order of their names.
   *
   * After app.log.3 come app.log.2 and app.log.1. If app.log.2 is missing, there is a gap to warn of.
   */
  #after(holder: Entry, open: LogFile): Later {
    const folder = this.#folder;
    const isAsRecent = (entry: Entry): boolean => entry !== holder && folder.written(entry) >= folder.written(holder);
    const own = this.#newer.find(({ series }) => series.files.includes(holder));
    if (own === undefined) {
      // app.log.Mon has no order, so app.log.Tue may or may not come after it.
      const hasRival = folder.others.some((entry) => entry.path.length === holder.path.length && isAsRecent(entry));
      return { ...this.#unread(), gap: hasRival ? AMBIGUOUS : undefined };
    }
    const { series } = own;
    const direction = directionFrom(folder, own, holder, this.#place.history);
    const files = after(direction, holder.order);
    const isMissing =
      isMissingAfter(direction, holder.order) ||
      (series.kind === "target" && files.length === 0 && skipsNumber(holder.order, folder.live.order));
    const isUnread = (entry: Entry): boolean =>
      !folder.isStartOfLive(entry) &&
      folder.peek(entry, (file) => file.head().length > 0 && !file.isStartOf(open)) !== false;
    // A dated file may be a backup, while the log is rotated into another series.
    const isDated = series.kind === "date";
    const isMixed =
      this.#newer.some((other) => other !== own && (other.isOurs || isDated) && other.files.some(isUnread)) ||
      (isDated && this.#holders.isLandmarkLost(own));
    // Without a landmark the direction is a guess. It is in doubt if it leaves out a file that was written later.
    const isLeftOut = (entry: Entry): boolean =>
      !files.includes(entry) &&
      (direction.countsUp === undefined ? isAsRecent(entry) : folder.written(entry) > folder.written(holder));
    const isReversed = series.kind === "number" && !own.older && series.files.some(isLeftOut);
    // If the writer makes a new log in mid-rotation, logrotate sets it aside under such a name, and we would not read
    // it.
    const isSetAside = folder.others.some((entry) => /-\d{10}\.backup$/.test(entry.path) && isAsRecent(entry));
    return { files, direction, gap: isMissing ? MISSING : isMixed || isReversed || isSetAside ? AMBIGUOUS : undefined };
  }

  /**
   * The new rotations, where no holder shows which series the log is rotated into. It takes the likeliest series.
   *
   * If both app.log.1 and app.log-20261220 are new, it takes app.log.1, and there is a gap to warn of.
   */
  #unread(): Later {
    const folder = this.#folder;
    const [own, ...rivals] = this.#newer.filter(
      ({ files, isOurs, isLandmarkLost }) =>
        (isOurs && isLandmarkLost) || folder.withoutBackups(files).some((it) => !folder.isEmpty(it)),
    );
    if (!own?.isOurs) return { files: [], gap: own && AMBIGUOUS };
    return { files: folder.withoutBackups(own.files), direction: own, gap: rivals.length > 0 ? AMBIGUOUS : undefined };
  }

  /**
   * The rotations after a place that has no holder.
   *
   * If app.log was empty at the place, the new app.log.1 is read with no warning. If we had read some of app.log, and
   * it has been deleted, there is a gap.
   */
  async #afterNoFile(): Promise<Later> {
    const folder = this.#folder;
    const { offset, id, history } = this.#place;
    const later = this.#unread();
    if (offset === 0) {
      const isGone = id !== "" && !isVersion1(history) && !hasId(folder.stats(folder.live), id);
      const isLost = isGone && this.#newer.every(({ files }) => files.length === 0);
      return { ...later, gap: this.#holders.isLandmarkLost() ? LANDMARK_LOST : isLost ? LOST : later.gap };
    }
    const files = later.files.length > 0 ? later.files : await allIfNewer(folder, later.direction, this.#place);
    // Skip the first if it begins as our file did. It is then an edit or an early copy of it, and its lines would come
    // twice.
    return { ...later, files: files.slice(files[0] && this.#beginsAlike(files[0]) ? 1 : 0), gap: LOST };
  }

  #beginsAlike(entry: Entry): boolean {
    const { offset, head, firstLine } = this.#place;
    const isAlike = (file: LogFile): boolean =>
      firstLineOf(file.head()) === firstLine || file.fingerprint(Math.min(offset, SAMPLE)).head === head;
    return this.#folder.peek(entry, isAlike) === true;
  }

  /**
   * The first of the later files that has new lines, or else the live file.
   *
   * If app.log.2 is empty, and app.log.1 is only a backup of app.log, it is app.log.
   */
  #first({ files, gap, direction }: Later, open?: LogFile): Found | undefined {
    const folder = this.#folder;
    const { history } = this.#place;
    const found = (entry: Entry): Found => ({ entry, gap, history: historyOf(folder, entry, history, direction) });
    // A file that the open one begins with is a backup of it, unless it is short and newer: then it has only the same
    // header.
    const isBackup = (file: LogFile): boolean =>
      open !== undefined && file.isStartOf(open) && (file.stats.mtimeNs < open.stats.mtimeNs || file.size >= SAMPLE);
    for (const entry of files) {
      const isCopy = folder.isCopyOfLive(entry);
      const isNew = !isCopy && folder.peek(entry, (file) => file.head().length > 0 && !isBackup(file));
      if (isCopy && this.#holders.isOnlyHeader(entry)) gap ??= AMBIGUOUS;
      else if (isNew === undefined) gap ??= `${entry.path} cannot be read`;
      else if (isNew && folder.isOlderThan(entry, history.since)) gap ??= AMBIGUOUS;
      else if (isNew && !this.#readsRotations) gap ??= NOT_READ;
      else if (isNew) return found(entry);
      if (direction && isMissingAfter(direction, entry.order)) gap ??= MISSING;
    }
    return folder.stats(folder.live) && found(folder.live);
  }
}
