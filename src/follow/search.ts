// One rule for rotation, truncation and restart: finish the file that holds the place, then any later rotations, oldest
// first, then the live file. Where something may lie between two of them, say so.
import type { Entry, Folder, Series } from "./folder.js";
import { allIfNewer, countsUp, historyOf, isTooOld, type Newer, newerIn, select } from "./history.js";
import { hasId, type LogFile } from "./log-file.js";
import { isHole } from "./names.js";
import { firstLineOf, type History, type Place, SAMPLE } from "./place.js";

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
  /** Set if they were put in order by the name of the file with the place. */
  readonly isByName?: boolean;
  /** Their series, if it counts up. */
  readonly rising?: Series | undefined;
}

const LOST = "the file that was being read has been deleted, truncated, edited or moved away";
const NOT_READ = "it was rotated, and rotations are not read";
const HOLE = "a rotation is missing";
const UNSURE = "there is no telling whether another file is a later rotation";

/** One search, in one listing of the folder, for what follows one place. */
export class Search {
  readonly #folder: Folder;
  readonly #place: Place;
  readonly #newer: Newer[];
  readonly #readsRotations: boolean;

  static async of(folder: Folder, place: Place, readsRotations: boolean): Promise<Search> {
    const newer = await Promise.all(folder.series.map((series) => newerIn(folder, series, place.history)));
    return new Search(folder, place, newer, readsRotations);
  }

  constructor(folder: Folder, place: Place, newer: Newer[], readsRotations: boolean) {
    this.#folder = folder;
    this.#place = place;
    this.#newer = newer;
    this.#readsRotations = readsRotations;
  }

