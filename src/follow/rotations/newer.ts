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

export async function newerIn(folder: Folder, series: Series, place: Place): Promise<Newer> {
  const newer = await byLandmarks(folder, series, place);
  if (isVersion1(place.history)) return newer;
  const files = newer.files.filter((entry) => !folder.isOlderThan(entry, place.history.since));
  // A compressed file is nobody's live log.
  return { ...newer, files, isOurs: newer.isOurs || files.some(({ isCompressed }) => isCompressed) };
}

function byLandmarks(folder: Folder, series: Series, place: Place): Newer | Promise<Newer> {
  const { kind, files } = series;
  if (isVersion1(place.history)) return byTime(folder, series, place.history);
  const all = landmarksOf(place.history, series);
  if (kind === "target") return byTarget(series, all[0]);
  // A landmark far above the numbers was a stranger, such as app.log.8081.
  const landmarks = all.filter(
    (landmark) => kind === "date" || numberOf(landmark) <= numberOf(files[files.length - 1]) + FARTHEST,
  );
  if (!landmarks.some(isFile)) return withoutLandmarks(folder, series, place, landmarks[0]);
  if (kind === "date") return byDate(series, landmarks[0]);
  // Files far above the landmarks are strangers too, which are all that is left after a purge.
  if (numberOf(files[0]) <= numberOf(landmarks[landmarks.length - 1]) + FARTHEST)
    return byNumber(folder, series, place, landmarks);
  return { series, countsUp: landmarks[0].countsUp, files: [], isOurs: false, isLandmarkLost: true };
}

/** For a log that is a symlink, such as to app.7.log. Its landmark is the file that it led to when that was being read. */
function byTarget(series: Series, landmark: Landmark | undefined): Newer {
  const files = landmark ? series.files.filter(({ order }) => compareOrders(order, landmark.order) >= 0) : [];
  const isLandmarkLost =
    landmark !== undefined && files.length > 0 && compareOrders(files[0].order, landmark.order) > 0;
  return { series, countsUp: true, files, isOurs: true, isLandmarkLost };
}

/** A dated rotation keeps its name, so an edit of the landmark does no harm. */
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

/** Numbers may shift. The old rotations are those from the lowest landmark to the highest, wherever these are now. */
async function byNumber(folder: Folder, series: Series, place: Place, landmarks: Landmark[]): Promise<Newer> {
  const [{ countsUp: wasUp }, { files, isUsual }] = [landmarks[0], series];
  const [newest, oldest] = wasUp ? landmarks.toReversed() : landmarks;
  const found = await locate(folder, series, newest, place);
  const older = found ?? (oldest && (await locate(folder, series, oldest, place)));
  const shift = older === undefined ? 0 : numberOf(older) - numberOf(found ? newest : oldest);
  const [low, high] = [landmarks[0], landmarks[landmarks.length - 1]].map((landmark) => numberOf(landmark) + shift);
  const lowest = numberOf(files[0]);
  const hasLostBottom = !older && lowest > low && (wasUp !== false || seemsToCountUp(folder, series) !== false);
  // Version 2 assumed that the lowest number was the newest. If the numbers may count up, its one landmark is of no use.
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

/** A series that was empty when the place was reached, so all of it is new. `trace` is set if it had files earlier. */
function withoutLandmarks(folder: Folder, series: Series, { id, history }: Place, trace: Landmark | undefined): Newer {
  const { countsUp } = trace ?? guessDirection(folder, series);
  const direction = { series, countsUp };
  // No rotator begins at app.log.8081.
  if (series.kind === "number" && numberOf(series.files[0]) > FARTHEST && trace === undefined)
    return { ...direction, files: [], isOurs: false, isLandmarkLost: false };
  const files = after(direction, [countsUp ? -1 : Infinity]);
  const isFromStart = series.kind === "date" || numberOf(series.files[0]) <= 1;
  // If the log was renamed, the first rotation is that very file, until it is compressed.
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

/** The file that was remembered as `landmark`: the same inode, or else the only file with its bytes. */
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

/** A checkpoint of version 1 has no landmarks. It knew the usual names, and told their age by when they were made. */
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

/** The way in which a series runs, now that `holder` is known to hold the place. */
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
 * A series that has lost both its landmarks and the place is all new, if it was all written since, from the highest number
 * down. The other way round proves nothing, since `sed -i app.log.*` leaves the same times.
 */
export async function allIfNewer(folder: Folder, direction: Direction | undefined, place: Place): Promise<Entry[]> {
  const { since } = place.history;
  const files = direction?.countsUp === false ? direction.series.files.toReversed() : [];
  const areNewer = since > 0n && folder.isWrittenInOrder(files) && folder.written(files[0]) > since;
  return areNewer && (await select(files, (entry) => folder.holds(entry, place), 1)).length === 0 ? files : [];
}
