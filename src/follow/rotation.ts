// One rule for rotation, truncation and restart: finish the file that holds the position, then any later rotations,
// oldest first, then the path.
import { codeOf } from "../errors.js";
import { LogFile } from "./log-file.js";
import { type Entry, isUnmoved, type Neighbours, neighboursOf } from "./neighbours.js";
import { digest, type Place, type Standing, startOf } from "./place.js";

/** What a search gives if files were renamed under it. It is made again a little later. */
export const MOVING = "moving";

type Search = LogFile | undefined | typeof MOVING;

function latest(times: bigint[]): bigint {
  let found = 0n;
  for (const time of times) if (time > found) found = time;
  return found;
}

function standingAfter(earlier: Entry[], { compressed }: Neighbours): Standing {
  const earlierWrite = latest([...earlier, ...compressed].map(({ written }) => written));
  return { since: latest(earlier.map(({ age }) => age)), earlierWrite };
}

/** Opens the first of the files that `choose` lists which passes `test`. One that is out of order gets `standing`. */
function search(
  path: string,
  standing: Standing,
  choose: (all: Neighbours) => (Entry | undefined)[],
  test: (file: LogFile) => boolean,
): Search {
  const before = neighboursOf(path);
  const { live, rotations, others } = before;
  let found: LogFile | undefined;
  for (const entry of choose(before)) {
    if (entry === undefined) continue;
    const earlier = entry === live ? rotations : rotations.slice(0, rotations.indexOf(entry));
    let file: LogFile;
    try {
      file = new LogFile(entry.path, others.includes(entry) ? standing : standingAfter(earlier, before));
    } catch (error) {
      if (codeOf(error) === "ENOENT") return MOVING;
      if (others.includes(entry)) continue;
      throw error;
    }
    if (file.inode === entry.inode && test(file)) {
      found = file;
      break;
    }
    file.close();
    if (file.inode !== entry.inode) return MOVING;
  }
  // A listing is not atomic, so one made during a rotation may lack a file.
  if (isUnmoved(before, neighboursOf(path))) return found;
  found?.close();
  return MOVING;
}

/** The file that holds a place past its start. */
export function findHolder(path: string, place: Place): Search {
  const choose = ({ live, rotations, others }: Neighbours): Entry[] => {
    const isLater = ({ age }: Entry): boolean => age > place.since;
    const earlier = rotations.filter((entry) => !isLater(entry)).reverse();
    const all = [live ?? [], rotations.filter(isLater), earlier, others]
      .flat()
      .filter(({ size }) => size >= place.offset);
    return [...all.filter(({ inode }) => inode === place.inode), ...all];
  };
  const holder = search(path, place, choose, (file) => file.holds(place));
  if (holder === undefined || holder === MOVING || holder.inode !== place.inode) return holder;
  const copy = findParted(path, place, holder);
  if (copy !== undefined) holder.close();
  return copy ?? holder;
}

/** A copy that goes on otherwise than the live `file`. Then that was truncated, and has only begun alike again. */
export function findParted(path: string, place: Place, file: LogFile): Search {
  const choose = ({ live, rotations }: Neighbours): Entry[] =>
    live?.inode === file.inode ? rotations.filter(({ age, size }) => age > place.since && size > place.offset) : [];
  return search(path, place, choose, (copy) => copy.holds(place) && !copy.isStartOf(file));
}

/** A copy that `beginsAlike`, but was made before the file had grown to the place. */
export function findShortCopy(path: string, { since, offset }: Place, beginsAlike: (file: LogFile) => boolean): Search {
  const isShortCopy = ({ age, size }: Entry): boolean => age >= since && size > 0 && size < offset;
  return search(path, { since }, ({ rotations }) => rotations.filter(isShortCopy).reverse(), beginsAlike);
}

/** The first file with data after `open`; or, if that has no name in the order, after those that came before it. */
export function findNext(path: string, open: LogFile): Search {
  const choose = ({ live, rotations }: Neighbours): (Entry | undefined)[] => {
    const at = rotations.findIndex(({ inode }) => inode === open.inode);
    return [...(at < 0 ? rotations.filter(({ age }) => age > open.since) : rotations.slice(at + 1)), live];
  };
  const isBackup = (file: LogFile): boolean => file.written < open.written && file.isStartOf(open);
  return search(path, open, choose, (file) => file.inode !== open.inode && file.size > 0 && !isBackup(file));
}

/** Whether a rotation that was written after `time`, and before `next` last was, has been compressed. */
export function isCompressedBetween(path: string, time: bigint, next: LogFile): boolean {
  const { compressed, live } = neighboursOf(path);
  return compressed.some(({ written }) => written > time && (written < next.written || live?.inode === next.inode));
}

/** Where to begin for a place at the start of a file, which has no bytes to be known by. */
export function findFirst(path: string, { inode, since }: Pick<Place, "inode" | "since">): Search {
  const isIt = (entry: Entry): boolean => (entry.inode === inode && entry.age >= since) || entry.age > since;
  return search(
    path,
    { since },
    ({ live, rotations }) => [rotations.find(isIt), live],
    () => true,
  );
}

/** The place in the live file that `pick` gives, or its start. A file that cannot be read fails again later. */
export function placeNow(path: string, pick?: (fd: number) => Pick<Place, "offset" | "debt">): Place {
  let place = startOf({ since: 0n });
  let file: LogFile | undefined;
  try {
    const all = neighboursOf(path);
    const { live } = all;
    place = startOf(standingAfter(all.rotations, all), live?.inode);
    if (live === undefined || pick === undefined) return place;
    file = new LogFile(path, place);
    const { offset, debt } = pick(file.fd);
    return {
      ...place,
      offset,
      debt,
      inode: file.inode,
      head: digest(file.head(offset)),
      tail: digest(file.tail(offset)),
    };
  } catch {
    return place;
  } finally {
    file?.close();
  }
}
