// This module records which rotated files exist, so that the follower can later tell new rotations from old. A landmark
// is the fingerprint of one old rotation. If the landmark of app.log.1 is later found at app.log.3, two rotations are
// new.

import { fileIdOf } from "../../system/same-file.js";
import { emptyFingerprint, type RotationHistory, type RotationLandmark } from "../log-position.js";
import { guessDirection, type SeriesDirection } from "./direction.js";
import type { LogFileEntry, LogFolderListing, RotationSeries } from "./log-folder-listing.js";

/** Returns the landmarks (remembered old rotations) that belong to one naming series, lowest number first. */
export function landmarksOf({ previous = [] }: RotationHistory, { style }: RotationSeries): RotationLandmark[] {
  return previous.filter((landmark) => landmark.style === style);
}

/**
 * Whether a landmark stands for a real rotated file, and is not a placeholder that only records that its series has had
 * rotations.
 */
export function isFile(landmark: RotationLandmark): boolean {
  return landmark.id !== "";
}

/**
 * Records the landmarks (fingerprints of old rotations) for `from`, a log file that is about to be read. `last` is the
 * history of the previous file. `read` is the series through which the search reached `from`, with the direction that
 * the search found.
 *
 * For app.log, beside app.log.1 to app.log.3, the landmarks are app.log.1 and app.log.3.
 */
export function historyOf(
  folder: LogFolderListing,
  from: LogFileEntry,
  last?: RotationHistory,
  read?: SeriesDirection,
): RotationHistory {
  const earlier = last?.previous ?? [];
  const previous = folder.series.flatMap((series) => {
    const landmarks = earlier.filter(({ style }) => style === series.style);
    // A version 2 checkpoint stored one landmark per series and assumed that lower numbers are newer. That direction is
    // only a guess, so it is not carried over.
    const isGuess = landmarks.length === 1 && isFile(landmarks[0]) && !landmarks[0].countsUp;
    const known = series === read?.series ? read : isGuess ? undefined : landmarks[0];
    return landmarksBefore(folder, from, known ? { series, countsUp: known.countsUp } : guessDirection(folder, series));
  });
  // A series whose rotated files have all been deleted keeps a placeholder landmark, until the log is seen to rotate
  // into another series.
  for (const { style, countsUp } of read ? [{ ...read.series, ...read }] : earlier) {
    if (previous.every((landmark) => landmark.style !== style))
      previous.push({ ...emptyFingerprint(""), style, countsUp, order: [0] });
  }
  return { previous, since: from === folder.live ? folder.mtime(from) : (last?.since ?? 0n) };
}

/**
 * Chooses the rotated files to remember as landmarks, among the files of one series that are older than `from`.
 *
 * If `from` is app.log.2 and the oldest file is app.log.5, the landmarks are app.log.3 and app.log.5. A dated series
 * needs only its latest file.
 */
function landmarksBefore(
  folder: LogFolderListing,
  from: LogFileEntry,
  { series, countsUp }: SeriesDirection,
): RotationLandmark[] {
  const { style, kind, files } = series;
  const at = files.indexOf(from);
  // A symlink's current target is remembered because it becomes a rotation once the link points to a newer file.
  if (kind === "target")
    return [{ ...emptyFingerprint(""), style, countsUp, order: (at < 0 ? folder.live : from).order }];
  const older = at < 0 ? files : countsUp ? files.slice(0, at) : files.slice(at + 1);
  // A copy of the live log does not count as an old rotation, because `copytruncate` may be about to truncate the log,
  // and the copy must then be read.
  const isOld = (entry: LogFileEntry): boolean => !folder.isCopyOfLive(entry) || folder.mayBeHeaderOnly(entry);
  const hasData = (entry: LogFileEntry): boolean => !folder.isEmpty(entry) && isOld(entry);
  const highest = older.findLast(hasData) ?? older.findLast(isOld);
  if (highest === undefined) return [];
  const ends = kind === "date" ? [highest] : [older.find(hasData) ?? older.find(isOld) ?? highest, highest];
  return ends.map((entry) => {
    const fingerprint =
      folder.withFile(entry, (file) => file.fingerprint()) ?? emptyFingerprint(fileIdOf(folder.stats(entry)));
    return { ...fingerprint, style, countsUp, order: entry.order };
  });
}
