// Which rotations of a series were made after a place was reached.

import { hasId } from "../../system/same-file.js";
import { type History, isVersion1, type Landmark, type Place, SAMPLE } from "../place.js";
import { after, type Direction, guessDirection, isMissingAfter, seemsToCountUp } from "./direction.js";
import { type Entry, type Folder, type Series, select } from "./folder.js";
import { isFile, landmarksOf } from "./history.js";
import { compareOrders, FARTHEST } from "./names.js";

export interface Newer extends Direction {
  /** The rotations that are known to be newer, oldest first. */
  readonly files: Entry[];
  /** Whether the names are surely this log's. app-2.log may as well be the log of a second process. */
  readonly isOurs: boolean;
  /** Set if `files` may not be all that came since: the landmark is gone or edited, or a number is missing after it. */
  readonly isLandmarkLost: boolean;
  /** A rotation that is known to be older, under the name that it has now. */
  readonly older?: Entry | undefined;
}

const numberOf = ({ order }: Entry | Landmark): number => order[0];

/**
 * The rotations of `series` that were made after `place` was reached.
 *
 * app.log.1 was the landmark, and is now app.log.3. Then app.log.2 and app.log.1 are newer, in that order.
 */
export async function newerIn(folder: Folder, series: Series, place: Place): Promise<Newer> {
  const newer = await byLandmarks(folder, series, place);
  if (isVersion1(place.history)) return newer;
  const files = newer.files.filter((entry) => !folder.isOlderThan(entry, place.history.since));
  // app-2.log may be another program's live log, but app-2.log.gz must be a rotation.
  return { ...newer, files, isOurs: newer.isOurs || files.some(({ isCompressed }) => isCompressed) };
}

function byLandmarks(folder: Folder, series: Series, place: Place): Newer | Promise<Newer> {
  const { kind, files } = series;
  if (isVersion1(place.history)) return byTime(folder, series, place.history);
  const all = landmarksOf(place.history, series);
  if (kind === "target") return byTarget(series, all[0]);
  // A landmark whose number is far above those of today's files was another log, such as app.log.8081. It is ignored.
  const landmarks = all.filter(
    (landmark) => kind === "date" || numberOf(landmark) <= numberOf(files[files.length - 1]) + FARTHEST,
  );
  if (!landmarks.some(isFile)) return withoutLandmarks(folder, series, place, landmarks[0]);
  if (kind === "date") return byDate(series, landmarks[0]);
  // If even the lowest file is far above the landmarks, our rotations have all been deleted. What is left is another
  // log, such as app.log.8081.
  if (numberOf(files[0]) <= numberOf(landmarks[landmarks.length - 1]) + FARTHEST)
    return byNumber(folder, series, place, landmarks);
  return { series, countsUp: landmarks[0].countsUp, files: [], isOurs: false, isLandmarkLost: true };
}

/**
 * For a log that is a symlink. The landmark is the file that it led to when the place was reached.
 *
 * If app.log led to app.7.log and now leads to app.9.log, the files are app.7.log and app.8.log.
 */
function byTarget(series: Series, landmark: Landmark | undefined): Newer {
  const files = landmark ? series.files.filter(({ order }) => compareOrders(order, landmark.order) >= 0) : [];
  const isLandmarkLost =
    landmark !== undefined && files.length > 0 && compareOrders(files[0].order, landmark.order) > 0;
  return { series, countsUp: true, files, isOurs: true, isLandmarkLost };
}

/**
 * A dated rotation keeps its name, so the landmark is found by name, even if it has been edited.
 *
 * With the landmark app.log-20261220, app.log-20261221 is newer.
 */
function byDate(series: Series, landmark: Landmark): Newer {
  const older = series.files.find(({ order }) => compareOrders(order, landmark.order) === 0);
  const direction = { series, countsUp: true };
  return {
    ...direction,
    files: after(direction, landmark.order),
    isOurs: series.isUsual,
    isLandmarkLost: !older,
    older,
  };
}

/**
 * A numbered rotation may be renamed, so the landmarks are found by content. The old files lie between them.
 *
 * Say that they were app.log.1 and app.log.2. If they are now app.log.3 and app.log.4, the numbers count down, and
 * app.log.2 and app.log.1 are newer. If they have kept their names and app.log.3 has come, the numbers count up.
 */
async function byNumber(folder: Folder, series: Series, place: Place, landmarks: Landmark[]): Promise<Newer> {
  const [{ countsUp: wasUp }, { files, isUsual }] = [landmarks[0], series];
  const [newest, oldest] = wasUp ? landmarks.toReversed() : landmarks;
  const found = await locate(folder, series, newest, place);
  const older = found ?? (oldest && (await locate(folder, series, oldest, place)));
  const shift = older === undefined ? 0 : numberOf(older) - numberOf(found ? newest : oldest);
  const [low, high] = [landmarks[0], landmarks[landmarks.length - 1]].map((landmark) => numberOf(landmark) + shift);
  const lowest = numberOf(files[0]);
  const hasLostBottom = !older && lowest > low && (wasUp !== false || seemsToCountUp(folder, series) !== false);
  // Version 2 assumed that the lowest number was the newest. If the numbers may count up, its one landmark is of no
  // use.
  if (!oldest && !wasUp && shift <= 0) {
    const countsUp = shift < 0 || hasLostBottom || guessDirection(folder, series).countsUp;
    if (countsUp !== false) return { series, countsUp, files: [], isOurs: isUsual, isLandmarkLost: true, older };
  }

  // If no file has changed its number, the series counts up when a higher number has come or the lowest has gone.
  const hasGrown = older && oldest && files.some((entry) => numberOf(entry) > high && !folder.isEmpty(entry));
  const direction = { series, countsUp: shift !== 0 ? shift < 0 : hasGrown || hasLostBottom || wasUp };
  const { countsUp } = direction;
  const from = [countsUp ? high : low];
  return {
    ...direction,
    files: after(direction, from),
    isOurs: shift !== 0 || (isUsual && (countsUp ? wasUp === true : lowest <= 1)),
    isLandmarkLost: found === undefined || ((countsUp === true || shift > 0) && isMissingAfter(direction, from)),
    older,
  };
}

