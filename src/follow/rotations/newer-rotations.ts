// This module works out which rotated files were created after a log position was saved. It compares the folder with
// the position's landmarks, which are fingerprints of the rotations that existed at that time.

import { hasFileId } from "../../system/same-file.js";
import {
  isVersion1,
  type LogPosition,
  type RotationHistory,
  type RotationLandmark,
  SAMPLE_BYTES,
} from "../log-position.js";
import { guessDirection, isMissingAfter, rotationsAfter, type SeriesDirection, seemsToCountUp } from "./direction.js";
import { isFile, landmarksOf } from "./history.js";
import { filterAsync, type LogFileEntry, type LogFolderListing, type RotationSeries } from "./log-folder-listing.js";
import { compareOrders, MAX_NUMBER_GAP } from "./names.js";

/** The rotated files of one naming series that were created after a log position was saved. */
export interface NewerRotations extends SeriesDirection {
  /** The rotated files that are known to be newer than the saved log position, oldest first. */
  readonly files: LogFileEntry[];
  /**
   * Whether the files of this series certainly belong to the followed log. app-2.log might instead be the log of a
   * second process.
   */
  readonly isOurs: boolean;
  /**
   * Whether the list of new rotations may be incomplete, because the landmark (the remembered old rotation) has been
   * deleted or edited, or a number is missing after it.
   */
  readonly isLandmarkLost: boolean;
  /** A rotated file that is known to be older than the saved log position, under its current name. */
  readonly older?: LogFileEntry | undefined;
}

const numberOf = ({ order }: LogFileEntry | RotationLandmark): number => order[0];

/**
 * Returns the rotated files of `series` that were created after `logPosition` was saved.
 *
 * If the file that was app.log.1 at that time is now app.log.3, the result is app.log.2 and app.log.1, in that order.
 */
export async function newerIn(
  folder: LogFolderListing,
  series: RotationSeries,
  logPosition: LogPosition,
): Promise<NewerRotations> {
  const newer = await byLandmarks(folder, series, logPosition);
  if (isVersion1(logPosition.history)) return newer;
  const files = newer.files.filter((entry) => !folder.isOlderThan(entry, logPosition.history.since));
  // A compressed file shows that a series is ours: app-2.log may be another live log, but app-2.log.gz is a rotation.
  return { ...newer, files, isOurs: newer.isOurs || files.some(({ isCompressed }) => isCompressed) };
}

function byLandmarks(
  folder: LogFolderListing,
  series: RotationSeries,
  logPosition: LogPosition,
): NewerRotations | Promise<NewerRotations> {
  const { kind, files } = series;
  if (isVersion1(logPosition.history)) return byTime(folder, series, logPosition.history);
  const all = landmarksOf(logPosition.history, series);
  if (kind === "target") return byTarget(series, all[0]);
  // A remembered file whose number is far above those of the current rotations was really another log, such as
  // app.log.8081, so it is ignored.
  const landmarks = all.filter(
    (landmark) => kind === "date" || numberOf(landmark) <= numberOf(files[files.length - 1]) + MAX_NUMBER_GAP,
  );
  if (!landmarks.some(isFile)) return withoutLandmarks(folder, series, logPosition, landmarks[0]);
  if (kind === "date") return byDate(series, landmarks[0]);
  // If even the lowest-numbered file is far above the remembered rotations, this log's rotations have all been deleted.
  // The remaining files are other logs, such as app.log.8081.
  if (numberOf(files[0]) <= numberOf(landmarks[landmarks.length - 1]) + MAX_NUMBER_GAP)
    return byNumber(folder, series, logPosition, landmarks);
  return { series, countsUp: landmarks[0].countsUp, files: [], isOurs: false, isLandmarkLost: true };
}

/**
 * Finds the newer files of a log that is a symlink. `landmark` is the link's target when the position was saved.
 *
 * If app.log pointed to app.7.log and now points to app.9.log, the files are app.7.log and app.8.log.
 */
function byTarget(series: RotationSeries, landmark: RotationLandmark | undefined): NewerRotations {
  const files = landmark ? series.files.filter(({ order }) => compareOrders(order, landmark.order) >= 0) : [];
  const isLandmarkLost =
    landmark !== undefined && files.length > 0 && compareOrders(files[0].order, landmark.order) > 0;
  return { series, countsUp: true, files, isOurs: true, isLandmarkLost };
}

/**
 * Finds the newer rotations in a dated series. A dated file is never renamed, so `landmark`, the remembered old
 * rotation, is found by name even if it has been edited.
 *
 * If the landmark is app.log-20261220, then app.log-20261221 is newer.
 */
