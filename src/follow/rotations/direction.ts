// This module decides in which direction a series of rotated files is numbered. Newer files have later dates, lower
// numbers under logrotate ("counting down"), and higher numbers under log4j2 ("counting up").
import type { LogFileEntry, LogFolderListing, RotationSeries } from "./log-folder-listing.js";
import { compareOrders, skipsNumber } from "./names.js";

/** A series of rotated files, together with the direction in which it is numbered. */
export interface SeriesDirection {
  readonly series: RotationSeries;
  /** Whether newer rotations have higher numbers, or `undefined` if the direction is unknown. */
  readonly countsUp: boolean | undefined;
}

/**
 * Guesses from compression and mtimes whether higher-numbered rotations are newer. The result is not proof, because
 * `sed -i app.log.*` also leaves ascending mtimes.
 *
 * With app.log.1 and app.log.2.gz the result is false, since the newest file is compressed last. If app.log.1 was
 * written at noon and app.log.2 an hour later, the result is true.
 */
export function seemsToCountUp(folder: LogFolderListing, { files }: RotationSeries): boolean | undefined {
  const [lowest, highest] = [files[0], files[files.length - 1]];
  // With delayed compression, the rotation that is still uncompressed is the newest.
  if (lowest.isCompressed !== highest.isCompressed) return lowest.isCompressed;
  if (folder.isWrittenInOrder(files)) return true;
  return folder.isWrittenInOrder(files.toReversed()) ? false : undefined;
}

/**
 * Guesses the numbering direction of a series before any rotation has been observed. The guess is the conventional
 * direction for such names, unless the files contradict it.
 *
 * app.log.1 is assumed to be newer than app.log.2. If app.log.2 was written later, the direction is unknown.
 */
export function guessDirection(folder: LogFolderListing, series: RotationSeries): SeriesDirection {
  const { kind, usuallyCountsUp } = series;
  const isAsUsual = kind !== "number" || seemsToCountUp(folder, series) !== !usuallyCountsUp;
  return { series, countsUp: isAsUsual ? usuallyCountsUp : undefined };
}

/**
 * Returns the rotated files that are newer than the one whose name has the numbers `order`, oldest first.
 *
 * After app.log.3 come app.log.2 and app.log.1 if the numbers count down, and app.log.4 if they count up.
 */
export function rotationsAfter({ series, countsUp }: SeriesDirection, order: number[]): LogFileEntry[] {
  if (countsUp === undefined) return [];
  if (countsUp) return series.files.filter((entry) => compareOrders(entry.order, order) > 0);
  return series.files.filter((entry) => compareOrders(entry.order, order) < 0).reverse();
}

/**
 * Whether the rotated file that should directly follow the one numbered `order` is missing.
 *
 * Counting down from app.log.3, the result is true unless app.log.2 exists. For app.log.1 the result is false, because
 * the live log comes next.
 */
export function isMissingAfter(direction: SeriesDirection, order: number[]): boolean {
  const next = rotationsAfter(direction, order)[0]?.order ?? (direction.countsUp === false ? [0] : order);
  return direction.series.kind !== "date" && skipsNumber(order, next);
}