/**
 * For a series that had no files when the place was reached, so that all of it is newer. `trace` is its empty landmark,
 * if it had files at some earlier time.
 *
 * If app.log was alone, and now has app.log.1 and app.log.2 beside it, both are newer.
 */
function withoutLandmarks(folder: Folder, series: Series, { id, history }: Place, trace: Landmark | undefined): Newer {
  const { countsUp } = trace ?? guessDirection(folder, series);
  const direction = { series, countsUp };
  // No rotator begins at app.log.8081.
  if (series.kind === "number" && numberOf(series.files[0]) > FARTHEST && trace === undefined)
    return { ...direction, files: [], isOurs: false, isLandmarkLost: false };
  const files = after(direction, [countsUp ? -1 : Infinity]);
  const isFromStart = series.kind === "date" || numberOf(series.files[0]) <= 1;
  // After a rename, the oldest rotation must have the log's old inode, unless it is compressed. If not, it has been
  // deleted.
  const isLog = (entry: Entry): boolean => hasId(folder.stats(entry), id);
  const isFirstGone =
    history.previous?.length === 0 &&
    id !== "" &&
    !isLog(folder.live) &&
    files[0]?.isCompressed === false &&
    !isLog(files[0]);
  const isLandmarkLost = trace !== undefined || countsUp === undefined || (countsUp && !isFromStart) || isFirstGone;
  return { ...direction, files, isOurs: series.isUsual && (isFromStart || countsUp === true), isLandmarkLost };
}

/**
 * Finds a landmark under the name that it has now: by its inode, or else as the only file with its bytes.
 *
 * The landmark app.log.1 may now be app.log.2, with the same inode, or app.log.2.gz, with the same bytes.
 */
async function locate(folder: Folder, { files }: Series, landmark: Landmark, place: Place): Promise<Entry | undefined> {
  const holds = (entry: Entry): unknown => landmark.offset === 0 || folder.holds(entry, landmark);
  const [same] = await select(files, (entry) => hasId(folder.stats(entry), landmark.id) && holds(entry), 1);
  // A landmark that has only the log's header looks like any later rotation of a quiet log.
  const isHeader = landmark.head === place.head || (place.offset > 0 && landmark.head.startsWith(place.firstLine));
  if (same !== undefined || landmark.offset === 0 || isHeader) return same;
  const isAsLong = (entry: Entry): boolean =>
    folder.peek(entry, (file) => file.head().length) === Math.min(landmark.offset, SAMPLE);
  const alike = await select(files, (entry) => isAsLong(entry) && holds(entry), 2);
  return alike.length === 1 ? alike[0] : undefined;
}

/**
 * For a checkpoint of version 1, which has no landmarks. It knew only the usual names, and went by file times.
 *
 * app.log.1 is newer if it was made after the newest rotation that the checkpoint saw.
 */
function byTime(folder: Folder, series: Series, { since, earlierWrite }: History): Newer {
  const isNewer = (entry: Entry): boolean => {
    const { birthtimeNs: made = 0n, ctimeNs: changed, mtimeNs: written = 0n } = folder.stats(entry) ?? {};
    if (entry.isCompressed) return earlierWrite !== undefined && written > earlierWrite;
    return (made > 0n && made !== changed && made < written ? made : written) > since;
  };
  const countsUp = series.kind !== "number";
  const isOurs = series.isUsual && (countsUp || numberOf(series.files[0]) <= 1);
  const files = isOurs ? (countsUp ? series.files : series.files.toReversed()).filter(isNewer) : [];
  const older = series.files.find((entry) => !entry.isCompressed && !isNewer(entry));
  return { series, countsUp, files, isOurs, isLandmarkLost: false, older };
}

/**
 * The direction of a series, now that `holder` is known to be the file that was being read.
 *
 * If that is app.log.2, and an older rotation is now app.log.3, the numbers count down.
 */
export function directionFrom(folder: Folder, newer: Newer, holder: Entry, history: History): Direction {
  const { series, older } = newer;
  if (series.kind !== "number") return newer;
  if (older !== undefined && older !== holder) return { series, countsUp: numberOf(older) < numberOf(holder) };
  // The first rotation of all is the oldest, at whichever end it is.
  const isFirst = isVersion1(history) ? history.since === 0n : !landmarksOf(history, series).some(isFile);
  if (isFirst && series.files.length > 1 && holder === series.files.at(-1)) return { series, countsUp: false };
  return isFirst && holder === series.files[0] && seemsToCountUp(folder, series) ? { series, countsUp: true } : newer;
}

/**
 * For a series in which neither a landmark nor the place is found: all of its files, if their times show them to be
 * newer.
 *
 * If app.log.2 was written after the place was reached, and app.log.1 after that, both are newer. Rising times from
 * app.log.1 up prove nothing, since `sed -i app.log.*` leaves those too.
 */
export async function allIfNewer(folder: Folder, direction: Direction | undefined, place: Place): Promise<Entry[]> {
  const { since } = place.history;
  const files = direction?.countsUp === false ? direction.series.files.toReversed() : [];
  const areNewer = since > 0n && folder.isWrittenInOrder(files) && folder.written(files[0]) > since;
  return areNewer && (await select(files, (entry) => folder.holds(entry, place), 1)).length === 0 ? files : [];
}
