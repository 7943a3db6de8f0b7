// What the follower remembers of a folder, so that it can later tell the new rotations from the old. A landmark is the
// fingerprint of one old rotation. If the landmark of app.log.1 is later found at app.log.3, two rotations are new.

import { idOf } from "../../system/same-file.js";
import { emptyFile, type History, type Landmark } from "../place.js";
import { type Direction, guessDirection } from "./direction.js";
import type { Entry, Folder, Series } from "./folder.js";

/** The landmarks of one series, lowest name first. */
export function landmarksOf({ previous = [] }: History, { style }: Series): Landmark[] {
  return previous.filter((landmark) => landmark.style === style);
}

/** False for a landmark that only records that its series has had rotations. */
export function isFile(landmark: Landmark): boolean {
  return landmark.id !== "";
}

/**
 * Takes the landmarks for `from`, a file that is about to be read. `last` is the history of the file before it. `read`
 * is the series that the search went through to reach `from`, with the direction that it found.
 *
 * For app.log, beside app.log.1 to app.log.3, the landmarks are app.log.1 and app.log.3.
 */
export function historyOf(folder: Folder, from: Entry, last?: History, read?: Direction): History {
  const earlier = last?.previous ?? [];
  const previous = folder.series.flatMap((series) => {
    const landmarks = earlier.filter(({ style }) => style === series.style);
    // Version 2 stored one landmark for a series, and assumed that its numbers count down. That is only a guess.
    const isGuess = landmarks.length === 1 && isFile(landmarks[0]) && !landmarks[0].countsUp;
    const known = series === read?.series ? read : isGuess ? undefined : landmarks[0];
    return landmarksBefore(folder, from, known ? { series, countsUp: known.countsUp } : guessDirection(folder, series));
  });
  // A series whose files are all gone keeps an empty landmark, until the log is seen to rotate into another series.
  for (const { style, countsUp } of read ? [{ ...read.series, ...read }] : earlier) {
    if (previous.every((landmark) => landmark.style !== style))
      previous.push({ ...emptyFile(""), style, countsUp, order: [0] });
  }
  return { previous, since: from === folder.live ? folder.written(from) : (last?.since ?? 0n) };
}

/**
 * The landmarks among the files of one series that are older than `from`.
 *
 * For app.log.2, where numbers count down to app.log.5, they are app.log.3 and app.log.5. Dates need only the latest.
 */
function landmarksBefore(folder: Folder, from: Entry, { series, countsUp }: Direction): Landmark[] {
  const { style, kind, files } = series;
  const at = files.indexOf(from);
  // The present target of a link will be a rotation once the link has moved on.
  if (kind === "target") return [{ ...emptyFile(""), style, countsUp, order: (at < 0 ? folder.live : from).order }];
  const older = at < 0 ? files : countsUp ? files.slice(0, at) : files.slice(at + 1);
  // A copy of the live file is not old: `copytruncate` may be about to truncate, and then it must be read.
  const isOld = (entry: Entry): boolean => !folder.isCopyOfLive(entry) || folder.mayBeHeaderOnly(entry);
  const hasData = (entry: Entry): boolean => !folder.isEmpty(entry) && isOld(entry);
  const highest = older.findLast(hasData) ?? older.findLast(isOld);
  if (highest === undefined) return [];
  const ends = kind === "date" ? [highest] : [older.find(hasData) ?? older.find(isOld) ?? highest, highest];
  return ends.map((entry) => {
    const fingerprint = folder.peek(entry, (file) => file.fingerprint()) ?? emptyFile(idOf(folder.stats(entry)));
    return { ...fingerprint, style, countsUp, order: entry.order };
  });
}