function byDate(series: RotationSeries, landmark: RotationLandmark): NewerRotations {
  const older = series.files.find(({ order }) => compareOrders(order, landmark.order) === 0);
  const direction = { series, countsUp: true };
  return {
    ...direction,
    files: rotationsAfter(direction, landmark.order),
    isOurs: series.isUsual,
    isLandmarkLost: !older,
    older,
  };
}

/**
 * Finds the newer rotations in a numbered series. Numbered files may be renamed, so `landmarks`, the remembered lowest
 * and highest old rotations, are found by content. All the old files lie between those two.
 *
 * Suppose that the landmarks were app.log.1 and app.log.2. If they are now app.log.3 and app.log.4, the numbers count
 * down, and app.log.2 and app.log.1 are newer. If they have kept their names and app.log.3 has appeared, the numbers
 * count up.
 */
async function byNumber(
  folder: LogFolderListing,
  series: RotationSeries,
  logPosition: LogPosition,
  landmarks: RotationLandmark[],
): Promise<NewerRotations> {
  const [{ countsUp: wasUp }, { files, isUsual }] = [landmarks[0], series];
  const [newest, oldest] = wasUp ? landmarks.toReversed() : landmarks;
  const found = await locate(folder, series, newest, logPosition);
  const older = found ?? (oldest && (await locate(folder, series, oldest, logPosition)));
  const shift = older === undefined ? 0 : numberOf(older) - numberOf(found ? newest : oldest);
  const [low, high] = [landmarks[0], landmarks[landmarks.length - 1]].map((landmark) => numberOf(landmark) + shift);
  const lowest = numberOf(files[0]);
  const hasLostBottom = !older && lowest > low && (wasUp !== false || seemsToCountUp(folder, series) !== false);
  // A version 2 checkpoint remembered only the lowest-numbered rotation, assuming that it was the newest. If higher
  // numbers may be newer, that one file cannot tell new rotations from old.
  if (!oldest && !wasUp && shift <= 0) {
    const countsUp = shift < 0 || hasLostBottom || guessDirection(folder, series).countsUp;
    if (countsUp !== false) return { series, countsUp, files: [], isOurs: isUsual, isLandmarkLost: true, older };
  }

  // If no rotated file has been renumbered, higher numbers are taken to be newer when a higher number has appeared or
  // the lowest has been deleted.
  const hasGrown = older && oldest && files.some((entry) => numberOf(entry) > high && !folder.isEmpty(entry));
  const direction = { series, countsUp: shift !== 0 ? shift < 0 : hasGrown || hasLostBottom || wasUp };
  const { countsUp } = direction;
  const from = [countsUp ? high : low];
  return {
    ...direction,
    files: rotationsAfter(direction, from),
    isOurs: shift !== 0 || (isUsual && (countsUp ? wasUp === true : lowest <= 1)),
    isLandmarkLost: found === undefined || ((countsUp === true || shift > 0) && isMissingAfter(direction, from)),
    older,
  };
}

/**
 * Finds the newer rotations in a series that had no files when the position was saved, so that all of its files are
 * newer. `placeholder` is given if the series had files at some earlier time.
 *
 * If app.log was alone, and now has app.log.1 and app.log.2 beside it, both are newer.
 */
function withoutLandmarks(
  folder: LogFolderListing,
  series: RotationSeries,
  { id, history }: LogPosition,
  placeholder: RotationLandmark | undefined,
): NewerRotations {
  const { countsUp } = placeholder ?? guessDirection(folder, series);
  const direction = { series, countsUp };
  // No rotation tool starts numbering as high as app.log.8081, so such a file is not a rotation of this log.
  if (series.kind === "number" && numberOf(series.files[0]) > MAX_NUMBER_GAP && placeholder === undefined)
    return { ...direction, files: [], isOurs: false, isLandmarkLost: false };
  const files = rotationsAfter(direction, [countsUp ? -1 : Infinity]);
  const isFromStart = series.kind === "date" || numberOf(series.files[0]) <= 1;
  // After rotation by renaming, the oldest rotated file must have the log's former inode, unless it is compressed. A
  // different inode means that the first rotation has been deleted.
  const isLog = (entry: LogFileEntry): boolean => hasFileId(folder.stats(entry), id);
  const isFirstGone =
    history.previous?.length === 0 &&
    id !== "" &&
    !isLog(folder.live) &&
    files[0]?.isCompressed === false &&
    !isLog(files[0]);
  const isLandmarkLost =
    placeholder !== undefined || countsUp === undefined || (countsUp && !isFromStart) || isFirstGone;
  return { ...direction, files, isOurs: series.isUsual && (isFromStart || countsUp === true), isLandmarkLost };
}

