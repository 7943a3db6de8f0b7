// The follower handles rotation, truncation and restart with one rule: finish the file that was being read, then read
// any newer rotations, oldest first, and then the live log. If lines may be missing between two of those files, it
// warns.

import { hasFileId } from "../../system/same-file.js";
import type { LogFile } from "../log-file.js";
import { firstLineDigest, isVersion1, type LogPosition, type RotationHistory, SAMPLE_BYTES } from "../log-position.js";
import { isMissingAfter, rotationsAfter, type SeriesDirection } from "./direction.js";
import { historyOf } from "./history.js";
import { AMBIGUOUS, LANDMARK_LOST, LastReadFileFinder } from "./last-read-file-finder.js";
import { filterAsync, type LogFileEntry, type LogFolderListing } from "./log-folder-listing.js";
import { skipsNumber } from "./names.js";
import { allIfNewer, directionFrom, type NewerRotations, newerIn } from "./newer-rotations.js";

/** The result of a search: the log file to read next, and where in it to start. */
export interface NextLogFile {
  readonly entry: LogFileEntry;
  readonly history: RotationHistory;
  /**
   * The offset at which to continue, if the next file contains the bytes already read. Otherwise `offset` is undefined,
   * and the file is read from its start.
   */
  readonly offset?: number | undefined;
  /** The reason why lines may be missing before this file, which is reported in a `GNL_LOG_GAP` warning. */
  readonly gap?: string | undefined;
}

/** The rotated files that are still to be read after a log position, oldest first. */
interface RotationsToRead {
  readonly files: LogFileEntry[];
  /**
   * The reason why lines may be missing before the first of these rotations, or before the live log if there are none.
   */
  readonly gap?: string | undefined;
  readonly direction?: SeriesDirection | undefined;
}

const LOST = "the file that was being read has been deleted, truncated, edited or moved away";
const NOT_READ = "it was rotated, and rotations are not read";
const MISSING = "a rotation is missing";

/**
 * NextLogFileSearch decides which file to read next from a given log position, using one listing of the log's folder.
 */
export class NextLogFileSearch {
  readonly #folder: LogFolderListing;
  readonly #logPosition: LogPosition;
  readonly #newer: NewerRotations[];
  readonly #finder: LastReadFileFinder;
  readonly #readsRotations: boolean;

  static async of(
    folder: LogFolderListing,
    logPosition: LogPosition,
    readsRotations: boolean,
  ): Promise<NextLogFileSearch> {
    const newer = await Promise.all(folder.series.map((series) => newerIn(folder, series, logPosition)));
    return new NextLogFileSearch(folder, logPosition, newer, readsRotations);
  }

  constructor(folder: LogFolderListing, logPosition: LogPosition, newer: NewerRotations[], readsRotations: boolean) {
    this.#folder = folder;
    this.#logPosition = logPosition;
    this.#newer = newer;
    this.#finder = new LastReadFileFinder(folder, logPosition, this.#newer);
    this.#readsRotations = readsRotations;
  }

