// Which file holds a place (has the bytes that were read up to it), and whether that is certain. Twins are files that
// hold it equally well, as all do when only a header was read.

import { hasId } from "../../system/same-file.js";
import { firstLineOf, isVersion1, type Landmark, type Place, SAMPLE } from "../place.js";
import { type Entry, type Folder, select } from "./folder.js";
import { isFile, landmarksOf } from "./history.js";
import type { Newer } from "./newer.js";

export const LANDMARK_LOST =
  "an earlier rotation is gone or edited, and without it new rotations cannot be told from old";
export const TWINS = "more than one file could be the next to read";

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

  /** The very file that was being read, if it has another name now. */
  async renamed(): Promise<Entry | undefined> {
    const isSame = (entry: Entry): boolean => hasId(this.#folder.stats(entry), this.#place.id);
    return isSame(this.#folder.live) ? undefined : (await select(this.#everyFile(), isSame, 1))[0];
  }

  /**
   * Whether a new rotation before `entry` holds the place too, and is no mere backup of it. Then the inode of `entry`
   * misleads: it was emptied by `copytruncate` before it was renamed, or its number was reused.
   */
  async isOvertaken(entry: Entry): Promise<boolean> {
    const folder = this.#folder;
    const before = this.#newer.flatMap(({ files }) => files.slice(0, Math.max(0, files.indexOf(entry))));
    const isOther = async (other: Entry): Promise<boolean> =>
      !folder.isEmpty(other) && !folder.isStartOf(other, entry) && (await this.holds(other));
    return (await select(before, isOther, 1)).length > 0;
  }

  /** The file with the place's bytes. A new rotation is preferred to the live file, which may just repeat the header. */
  async byContent(): Promise<Entry | undefined> {
    const { live } = this.#folder;
    if (!(await this.holds(live))) return this.copy();
    return (
      (await this.#oldestCopy(this.#newer.filter(({ series, isOurs }) => isOurs || series.kind === "date"))) ?? live
    );
  }

  /** A file other than the live one that holds the place. Unrelated files may begin alike, so a short match needs more. */
  async copy(): Promise<Entry | undefined> {
    const { history } = this.#place;
    for (const newer of this.#newer) {
      const { series, isOurs, isLandmarkLost } = newer;
      if (!isOurs && series.kind !== "date" && landmarksOf(history, series).length === 0) continue;
      const oldest = await this.#oldestCopy([newer]);
      if (oldest !== undefined) return oldest;
      // Where the new rotations cannot be told from the old, it must be the only one that matches.
      const twins = isLandmarkLost || isVersion1(history) ? await select(series.files, this.#isCopy, 2) : [];
      if (twins.length === 1) return twins[0];
    }
    return this.#isLong() ? (await select(this.#everyFile(), this.#isCopy, 1))[0] : undefined;
  }

  /** Why `holder`, which was found by its bytes alone, may not be the file that was being read. */
  async doubtAbout(holder: Entry): Promise<string | undefined> {
    const folder = this.#folder;
    const isLandmarkLost = this.isLandmarkLost();
    if (isLandmarkLost && (await this.#mayBeHeader())) return LANDMARK_LOST;
    // With the landmarks intact, the oldest new rotation that fits is the right one. Any other choice may have a twin.
    const rivals = isLandmarkLost ? this.#everyFile() : holder === folder.live ? this.#newFiles() : [];
    const isTwin = async (entry: Entry): Promise<boolean> =>
      entry !== holder && (await this.holds(entry)) && (!folder.isStartOfLive(entry) || this.isOnlyHeader(entry));
    return (await select(rivals, isTwin, 1)).length > 0 ? TWINS : undefined;
  }

  /** Whether rotations may have come and gone since the place was reached, and left no trace. */
  isLandmarkLost(except?: Newer): boolean {
    const folder = this.#folder;
    const { previous = [], since } = this.#place.history;
    // Once all rotations are deleted, a log with only a header may have been rotated at any later write, unseen.
    const counts = (landmark: Landmark): boolean =>
      isFile(landmark) || (this.#isOneLine() && folder.written(folder.live) !== since);
    const isPurged = (landmark: Landmark): boolean =>
      folder.series.every(({ style }) => style !== landmark.style) && counts(landmark);
    return this.#newer.some((newer) => newer !== except && newer.isLandmarkLost) || previous.some(isPurged);
  }

  /** A file with only the log's header may be a backup, or what `copytruncate` made of a log that had no rows. */
  isOnlyHeader(entry: Entry): boolean {
    const firstLine = this.#folder.peek(entry, (file) => firstLineOf(file.head()));
    return firstLine === this.#place.firstLine && this.#folder.mayBeHeaderOnly(entry);
  }

  /** Whether the bytes before the place are enough to know a file by. One line never is: a header may fill the sample. */
  #isLong(): boolean {
    return this.#place.offset >= SAMPLE && !this.#isOneLine();
  }

  #isOneLine(): boolean {
    const { offset, head, firstLine } = this.#place;
    return offset === 0 || firstLine === head.slice(0, 8);
  }

  /** Whether the bytes that were read may be a header. They are not, if another file of the log begins differently. */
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

  /** The likeliest first. */
  #everyFile(): Entry[] {
    const { series, others } = this.#folder;
    return [...new Set([...this.#newFiles(), ...series.flatMap(({ files }) => files), ...others])];
  }
}
