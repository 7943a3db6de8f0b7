// Which rotations came before a place, and which came after it.
import { nextTurn } from "../async/timers.js";
import type { Entry, Folder, Series } from "./folder.js";
import { hasId, idOf } from "./log-file.js";
import { compareOrders, isHole } from "./names.js";
import { emptyFile, type History, type Previous, SAMPLE } from "./place.js";

/** Some compressors round a file's time down. */
const ROUNDING_NS = 2_000_000_000n;
const FILES_PER_TURN = 200;

/** The rotations of a series that were made after a place was reached, oldest first. */
export interface Newer {
  readonly series: Series;
  readonly files: Entry[];
  /** Whether there is reason to take the series for this log's. */
  readonly isOurs: boolean;
  /** The last rotation before the place, under the name that it has now. */
  readonly previous?: Entry | undefined;
  /** Set if that was edited or deleted, so that there is no telling which are newer. */
  readonly isUnsure?: boolean;
  /** Set if a number is missing right after it. */
  readonly hasHole?: boolean;
}

/** Those of `files` that pass `test`, at `most`. There may be thousands, so the event loop gets its turns. */
export async function select(files: Entry[], test: (entry: Entry) => unknown, most = Infinity): Promise<Entry[]> {
  const found: Entry[] = [];
  for (let at = 0; at < files.length && found.length < most; at++) {
    if (await test(files[at])) found.push(files[at]);
    if ((at + 1) % FILES_PER_TURN === 0) await nextTurn();
  }
  return found;
}

/** An edit or a copy can make an old file look new, but nothing makes a new one look old. */
export function isTooOld(folder: Folder, entry: Entry, { since }: History): boolean {
  return folder.written(entry) + ROUNDING_NS < since;
}

/** Whether `files` were written one after the other, as rotations are, and as an edit of them all seldom leaves them. */
export function isWrittenInOrder(folder: Folder, files: Entry[]): boolean {
  const times = files.map((file) => folder.written(file));
  return times[0] < times[times.length - 1] && times.every((time, at) => at === 0 || time >= times[at - 1]);
}

/** The files whose numbers run from `first` without a hole. So app.log.8081 is left out. */
function runFrom({ files }: Series, first: number): Entry[] {
  return files.filter(({ order }) => order[0] >= first).filter(({ order }, at) => order[0] === first + at);
}

/** The run from 0 or 1, oldest first if its numbers shift as logrotate's do. */
function shifted(series: Series): Entry[] {
  return runFrom(series, Math.min(1, series.files[0].order[0])).reverse();
}

export function previousOf({ previous }: History, series: Series): Previous | undefined {
  return previous?.find(({ style }) => style === series.style);
}

/** The history of `from`, which is about to be read. Its series is `rising` if its numbers are known to count up. */
export function historyOf(folder: Folder, from: Entry, last?: History, rising?: Series): History {
  const previous = folder.series.flatMap((series): Previous[] => {
    const { style, kind, files } = series;
    const countsUp = kind !== "number" || series === rising || (last && previousOf(last, series)?.countsUp) === true;
    // Of a link, the present target, since it will be an earlier one when the link moves on.
    if (kind === "target")
      return [{ ...emptyFile(""), style, countsUp, order: (files.includes(from) ? from : folder.live).order }];
    const newestFirst = countsUp ? files.toReversed() : files;
    for (const entry of newestFirst.slice(newestFirst.indexOf(from) + 1)) {
      const fingerprint = folder.peek(entry, (file) => file.fingerprint());
      if (fingerprint?.offset === 0 || folder.isCopyOfLive(entry)) continue;
      return [{ ...(fingerprint ?? emptyFile(idOf(folder.stats(entry)))), style, countsUp, order: entry.order }];
    }
    return [];
  });
  return { previous, since: from === folder.live ? folder.written(from) : (last?.since ?? 0n) };
}

