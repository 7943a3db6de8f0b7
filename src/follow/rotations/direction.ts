// The way in which a series runs. Dates count up. Numbers count down under logrotate, and up under log4j2.
import type { Entry, Folder, Series } from "./folder.js";
import { compareOrders, skipsNumber } from "./names.js";

export interface Direction {
  readonly series: Series;
  /** Whether later rotations have higher numbers. `undefined` if there is no telling. */
  readonly countsUp: boolean | undefined;
}

/**
 * Guesses from the files alone whether higher numbers are newer. It is no proof: `sed -i app.log.*` gives rising times.
 *
 * With app.log.1 and app.log.2.gz it is false, since the newest is compressed last. With app.log.1 written at noon and
 * app.log.2 written at one, it is true.
 */
export function seemsToCountUp(folder: Folder, { files }: Series): boolean | undefined {
  const [lowest, highest] = [files[0], files[files.length - 1]];
  // Where compression is delayed, it is the newest that still waits for it.
  if (lowest.isCompressed !== highest.isCompressed) return lowest.isCompressed;
  if (folder.isWrittenInOrder(files)) return true;
  return folder.isWrittenInOrder(files.toReversed()) ? false : undefined;
}

/**
 * The direction before any rotation has been seen: the usual one for such names, unless the files contradict it.
 *
 * app.log.1 and app.log.2 count down. But if app.log.2 was written later, the direction is unknown.
 */
export function guessDirection(folder: Folder, series: Series): Direction {
  const { kind, usuallyCountsUp } = series;
  const isAsUsual = kind !== "number" || seemsToCountUp(folder, series) !== !usuallyCountsUp;
  return { series, countsUp: isAsUsual ? usuallyCountsUp : undefined };
}

/**
 * The rotations that are newer than the one named by `order`, oldest first.
 *
 * After app.log.3 come app.log.2 and app.log.1 if the numbers count down, and app.log.4 if they count up.
 */
export function after({ series, countsUp }: Direction, order: number[]): Entry[] {
  if (countsUp === undefined) return [];
  if (countsUp) return series.files.filter((entry) => compareOrders(entry.order, order) > 0);
  return series.files.filter((entry) => compareOrders(entry.order, order) < 0).reverse();
}

/**
 * Whether the rotation that should directly follow the one named by `order` is missing.
 *
 * Counting down from app.log.3, it is true unless app.log.2 exists. After app.log.1 comes the live file, so it is
 * false.
 */
export function isMissingAfter(direction: Direction, order: number[]): boolean {
  const next = after(direction, order)[0]?.order ?? (direction.countsUp === false ? [0] : order);
  return direction.series.kind !== "date" && skipsNumber(order, next);
}
