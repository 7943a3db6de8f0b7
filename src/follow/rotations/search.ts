// One rule for rotation, truncation and restart: finish the file that holds the place, then any later rotations, oldest
// first, then the live file. Where something may lie between two of them, say so.

import { hasId } from "../../system/same-file.js";
import type { LogFile } from "../log-file.js";
import { firstLineOf, type History, isVersion1, type Place, SAMPLE } from "../place.js";
import { after, type Direction, isMissingAfter } from "./direction.js";
import { type Entry, type Folder, select } from "./folder.js";
import { historyOf } from "./history.js";
import { Holders, LANDMARK_LOST, TWINS } from "./holder.js";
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

  /** The file that holds the place; failing that, the first one after it. `undefined` while there is none. */
  async resume(): Promise<Found | undefined> {
    const [folder, holders] = [this.#folder, this.#holders];
    const { offset, history } = this.#place;
    const renamed = await holders.renamed();
    const isIntact = renamed !== undefined && (await holders.holds(renamed)) && !(await holders.isOvertaken(renamed));
    const entry = isIntact ? renamed : offset > 0 ? await holders.byContent() : undefined;
    if (entry === undefined) return this.#first(await this.#afterNoFile());
    if (entry !== folder.live && !this.#readsRotations) return this.#first({ files: [], gap: NOT_READ });
    const gap = isIntact ? undefined : await holders.doubtAbout(entry);
    // New landmarks keep the same doubt from coming up at each look.
    const isStale = gap !== undefined || isVersion1(history) || holders.isLandmarkLost();
    return {
      entry,
      offset,
      gap,
      history: isStale && entry === folder.live ? historyOf(folder, entry, history) : history,
    };
  }

  /** What follows `open`, which has been read up to the place, its end. `undefined` until a later file has data. */
  async leave(open: LogFile): Promise<Found | undefined> {
    const [folder, holders] = [this.#folder, this.#holders];
    const { offset, history } = this.#place;
    const renamed = await holders.renamed();
    // If the open file has no rotation's name, as after gzip has deleted it, a copy may have one and show the order.
    const copy = renamed?.kind || offset === 0 ? undefined : await holders.copy();
    const doubt = copy && (await holders.doubtAbout(copy));
    const fuller = this.#readsRotations ? await this.#withMore(copy, renamed) : undefined;
    if (fuller !== undefined) return { entry: fuller, offset, history, gap: doubt };
    const holder = copy ?? renamed;
    const later = holder === undefined ? await this.#afterNoFile() : this.#after(holder, open);
    const found = this.#first({ ...later, gap: later.gap ?? doubt }, open);
    if (found?.entry !== folder.live) return found;
    // The writer may still be on the open file, unless that is a rotation and more has happened since.
    if (folder.size(folder.live) === 0) return holder?.kind && found.gap ? found : undefined;
    const shared = await this.#sharedWithLive(open, holder);
    if (shared === undefined) return found;
    const isGuess = holder?.kind !== undefined && holders.isOnlyHeader(holder);
    return { ...found, offset: shared, gap: isGuess ? TWINS : holders.isLandmarkLost() ? found.gap : undefined };
  }

  /** A rotation that goes on where the open file ends: that one was replaced by an editor, or is a dated backup. */
  async #withMore(copy: Entry | undefined, renamed: Entry | undefined): Promise<Entry | undefined> {
    const hasMore = (entry: Entry): unknown => this.#folder.holds(entry, this.#place, 1);
    if (copy !== undefined) return (await hasMore(copy)) ? copy : undefined;
    if (renamed?.kind !== "date" || (await this.#holders.holds(this.#folder.live))) return undefined;
    const others = this.#newer.flatMap(({ series, files }) => (series.files.includes(renamed) ? [] : files));
    return (await select(others, hasMore, 1))[0];
  }

  /** How much of the live file has been read already, if it is an editor's save of `open`, or `open` is a copy of it. */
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

  /** The rotations after `holder`, by the order of their names. */
  #after(holder: Entry, open: LogFile): Later {
    const folder = this.#folder;
    const isAsRecent = (entry: Entry): boolean => entry !== holder && folder.written(entry) >= folder.written(holder);
    const own = this.#newer.find(({ series }) => series.files.includes(holder));
    if (own === undefined) {
      // app.log.Mon has no order, so app.log.Tue may or may not come after it.
      const hasRival = folder.others.some((entry) => entry.path.length === holder.path.length && isAsRecent(entry));
      return { ...this.#unread(), gap: hasRival ? TWINS : undefined };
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
    // Where logrotate puts a log that its writer made anew in the middle of a rotation.
    const isSetAside = folder.others.some((entry) => /-\d{10}\.backup$/.test(entry.path) && isAsRecent(entry));
    return { files, direction, gap: isMissing ? MISSING : isMixed || isReversed || isSetAside ? TWINS : undefined };
  }

  /** The new rotations of the likeliest series, where no file shows which series the log is rotated into. */
  #unread(): Later {
    const folder = this.#folder;
    const [own, ...rivals] = this.#newer.filter(
      ({ files, isOurs, isLandmarkLost }) =>
        (isOurs && isLandmarkLost) || folder.withoutBackups(files).some((it) => !folder.isEmpty(it)),
    );
    if (!own?.isOurs) return { files: [], gap: own && TWINS };
    return { files: folder.withoutBackups(own.files), direction: own, gap: rivals.length > 0 ? TWINS : undefined };
  }

  /** The rotations after a place that no file is known to hold, as none does at the start of an empty log. */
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
    // The first may be the file that was being read, copied before it had grown to the place, or edited since.
    return { ...later, files: files.slice(files[0] && this.#beginsAlike(files[0]) ? 1 : 0), gap: LOST };
  }

  #beginsAlike(entry: Entry): boolean {
    const { offset, head, firstLine } = this.#place;
    const isAlike = (file: LogFile): boolean =>
      firstLineOf(file.head()) === firstLine || file.fingerprint(Math.min(offset, SAMPLE)).head === head;
    return this.#folder.peek(entry, isAlike) === true;
  }

  /** The first of the later files that has something new, or else the live one. */
  #first({ files, gap, direction }: Later, open?: LogFile): Found | undefined {
    const folder = this.#folder;
    const { history } = this.#place;
    const found = (entry: Entry): Found => ({ entry, gap, history: historyOf(folder, entry, history, direction) });
    // A later rotation may have only the header of the open file, but then it was written later.
    const isBackup = (file: LogFile): boolean =>
      open !== undefined && file.isStartOf(open) && (file.stats.mtimeNs < open.stats.mtimeNs || file.size >= SAMPLE);
    for (const entry of files) {
      const isCopy = folder.isCopyOfLive(entry);
      const isNew = !isCopy && folder.peek(entry, (file) => file.head().length > 0 && !isBackup(file));
      if (isCopy && this.#holders.isOnlyHeader(entry)) gap ??= TWINS;
      else if (isNew === undefined) gap ??= `${entry.path} cannot be read`;
      else if (isNew && folder.isOlderThan(entry, history.since)) gap ??= TWINS;
      else if (isNew && !this.#readsRotations) gap ??= NOT_READ;
      else if (isNew) return found(entry);
      if (direction && isMissingAfter(direction, entry.order)) gap ??= MISSING;
    }
    return folder.stats(folder.live) && found(folder.live);
  }
}
