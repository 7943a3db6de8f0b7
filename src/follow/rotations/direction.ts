// The way in which a series runs. Dates count up. Numbers count down under logrotate, and up under log4j2.
import type { Entry, Folder, Series } from "./folder.js";
import { compareOrders, skipsNumber } from "./names.js";

export interface Direction {
  readonly series: Series;
  /** Whether later rotations have higher numbers. `undefined` if there is no telling. */
  readonly countsUp: boolean | undefined;
}

/** What the files alone suggest. It is no proof: `sed -i app.log.*` gives them rising times. */
export function seemsToCountUp(folder: Folder, { files }: Series): boolean | undefined {
  const [lowest, highest] = [files[0], files[files.length - 1]];
  // Where compression is delayed, it is the newest that still waits for it.
  if (lowest.isCompressed !== highest.isCompressed) return lowest.isCompressed;
  if (folder.isWrittenInOrder(files)) return true;
  return folder.isWrittenInOrder(files.toReversed()) ? false : undefined;
}

/** Before a rotation has been seen: the custom for such names, unless the files speak against it. */
export function guessDirection(folder: Folder, series: Series): Direction {
  const { kind, usuallyCountsUp } = series;
  const isAsUsual = kind !== "number" || seemsToCountUp(folder, series) !== !usuallyCountsUp;
  return { series, countsUp: isAsUsual ? usuallyCountsUp : undefined };
}

/** The rotations that are known to come after the name `order`, oldest first. */
export function after({ series, countsUp }: Direction, order: number[]): Entry[] {
  if (countsUp === undefined) return [];
  if (countsUp) return series.files.filter((entry) => compareOrders(entry.order, order) > 0);
  return series.files.filter((entry) => compareOrders(entry.order, order) < 0).reverse();
}

/** Whether the rotation that would come right after the name `order` is missing. Numbers that count down end at 1. */
export function isMissingAfter(direction: Direction, order: number[]): boolean {
  const next = after(direction, order)[0]?.order ?? (direction.countsUp === false ? [0] : order);
  return direction.series.kind !== "date" && skipsNumber(order, next);
}