  /**
   * Finds where to continue when no file is open: in the file that was being read, or if that is gone, in the first
   * newer file. Returns `undefined` while there is no such file.
   *
   * If reading stopped at byte 500 of app.log, which is now app.log.2, it continues at byte 500 of app.log.2.
   */
  async resume(): Promise<NextLogFile | undefined> {
    const [folder, finder] = [this.#folder, this.#finder];
    const { offset, history } = this.#logPosition;
    const renamed = await finder.renamed();
    const isIntact =
      renamed !== undefined && (await finder.matches(renamed)) && !(await finder.hasEarlierMatch(renamed));
    const entry = isIntact ? renamed : offset > 0 ? await finder.byContent() : undefined;
    if (entry === undefined) return this.#firstWithNewLines(await this.#afterNoMatch());
    if (entry !== folder.live && !this.#readsRotations) return this.#firstWithNewLines({ files: [], gap: NOT_READ });
    const gap = isIntact ? undefined : await finder.doubtAbout(entry);
    // The rotation history is recorded afresh if it is doubtful, incomplete or from a version 1 checkpoint. Otherwise,
    // every later poll would run into the same uncertainty.
    const isStale = gap !== undefined || isVersion1(history) || finder.isLandmarkLost();
    return {
      entry,
      offset,
      gap,
      history: isStale && entry === folder.live ? historyOf(folder, entry, history) : history,
    };
  }

  /**
   * Finds where to continue once the file `open` has been read to EOF. Returns `undefined` until a newer file has data.
   *
   * If the open file is now app.log.2, reading continues at the start of app.log.1. If it is now app.log.1, reading
   * continues at the start of app.log.
   */
  async leave(open: LogFile): Promise<NextLogFile | undefined> {
    const [folder, finder] = [this.#folder, this.#finder];
    const { offset, history } = this.#logPosition;
    const renamed = await finder.renamed();
    // gzip deletes the file that it has compressed. The open file then has no name, but its compressed copy, such as
    // app.log.1.gz, shows where it belongs among the rotations.
    const copy = renamed?.kind || offset === 0 ? undefined : await finder.copy();
    const doubt = copy && (await finder.doubtAbout(copy));
    const longer = this.#readsRotations ? await this.#longerCopy(copy, renamed) : undefined;
    if (longer !== undefined) return { entry: longer, offset, history, gap: doubt };
    const lastRead = copy ?? renamed;
    const later = lastRead === undefined ? await this.#afterNoMatch() : this.#rotationsAfter(lastRead, open);
    const found = this.#firstWithNewLines({ ...later, gap: later.gap ?? doubt }, open);
    if (found?.entry !== folder.live) return found;
    // While the live log is empty, the writer may still be using the rotated file that is open. The follower therefore
    // stays on that file, unless it has to warn about missing lines.
    if (folder.size(folder.live) === 0) return lastRead?.kind && found.gap ? found : undefined;
    const shared = await this.#sharedWithLive(open, lastRead);
    if (shared === undefined) return found;
    const isGuess = lastRead?.kind !== undefined && finder.isOnlyHeader(lastRead);
    return { ...found, offset: shared, gap: isGuess ? AMBIGUOUS : finder.isLandmarkLost() ? found.gap : undefined };
  }

  /**
   * Finds a rotated file that contains all of the open file's bytes and more, so that reading can continue in it.
   *
   * Such a file exists if an editor replaced app.log while it was open, and the new file grew and became app.log.1.
   */
  async #longerCopy(
    copy: LogFileEntry | undefined,
    renamed: LogFileEntry | undefined,
  ): Promise<LogFileEntry | undefined> {
    const hasMore = (entry: LogFileEntry): unknown => this.#folder.matches(entry, this.#logPosition, 1);
    if (copy !== undefined) return (await hasMore(copy)) ? copy : undefined;
    if (renamed?.kind !== "date" || (await this.#finder.matches(this.#folder.live))) return undefined;
    const others = this.#newer.flatMap(({ series, files }) => (series.files.includes(renamed) ? [] : files));
    return (await filterAsync(others, hasMore, 1))[0];
  }

  /**
   * Returns how many bytes at the start of the live log have already been read from the file `open`, or `undefined` if
   * the live log has new content.
   *
   * After an editor has saved app.log unchanged, app.log is a new inode that begins with everything already read.
   */
  async #sharedWithLive(open: LogFile, lastRead: LogFileEntry | undefined): Promise<number | undefined> {
    const folder = this.#folder;
    const { offset } = this.#logPosition;
    const isRotation = lastRead?.kind !== undefined;
    if (isRotation && !(lastRead.isCompressed ? offset >= SAMPLE_BYTES : folder.isCopyOfLive(lastRead)))
      return undefined;
    // The file that an editor saved is shorter than the open file if the logger has kept appending to the open one.
    const size = folder.size(folder.live);
    const shared = size < offset && !isRotation && !open.decompressed ? open.fingerprint(size) : this.#logPosition;
    return (await folder.matches(folder.live, shared)) ? shared.offset : undefined;
  }

  /**
   * Returns the rotated files that follow `lastRead`, the file that was being read, in the order of their names.
   *
   * After app.log.3 come app.log.2 and app.log.1. If app.log.2 is missing, the result reports a gap.
   */
  #rotationsAfter(lastRead: LogFileEntry, open: LogFile): RotationsToRead {
    const folder = this.#folder;
    const isAsRecent = (entry: LogFileEntry): boolean =>
      entry !== lastRead && folder.mtime(entry) >= folder.mtime(lastRead);
    const own = this.#newer.find(({ series }) => series.files.includes(lastRead));
    if (own === undefined) {
      // A name such as app.log.Mon has no known order, so app.log.Tue may or may not come after it.
      const hasRival = folder.others.some((entry) => entry.path.length === lastRead.path.length && isAsRecent(entry));
      return { ...this.#unreadRotations(), gap: hasRival ? AMBIGUOUS : undefined };
    }
    const { series } = own;
    const direction = directionFrom(folder, own, lastRead, this.#logPosition.history);
    const files = rotationsAfter(direction, lastRead.order);
    const isMissing =
      isMissingAfter(direction, lastRead.order) ||
      (series.kind === "target" && files.length === 0 && skipsNumber(lastRead.order, folder.live.order));
    const isUnread = (entry: LogFileEntry): boolean =>
      !folder.isStartOfLive(entry) &&
      folder.withFile(entry, (file) => file.head().length > 0 && !file.isStartOf(open)) !== false;
    // A file with a date in its name may be only a backup, while the real rotations use another naming scheme.
    const isDated = series.kind === "date";
    const isMixed =
      this.#newer.some((other) => other !== own && (other.isOurs || isDated) && other.files.some(isUnread)) ||
      (isDated && this.#finder.isLandmarkLost(own));
    // Without a known older rotation, the direction of the numbering is a guess. The guess is doubtful if it leaves out
    // a file that was written later than the file just read.
    const isLeftOut = (entry: LogFileEntry): boolean =>
      !files.includes(entry) &&
      (direction.countsUp === undefined ? isAsRecent(entry) : folder.mtime(entry) > folder.mtime(lastRead));
    const isReversed = series.kind === "number" && !own.older && series.files.some(isLeftOut);
    // If the writer creates a new log in mid-rotation, logrotate renames that file to end in a timestamp and ".backup".
    // The follower does not read such a file, so it warns.
    const isSetAside = folder.others.some((entry) => /-\d{10}\.backup$/.test(entry.path) && isAsRecent(entry));
    return { files, direction, gap: isMissing ? MISSING : isMixed || isReversed || isSetAside ? AMBIGUOUS : undefined };
  }

  /**
   * Returns the new rotated files of the likeliest naming series, for when the file that was being read does not show
   * which series the log is rotated into.
   *
   * If both app.log.1 and app.log-20261220 are new, the result has app.log.1 and reports a possible gap.
   */
  #unreadRotations(): RotationsToRead {
    const folder = this.#folder;
    const [own, ...rivals] = this.#newer.filter(
      ({ files, isOurs, isLandmarkLost }) =>
        (isOurs && isLandmarkLost) || folder.withoutBackups(files).some((it) => !folder.isEmpty(it)),
    );
    if (!own?.isOurs) return { files: [], gap: own && AMBIGUOUS };
    return { files: folder.withoutBackups(own.files), direction: own, gap: rivals.length > 0 ? AMBIGUOUS : undefined };
  }

  /**
   * Returns the rotated files to read when no file on disk matches the saved log position.
   *
   * If app.log was empty at that position, the new app.log.1 is read with no warning. If part of app.log had been read
   * and the file has been deleted, the result reports a gap.
   */
  async #afterNoMatch(): Promise<RotationsToRead> {
    const folder = this.#folder;
    const { offset, id, history } = this.#logPosition;
    const later = this.#unreadRotations();
    if (offset === 0) {
      const isGone = id !== "" && !isVersion1(history) && !hasFileId(folder.stats(folder.live), id);
      const isLost = isGone && this.#newer.every(({ files }) => files.length === 0);
      return { ...later, gap: this.#finder.isLandmarkLost() ? LANDMARK_LOST : isLost ? LOST : later.gap };
    }
    const files = later.files.length > 0 ? later.files : await allIfNewer(folder, later.direction, this.#logPosition);
    // The first rotation is skipped if it begins like the file that was being read. It is then an edited version or an
    // early copy of that file, and reading it would repeat lines.
    return { ...later, files: files.slice(files[0] && this.#beginsAlike(files[0]) ? 1 : 0), gap: LOST };
  }

  #beginsAlike(entry: LogFileEntry): boolean {
    const { offset, head, firstLine } = this.#logPosition;
    const isAlike = (file: LogFile): boolean =>
      firstLineDigest(file.head()) === firstLine || file.fingerprint(Math.min(offset, SAMPLE_BYTES)).head === head;
    return this.#folder.withFile(entry, isAlike) === true;
  }

  /**
   * Returns the first of the given rotated files that has new lines, or the live log if none has.
   *
   * If app.log.2 is empty and app.log.1 is only a backup of app.log, the result is app.log.
   */
  #firstWithNewLines({ files, gap, direction }: RotationsToRead, open?: LogFile): NextLogFile | undefined {
    const folder = this.#folder;
    const { history } = this.#logPosition;
    const found = (entry: LogFileEntry): NextLogFile => ({
      entry,
      gap,
      history: historyOf(folder, entry, history, direction),
    });
    // A file whose content is a prefix of the open file is a backup of it, unless it is short and newer. In that case
    // the two files only share a header.
    const isBackup = (file: LogFile): boolean =>
      open !== undefined &&
      file.isStartOf(open) &&
      (file.stats.mtimeNs < open.stats.mtimeNs || file.size >= SAMPLE_BYTES);
    for (const entry of files) {
      const isCopy = folder.isCopyOfLive(entry);
      const isNew = !isCopy && folder.withFile(entry, (file) => file.head().length > 0 && !isBackup(file));
      if (isCopy && this.#finder.isOnlyHeader(entry)) gap ??= AMBIGUOUS;
      else if (isNew === undefined) gap ??= `${entry.path} cannot be read`;
      else if (isNew && folder.isOlderThan(entry, history.since)) gap ??= AMBIGUOUS;
      else if (isNew && !this.#readsRotations) gap ??= NOT_READ;
      else if (isNew) return found(entry);
      if (direction && isMissingAfter(direction, entry.order)) gap ??= MISSING;
    }
    return folder.stats(folder.live) && found(folder.live);
  }
}