async function findPrevious(folder: Folder, { files }: Series, previous: Previous): Promise<Entry | undefined> {
  const { id, offset } = previous;
  const holds = (entry: Entry): unknown => offset === 0 || folder.holds(entry, previous);
  const [same] = await select(files, (entry) => hasId(folder.stats(entry), id) && holds(entry), 1);
  if (same !== undefined || offset === 0) return same;
  // A short file may be only a header, which the others begin with too.
  const isAsLong = (entry: Entry): boolean =>
    folder.peek(entry, (file) => file.head().length) === Math.min(offset, SAMPLE);
  const alike = await select(files, (entry) => isAsLong(entry) && holds(entry), 2);
  return alike.length === 1 ? alike[0] : undefined;
}

/** Version 1 knew the usual names, and told their age by when they were made. */
function newerByTime(folder: Folder, series: Series, { since, earlierWrite }: History): Newer {
  const isNewer = (entry: Entry): boolean => {
    const { birthtimeNs: made = 0n, ctimeNs: changed, mtimeNs: written = 0n } = folder.stats(entry) ?? {};
    if (entry.isCompressed) return earlierWrite !== undefined && written > earlierWrite;
    return (made > 0n && made !== changed && made < written ? made : written) > since;
  };
  const all = series.kind === "number" ? shifted(series) : series.files;
  const previous = series.files.find((entry) => !entry.isCompressed && !isNewer(entry));
  return { series, files: series.isUsual ? all.filter(isNewer) : [], isOurs: series.isUsual, previous };
}

export async function newerIn(folder: Folder, series: Series, history: History): Promise<Newer> {
  if (history.previous === undefined) return newerByTime(folder, series, history);
  const known = previousOf(history, series);
  const newer = (all: Entry[], isOurs = false): Newer => {
    const files = all.filter((entry) => !isTooOld(folder, entry, history));
    // A compressed file is nobody's live log.
    return { series, files, isOurs: isOurs || series.isUsual || files.some(({ isCompressed }) => isCompressed) };
  };
  const { kind, files } = series;
  const after = ({ order }: Entry): number => compareOrders(order, known?.order ?? []);
  const fromTarget = kind === "target" && files.filter((entry) => known && after(entry) >= 0);
  if (fromTarget) return newer(fromTarget, true);
  // Names that count up stay as they are, so the name alone tells. Numbers that shift need the previous file's content.
  if (kind === "date") return newer(files.filter((entry) => after(entry) > 0));
  if (known?.countsUp) return newer(runFrom(series, known.order[0] + 1));
  if (known === undefined) return newer(shifted(series));
  const previous = await findPrevious(folder, series, known);
  if (previous === undefined) return { ...newer([]), isUnsure: true };
  const hasMoved = after(previous) > 0;
  const lower = (hasMoved ? files.toReversed() : shifted(series)).filter(({ order }) => order[0] < previous.order[0]);
  return { ...newer(lower, hasMoved), previous, hasHole: hasMoved && isHole(previous.order, lower[0]?.order ?? [0]) };
}

/** With its previous file gone, a series is all newer if it was all written since, and in turn: the oldest were deleted. */
export function allIfNewer(folder: Folder, series: Series, { since }: History): Entry[] {
  const files = shifted(series);
  return since > 0n && isWrittenInOrder(folder, files) && folder.written(files[0]) > since ? files : [];
}

/** Whether the later rotations of a series have higher numbers than `holder`. */
export function countsUp(folder: Folder, { series, previous }: Newer, holder: Entry, history: History): boolean {
  const known = previousOf(history, series);
  if (series.kind !== "number" || known?.countsUp) return true;
  if (previous !== undefined && previous !== holder) return previous.order[0] < holder.order[0];
  // With no earlier rotation to go by, only the times can show that it is not the usual way.
  const [lowest] = series.files;
  const isFirst = holder === lowest && (history.previous ? known === undefined : history.since === 0n);
  return (isFirst || lowest.order[0] > 1) && isWrittenInOrder(folder, runFrom(series, lowest.order[0]));
}