  /** The file that holds the place; failing that, the first one after it. `undefined` while there is none. */
  async resume(): Promise<Found | undefined> {
    const folder = this.#folder;
    const { offset, history } = this.#place;
    const holder = (await this.#renamed()) ?? (offset > 0 ? await this.#byContent() : undefined);
    if (holder === undefined) return this.#first(this.#afterNoFile());
    if (holder !== folder.live && !this.#readsRotations) return this.#first({ files: [], gap: NOT_READ });
    const isOldVersion = history.previous === undefined && holder === folder.live;
    return { entry: holder, offset, history: isOldVersion ? historyOf(folder, holder) : history };
  }

  /** What follows `open`, which has been read up to the place, its end. `undefined` until a later file has data. */
  async leave(open: LogFile): Promise<Found | undefined> {
    const folder = this.#folder;
    const { offset, history } = this.#place;
    const [itself] = await select(this.#everyFile(), this.#hasId, 1);
    // If it has no rotation's name, a copy may have one, and show the order.
    const match = itself?.kind ? undefined : await this.#copy();
    const copy = match && !folder.isStartOfLive(match) ? match : undefined;
    // That copy has more if it is an editor's save, which was written to and then rotated.
    const hasMore = copy && this.#readsRotations && (await folder.holds(copy, this.#place, 1));
    if (hasMore) return { entry: copy, offset, history };
    const holder = copy ?? itself;
    const found = this.#first(holder === undefined ? this.#afterNoFile() : this.#after(holder), open);
    if (found?.entry !== folder.live) return found;
    const shared = await this.#sharedWithLive(open, holder);
    if (folder.size(folder.live) === 0) return undefined;
    return shared === undefined ? found : { ...found, offset: shared, gap: undefined };
  }

  /** How much of the live file has been read already, if it is an editor's save of `open`, or `open` is a copy of it. */
  async #sharedWithLive(open: LogFile, holder: Entry | undefined): Promise<number | undefined> {
    const folder = this.#folder;
    const { offset } = this.#place;
    const isRotation = holder?.kind !== undefined;
    if (isRotation && !(holder.isCompressed ? offset >= SAMPLE : folder.isCopyOfLive(holder))) return undefined;
    // A save is the shorter if the writer has stayed on the old file.
    const size = folder.size(folder.live);
    const shared = size < offset && !isRotation && !open.decompressed ? open.fingerprint(size) : this.#place;
    return (await folder.holds(folder.live, shared)) ? shared.offset : undefined;
  }

  /** The likeliest first. */
  #everyFile(): Entry[] {
    const { series, others } = this.#folder;
    return [...new Set([...this.#newer, ...series].flatMap(({ files }) => files)), ...others];
  }

  readonly #holds = (entry: Entry): Promise<boolean> => this.#folder.holds(entry, this.#place);

  readonly #hasId = (entry: Entry): boolean => hasId(this.#folder.stats(entry), this.#place.id);

  /** The very file that was being read, under another name. */
  async #renamed(): Promise<Entry | undefined> {
    if (this.#hasId(this.#folder.live)) return undefined;
    return (await select(this.#everyFile(), (entry) => this.#hasId(entry) && this.#holds(entry), 1))[0];
  }

  async #byContent(): Promise<Entry | undefined> {
    const folder = this.#folder;
    if (!(await this.#holds(folder.live))) return this.#copy();
    // The live file may only begin alike, as when the writer puts its header back after `copytruncate`.
    const newer = this.#newer.flatMap(({ files, isOurs }) => (isOurs ? files : []));
    const isHolder = (entry: Entry): unknown => !folder.isStartOfLive(entry) && this.#holds(entry);
    return (await select(newer, isHolder, 1))[0] ?? folder.live;
  }

  /** A rotation that holds the place in another inode. Unrelated files may begin alike, so a short match needs more. */
  async #copy(): Promise<Entry | undefined> {
    const { offset, head, firstLine, history } = this.#place;
    for (const { series, files, isOurs, isUnsure } of this.#newer) {
      if (!isOurs && series.kind !== "date") continue;
      // The oldest of the newer files; or, where those cannot be told from the older, the only one that matches.
      const [oldest] = await select(files, this.#holds, 1);
      const alike =
        oldest === undefined && (isUnsure || !history.previous) ? await select(series.files, this.#holds, 2) : [];
      if (oldest !== undefined || alike.length === 1) return oldest ?? alike[0];
    }
    // A match is not long while it is all one line: the header of a wide table may fill the sample.
    const isLong = offset >= SAMPLE && firstLine !== head.slice(0, 8);
    return isLong ? (await select(this.#everyFile(), this.#holds, 1))[0] : undefined;
  }

  /** The rotations after `holder`, by the order of their names. */
  #after(holder: Entry): Later {
    const folder = this.#folder;
    const own = this.#newer.find(({ series }) => series.files.includes(holder));
    if (own === undefined) {
      // app.log.Mon has no order, so app.log.Tue may or may not come after it.
      const isRival = (entry: Entry): boolean =>
        entry !== holder && entry.path.length === holder.path.length && folder.written(entry) >= folder.written(holder);
      return { files: this.#afterNoFile().files, gap: folder.others.some(isRival) ? UNSURE : undefined };
    }
    const { series } = own;
    const isUp = countsUp(folder, own, holder, this.#place.history);
    const inOrder = isUp ? series.files : series.files.toReversed();
    const files = inOrder.slice(inOrder.indexOf(holder) + 1);
    const next = files[0]?.order ?? (series.kind === "target" ? folder.live.order : isUp ? holder.order : [0]);
    const isBroken = series.kind !== "date" && isHole(holder.order, next);
    // Numbers that count down end at 1. Of those that count up, one beyond a hole may be anything, such as a port.
    const isAdrift = series.kind === "number" && (isUp ? isBroken : series.files[0].order[0] > 1);
    const isMixed = this.#newer.some((other) => other !== own && other.isOurs && other.files.some(this.#isUnread));
    // Where logrotate puts a log that its writer made anew in the middle of a rotation.
    const isSetAside = folder.others.some(
      (it) => /-\d{10}\.backup$/.test(it.path) && folder.written(it) >= folder.written(holder),
    );
    const gap = isBroken || isAdrift ? HOLE : isMixed || isSetAside ? UNSURE : undefined;
    return { files: isAdrift ? [] : files, gap, isByName: true, rising: isUp ? series : undefined };
  }

  /** The rotations after a place that no file is known to hold, as none does at the start of an empty log. */
  #afterNoFile(): Later {
    const folder = this.#folder;
    const { offset, id, history } = this.#place;
    const unread = ({ series, files, isUnsure }: Newer): Entry[] =>
      (isUnsure && offset > 0 ? allIfNewer(folder, series, history) : files).filter((it) => !folder.isStartOfLive(it));
    const [own, ...rivals] = this.#newer
      .filter((each) => (each.isOurs && each.isUnsure) || unread(each).length > 0)
      .sort((a, b) => Number(b.isOurs) - Number(a.isOurs));
    const files = own?.isOurs ? unread(own) : [];
    // The first may be the file that was being read, copied before it had grown to the place, or edited since.
    if (offset > 0) return { files: files.slice(files[0] && this.#beginsAlike(files[0]) ? 1 : 0), gap: LOST };
    // If the empty file is gone, it may have been compressed. Else only numbers without a hole show that it is not lost.
    const isGone = id !== "" && history.previous !== undefined && !this.#hasId(folder.live);
    const isAccountedFor = files[0] !== undefined && (files[0].isCompressed || own.previous !== undefined);
    if ((isGone && !isAccountedFor) || own?.hasHole) return { files, gap: LOST };
    return { files, gap: own && (files.length === 0 || rivals.length > 0) ? UNSURE : undefined };
  }

  #beginsAlike(entry: Entry): boolean {
    const { offset, head, firstLine } = this.#place;
    const isAlike = (file: LogFile): boolean =>
      firstLineOf(file.head()) === firstLine || file.fingerprint(Math.min(offset, SAMPLE)).head === head;
    return this.#folder.peek(entry, isAlike) === true;
  }

  /** Whether it has data, and is no backup of the file with the place or of the live one. */
  readonly #isUnread = (entry: Entry): boolean =>
    this.#folder.peek(entry, (file) => file.head().length) !== 0 &&
    !this.#beginsAlike(entry) &&
    !this.#folder.isStartOfLive(entry);

  /** The first of the later files that has something new, or else the live one. */
  #first({ files, gap, isByName, rising }: Later, open?: LogFile): Found | undefined {
    const folder = this.#folder;
    const { history } = this.#place;
    const found = (entry: Entry): Found => ({ entry, gap, history: historyOf(folder, entry, history, rising) });
    // A later rotation may have only the header of the open file, but then it was written later.
    const isBackup = (file: LogFile): boolean =>
      open !== undefined &&
      file.isStartOf(open) &&
      (!isByName || file.stats.mtimeNs < open.stats.mtimeNs || file.size >= SAMPLE);
    for (const [at, entry] of files.entries()) {
      const isNew =
        !folder.isCopyOfLive(entry) && folder.peek(entry, (file) => file.head().length > 0 && !isBackup(file));
      if (isNew === undefined) gap ??= `${entry.path} cannot be read`;
      else if (isNew && isTooOld(folder, entry, history)) gap ??= UNSURE;
      else if (isNew && !this.#readsRotations) gap ??= NOT_READ;
      else if (isNew) return found(entry);
      const next = files[at + 1]?.order ?? (rising ? entry.order : [0]);
      if (entry.kind !== "number" || !isHole(entry.order, next)) continue;
      gap ??= HOLE;
      if (rising) break;
    }
    return folder.stats(folder.live) && found(folder.live);
  }
}