/**
 * Finds a landmark (a remembered old rotation) under its current name: by its inode, or else as the only file with the
 * same content.
 *
 * The landmark app.log.1 may now be app.log.2, with the same inode, or app.log.2.gz, with the same content.
 */
async function locate(
  folder: LogFolderListing,
  { files }: RotationSeries,
  landmark: RotationLandmark,
  logPosition: LogPosition,
): Promise<LogFileEntry | undefined> {
  const matches = (entry: LogFileEntry): unknown => landmark.offset === 0 || folder.matches(entry, landmark);
  const [same] = await filterAsync(files, (entry) => hasFileId(folder.stats(entry), landmark.id) && matches(entry), 1);
  // A remembered rotation that contains only the log's header cannot be found by content, because every later rotation
  // of an idle log looks the same.
  const isHeader =
    landmark.head === logPosition.head || (logPosition.offset > 0 && landmark.head.startsWith(logPosition.firstLine));
  if (same !== undefined || landmark.offset === 0 || isHeader) return same;
  const isAsLong = (entry: LogFileEntry): boolean =>
    folder.withFile(entry, (file) => file.head().length) === Math.min(landmark.offset, SAMPLE_BYTES);
  const alike = await filterAsync(files, (entry) => isAsLong(entry) && matches(entry), 2);
  return alike.length === 1 ? alike[0] : undefined;
}

/**
 * Finds the newer rotations by file times, for a version 1 checkpoint. That format remembered no old rotations, and
 * supported only the conventional names.
 *
 * app.log.1 is newer if it was created after the newest rotation that existed when the checkpoint was taken.
 */
function byTime(
  folder: LogFolderListing,
  series: RotationSeries,
  { since, earlierWrite }: RotationHistory,
): NewerRotations {
  const isNewer = (entry: LogFileEntry): boolean => {
    const { birthtimeNs: made = 0n, ctimeNs: changed, mtimeNs: mtime = 0n } = folder.stats(entry) ?? {};
    if (entry.isCompressed) return earlierWrite !== undefined && mtime > earlierWrite;
    return (made > 0n && made !== changed && made < mtime ? made : mtime) > since;
  };
  const countsUp = series.kind !== "number";
  const isOurs = series.isUsual && (countsUp || numberOf(series.files[0]) <= 1);
  const files = isOurs ? (countsUp ? series.files : series.files.toReversed()).filter(isNewer) : [];
  const older = series.files.find((entry) => !entry.isCompressed && !isNewer(entry));
  return { series, countsUp, files, isOurs, isLandmarkLost: false, older };
}

/**
 * Returns the numbering direction of a series, given that `lastRead` is the file that was being read.
 *
 * If that file is now app.log.2, and an older rotation is now app.log.3, lower numbers are newer.
 */
export function directionFrom(
  folder: LogFolderListing,
  newer: NewerRotations,
  lastRead: LogFileEntry,
  history: RotationHistory,
): SeriesDirection {
  const { series, older } = newer;
  if (series.kind !== "number") return newer;
  if (older !== undefined && older !== lastRead) return { series, countsUp: numberOf(older) < numberOf(lastRead) };
  // A log's very first rotation is the oldest file of its series, whether it has the lowest number or the highest.
  const isFirst = isVersion1(history) ? history.since === 0n : !landmarksOf(history, series).some(isFile);
  if (isFirst && series.files.length > 1 && lastRead === series.files.at(-1)) return { series, countsUp: false };
  return isFirst && lastRead === series.files[0] && seemsToCountUp(folder, series) ? { series, countsUp: true } : newer;
}

/**
 * Returns all files of a series if their mtimes show that they are newer than `logPosition`, and otherwise none. This
 * is the fallback for when neither a remembered old rotation nor the file that was being read can be found.
 *
 * If app.log.2 was written after the position was saved, and app.log.1 after that, both are newer. Times that ascend
 * from app.log.1 upward prove nothing, since `sed -i app.log.*` leaves such times too.
 */
export async function allIfNewer(
  folder: LogFolderListing,
  direction: SeriesDirection | undefined,
  logPosition: LogPosition,
): Promise<LogFileEntry[]> {
  const { since } = logPosition.history;
  const files = direction?.countsUp === false ? direction.series.files.toReversed() : [];
  const areNewer = since > 0n && folder.isWrittenInOrder(files) && folder.mtime(files[0]) > since;
  return areNewer && (await filterAsync(files, (entry) => folder.matches(entry, logPosition), 1)).length === 0
    ? files
    : [];
}
