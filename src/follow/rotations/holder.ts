// Finds the holder of a place: the file that has the bytes which were read up to it. Twins are files that hold it
// equally well, as all of a log's files do when only a header was read.

import { hasId } from "../../system/same-file.js";
import { firstLineOf, isVersion1, type Landmark, type Place, SAMPLE } from "../place.js";
import { type Entry, type Folder, select } from "./folder.js";
import { isFile, landmarksOf } from "./history.js";
import type { Newer } from "./newer.js";

export const LANDMARK_LOST =
  "an earlier rotation is gone or edited, and without it new rotations cannot be told from old";
export const AMBIGUOUS = "more than one file could be the next to read";

export class Holders {
  readonly #folder: Folder;
  readonly #place: Place;
  readonly #newer: Newer[];

  constructor(folder: Folder, place: Place, newer: Newer[]) {
    this.#folder = folder;
    this.#place = place;
    this.#newer = newer;
  }

  readonly holds = (entry: Entry): Promise<boolean> => this.#folder.holds(entry, this.#place);

  /**
   * The file that was being read, found by its inode: app.log.1 after `mv app.log app.log.1`. `undefined` if it is
   * still app.log.
   */
  async renamed(): Promise<Entry | undefined> {
    const isSame = (entry: Entry): boolean => hasId(this.#folder.stats(entry), this.#place.id);
    return isSame(this.#folder.live) ? undefined : (await select(this.#everyFile(), isSame, 1))[0];
  }

  /**
   * Whether the inode of `entry` misleads, because an earlier new rotation holds the place too and is no mere backup.
   *
   * We read only a header. `copytruncate` then copies app.log, and later app.log is renamed. Now app.log.1 has our
   * inode and that header, but the lines after our place are in app.log.2.
   */
  async isOvertaken(entry: Entry): Promise<boolean> {
    const folder = this.#folder;
    const before = this.#newer.flatMap(({ files }) => files.slice(0, Math.max(0, files.indexOf(entry))));
    const isOther = async (other: Entry): Promise<boolean> =>
      !folder.isEmpty(other) && !folder.isStartOf(other, entry) && (await this.holds(other));
    return (await select(before, isOther, 1)).length > 0;
  }

  /**
   * The holder, found by its bytes alone.
   *
   * If app.log and the new app.log.1 both begin with the header that we read, it is app.log.1: app.log only repeats it.
   */
  async byContent(): Promise<Entry | undefined> {
    const { live } = this.#folder;
    if (!(await this.holds(live))) return this.copy();
    return (
      (await this.#oldestCopy(this.#newer.filter(({ series, isOurs }) => isOurs || series.kind === "date"))) ?? live
    );
  }

  /**
   * A rotation that holds the place, such as app.log.1 after `copytruncate`, or app.log.1.gz after compression.
   *
   * Unrelated files may begin alike. So app.log.old counts only if a whole sample of several lines matches.
   */
  async copy(): Promise<Entry | undefined> {
    const { history } = this.#place;
    for (const newer of this.#newer) {
      const { series, isOurs, isLandmarkLost } = newer;
      if (!isOurs && series.kind !== "date" && landmarksOf(history, series).length === 0) continue;
      const oldest = await this.#oldestCopy([newer]);
      if (oldest !== undefined) return oldest;
      // Without landmarks an old rotation might match too, so a match counts only if it is the only one.
      const twins = isLandmarkLost || isVersion1(history) ? await select(series.files, this.#isCopy, 2) : [];
      if (twins.length === 1) return twins[0];
    }
    return this.#isLong() ? (await select(this.#everyFile(), this.#isCopy, 1))[0] : undefined;
  }

  /**
   * The reason for a warning, if `holder` was found by its bytes and may not be the file that was being read.
   *
   * We read only a header, and the landmark app.log.1 has been deleted. Then app.log may be our file, or a later one.
   */
  async doubtAbout(holder: Entry): Promise<string | undefined> {
    const folder = this.#folder;
    const isLandmarkLost = this.isLandmarkLost();
    if (isLandmarkLost && (await this.#mayBeHeader())) return LANDMARK_LOST;
    // With the landmarks intact, the oldest new rotation that fits is the right one. Any other choice may have a twin.
    const rivals = isLandmarkLost ? this.#everyFile() : holder === folder.live ? this.#newFiles() : [];
    const isTwin = async (entry: Entry): Promise<boolean> =>
      entry !== holder && (await this.holds(entry)) && (!folder.isStartOfLive(entry) || this.isOnlyHeader(entry));
    return (await select(rivals, isTwin, 1)).length > 0 ? AMBIGUOUS : undefined;
  }

  /**
   * Whether a landmark is gone, so that rotations may have come and gone unseen.
   *
   * It is true after `rm app.log.*`, if app.log.1 was there when we began to read app.log.
   */
  isLandmarkLost(except?: Newer): boolean {
    const folder = this.#folder;
    const { previous = [], since } = this.#place.history;
    // An empty landmark counts only if we read no more than a header, and the log has been written to since.
    const counts = (landmark: Landmark): boolean =>
      isFile(landmark) || (this.#isOneLine() && folder.written(folder.live) !== since);
    const isPurged = (landmark: Landmark): boolean =>
      folder.series.every(({ style }) => style !== landmark.style) && counts(landmark);
    return this.#newer.some((newer) => newer !== except && newer.isLandmarkLost) || previous.some(isPurged);
  }

  /**
   * Whether it has the log's first line and no other. It may then be a backup, or the rotation of a log that had no
   * rows.
   */
  isOnlyHeader(entry: Entry): boolean {
    const firstLine = this.#folder.peek(entry, (file) => firstLineOf(file.head()));
    return firstLine === this.#place.firstLine && this.#folder.mayBeHeaderOnly(entry);
  }

  /**
   * Whether enough was read to recognise a file by. One line is never enough, since a header may fill the whole sample.
   */
  #isLong(): boolean {
    return this.#place.offset >= SAMPLE && !this.#isOneLine();
  }

  #isOneLine(): boolean {
    const { offset, head, firstLine } = this.#place;
    return offset === 0 || firstLine === head.slice(0, 8);
  }

  /**
   * Whether the bytes that were read may be a header that each file has. Not if app.log or an old rotation begins
   * otherwise.
   */
  async #mayBeHeader(): Promise<boolean> {
    const others = [this.#folder.live, ...this.#newer.flatMap(({ older, isOurs }) => (isOurs && older) || [])];
    const differs = async (entry: Entry): Promise<boolean> =>
      this.#folder.size(entry) > 0 && !(await this.holds(entry));
    return !this.#isLong() && (await select(others, differs, 1)).length === 0;
  }

  readonly #isCopy = async (entry: Entry): Promise<boolean> =>
    (await this.holds(entry)) && !this.#folder.isStartOfLive(entry);

  async #oldestCopy(among: Newer[]): Promise<Entry | undefined> {
    const files = among.flatMap(({ files }) => this.#folder.withoutBackups(files));
    return (await select(files, this.holds, 1))[0];
  }

  #newFiles(): Entry[] {
    return this.#newer.flatMap(({ files }) => files);
  }

  /** Every file but the live one, with the likeliest holders first. */
  #everyFile(): Entry[] {
    const { series, others } = this.#folder;
    return [...new Set([...this.#newFiles(), ...series.flatMap(({ files }) => files), ...others])];
  }
}
