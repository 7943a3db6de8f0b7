import { hasFileId } from "../../system/same-file.js";
import { firstLineDigest, isVersion1, type LogPosition, type RotationLandmark, SAMPLE_BYTES } from "../log-position.js";
import { isFile, landmarksOf } from "./history.js";
import { filterAsync, type LogFileEntry, type LogFolderListing } from "./log-folder-listing.js";
import type { NewerRotations } from "./newer-rotations.js";

export const LANDMARK_LOST =
  "an earlier rotation is gone or edited, and without it new rotations cannot be told from old";
export const AMBIGUOUS = "more than one file could be the next to read";

/**
 * LastReadFileFinder finds the file that was being read at a saved log position, which may since have been renamed,
 * copied or compressed. Several files can match equally well, as all of a log's files do when only a header was read.
 */
export class LastReadFileFinder {
  readonly #folder: LogFolderListing;
  readonly #logPosition: LogPosition;
  readonly #newer: NewerRotations[];

  constructor(folder: LogFolderListing, logPosition: LogPosition, newer: NewerRotations[]) {
    this.#folder = folder;
    this.#logPosition = logPosition;
    this.#newer = newer;
  }

  readonly matches = (entry: LogFileEntry): Promise<boolean> => this.#folder.matches(entry, this.#logPosition);

  /**
   * Finds the file that was being read by its inode, such as app.log.1 after `mv app.log app.log.1`. Returns
   * `undefined` if that file is still the live log, or is not found.
   */
  async renamed(): Promise<LogFileEntry | undefined> {
    const isSame = (entry: LogFileEntry): boolean => hasFileId(this.#folder.stats(entry), this.#logPosition.id);
    return isSame(this.#folder.live) ? undefined : (await filterAsync(this.#everyFile(), isSame, 1))[0];
  }

  /**
   * Whether a new rotation that is older than `entry` also matches the saved position, and is not just a backup. The
   * inode of `entry` then points to the wrong file to resume in.
   *
   * Suppose that only a header was read, `copytruncate` then copies app.log, and later app.log is renamed. app.log.1
   * now has the saved inode and that header, but the next lines to read are in app.log.2.
   */
  async hasEarlierMatch(entry: LogFileEntry): Promise<boolean> {
    const folder = this.#folder;
    const before = this.#newer.flatMap(({ files }) => files.slice(0, Math.max(0, files.indexOf(entry))));
    const isOther = async (other: LogFileEntry): Promise<boolean> =>
      !folder.isEmpty(other) && !folder.isStartOf(other, entry) && (await this.matches(other));
    return (await filterAsync(before, isOther, 1)).length > 0;
  }

  /**
   * Finds the file that was being read by its content alone, without using the inode.
   *
   * If app.log and a new app.log.1 both begin with the header that was read, the result is app.log.1, because app.log
   * only repeats the header.
   */
  async byContent(): Promise<LogFileEntry | undefined> {
    const { live } = this.#folder;
    if (!(await this.matches(live))) return this.copy();
    return (
      (await this.#oldestCopy(this.#newer.filter(({ series, isOurs }) => isOurs || series.kind === "date"))) ?? live
    );
  }

  /**
   * Finds a rotated copy of the file that was being read, such as app.log.1 after `copytruncate`, or app.log.1.gz after
   * compression.
   *
   * Unrelated files may begin with the same bytes, so a file such as app.log.old counts only if a full sample of
   * several lines matches.
   */
  async copy(): Promise<LogFileEntry | undefined> {
    const { history } = this.#logPosition;
    for (const newer of this.#newer) {
      const { series, isOurs, isLandmarkLost } = newer;
      if (!isOurs && series.kind !== "date" && landmarksOf(history, series).length === 0) continue;
      const oldest = await this.#oldestCopy([newer]);
      if (oldest !== undefined) return oldest;
      // When old rotations cannot be told from new ones, an old one might match too, so a match counts only if it is
      // unique.
      const copies = isLandmarkLost || isVersion1(history) ? await filterAsync(series.files, this.#isCopy, 2) : [];
      if (copies.length === 1) return copies[0];
    }
    return this.#isDistinctive() ? (await filterAsync(this.#everyFile(), this.#isCopy, 1))[0] : undefined;
  }

  /**
   * Returns the reason for a warning if `lastRead`, which was matched by content, may not really be the file that was
   * being read.
   *
   * If only a header was read and the remembered app.log.1 has been deleted, app.log may be the same file or a newer
   * one.
   */
  async doubtAbout(lastRead: LogFileEntry): Promise<string | undefined> {
    const folder = this.#folder;
    const isLandmarkLost = this.isLandmarkLost();
    if (isLandmarkLost && (await this.#mayBeHeader())) return LANDMARK_LOST;
    // While the remembered old rotations are intact, the oldest new rotation that matches is the right file. Any other
    // choice is checked against files that might match equally well.
    const rivals = isLandmarkLost ? this.#everyFile() : lastRead === folder.live ? this.#newFiles() : [];
    const alsoMatches = async (entry: LogFileEntry): Promise<boolean> =>
      entry !== lastRead && (await this.matches(entry)) && (!folder.isStartOfLive(entry) || this.isOnlyHeader(entry));
    return (await filterAsync(rivals, alsoMatches, 1)).length > 0 ? AMBIGUOUS : undefined;
  }

  /**
   * Whether a landmark (a remembered old rotation) is gone, so that rotations may have been created and deleted unseen.
   *
   * The result is true after `rm app.log.*`, if app.log.1 existed when reading of app.log began.
   */
  isLandmarkLost(except?: NewerRotations): boolean {
    const folder = this.#folder;
    const { previous = [], since } = this.#logPosition.history;
    // A placeholder for a series whose files were already gone counts as lost only if no more than a header was read,
    // and the log has been written to since.
    const counts = (landmark: RotationLandmark): boolean =>
      isFile(landmark) || (this.#isOneLine() && folder.mtime(folder.live) !== since);
    const isPurged = (landmark: RotationLandmark): boolean =>
      folder.series.every(({ style }) => style !== landmark.style) && counts(landmark);
    return this.#newer.some((newer) => newer !== except && newer.isLandmarkLost) || previous.some(isPurged);
  }

  /**
   * Whether `entry` contains the log's first line and nothing else. Such a file may be a backup, or the rotation of a
   * log that had a header but no rows.
   */
  isOnlyHeader(entry: LogFileEntry): boolean {
    const firstLine = this.#folder.withFile(entry, (file) => firstLineDigest(file.head()));
    return firstLine === this.#logPosition.firstLine && this.#folder.mayBeHeaderOnly(entry);
  }

  /**
   * Whether enough of a file was read to identify it by content. One line is never enough, since a header that every
   * file shares may fill the whole hashed sample.
   */
  #isDistinctive(): boolean {
    return this.#logPosition.offset >= SAMPLE_BYTES && !this.#isOneLine();
  }

  #isOneLine(): boolean {
    const { offset, head, firstLine } = this.#logPosition;
    return offset === 0 || firstLine === head.slice(0, 8);
  }

  /**
   * Whether the bytes read so far may be just a header that every file of the log has. The result is false if the live
   * log or an old rotation begins differently.
   */
  async #mayBeHeader(): Promise<boolean> {
    const others = [this.#folder.live, ...this.#newer.flatMap(({ older, isOurs }) => (isOurs && older) || [])];
    const differs = async (entry: LogFileEntry): Promise<boolean> =>
      this.#folder.size(entry) > 0 && !(await this.matches(entry));
    return !this.#isDistinctive() && (await filterAsync(others, differs, 1)).length === 0;
  }

  readonly #isCopy = async (entry: LogFileEntry): Promise<boolean> =>
    (await this.matches(entry)) && !this.#folder.isStartOfLive(entry);

  async #oldestCopy(among: NewerRotations[]): Promise<LogFileEntry | undefined> {
    const files = among.flatMap(({ files }) => this.#folder.withoutBackups(files));
    return (await filterAsync(files, this.matches, 1))[0];
  }

  #newFiles(): LogFileEntry[] {
    return this.#newer.flatMap(({ files }) => files);
  }

  /**
   * Returns every listed file except the live log, starting with those most likely to be the file that was being read.
   */
  #everyFile(): LogFileEntry[] {
    const { series, others } = this.#folder;
    return [...new Set([...this.#newFiles(), ...series.flatMap(({ files }) => files), ...others])];
  }
}
