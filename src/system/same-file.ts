// Whether two stats are of the same file. The inode number says most of it. But a deleted file's number soon goes to a
// new file, and then only the birth time tells them apart. Birth times are not true everywhere, so each caller has a
// rule of its own, chosen by which mistake would cost it more.
import type { BigIntStats, Stats } from "node:fs";
import { fs, isPipe, statOpenFd } from "../../lib/fd.js";
import type { Path } from "./paths.js";

/** A file's number on NTFS has 64 bits, so as doubles two neighbours may be equal. Then it has `exactIno` too. */
export type FileStats = Stats & { readonly exactIno?: bigint };

/** Bigints are asked for only where they are needed, since they make every `stat` slower. */
function exact(stats: Stats, asBigints: () => BigIntStats): FileStats {
  return stats.ino > Number.MAX_SAFE_INTEGER ? Object.assign(stats, { exactIno: asBigints().ino }) : stats;
}

/** As `statOpenFd`, with the exact inode number. */
export function statFd(fd: number, use: "read" | "write"): FileStats | undefined {
  const stats = statOpenFd(fd, use);
  return stats && exact(stats, () => fs.fstatSync(fd, { bigint: true }));
}

export function statPath(path: Path): FileStats {
  return exact(fs.statSync(path), () => fs.statSync(path, { bigint: true }));
}

/** `undefined` on any error, which opening the path will report. */
export function statQuietly(path: Path): FileStats | undefined {
  try {
    return statPath(path);
  } catch {
    return undefined;
  }
}

/** A key that is the same for all stats of one file. */
export function inodeOf(stats: FileStats | BigIntStats): string {
  return `${stats.dev}:${(stats as FileStats).exactIno ?? stats.ino}`;
}

/** `undefined` stands for no file, and is the same only as itself. */
export function isSameInode<T extends FileStats | BigIntStats>(one: T | undefined, other: T | undefined): boolean {
  return (one && inodeOf(one)) === (other && inodeOf(other));
}

/** Changes when the file is replaced, written to, or given another mode or owner. */
export function versionOf(stats: FileStats): string {
  return `${inodeOf(stats)} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/**
 * A reader's rule: whether `now` is another file than `then`, even if it has the same number. A false yes would drop
 * unread lines, and overlayfs changes an open file's birth time, so only a pipe's birth time counts.
 */
export function isInodeReused(then: Stats, now: Stats): boolean {
  if (then.isFile() !== now.isFile()) return true;
  // Where the system keeps no birth time, Node gives the change time, and that moves with each write.
  const hasBirthTimes = then.birthtimeMs !== then.ctimeMs || now.birthtimeMs !== now.ctimeMs;
  return isPipe(now) && hasBirthTimes && !hasSameBirthTime(then, now);
}

/** By itself a no proves nothing. It is a reason for a reader to check the fd's position. */
export const hasSameBirthTime = (then: Stats | undefined, now: Stats): boolean => then?.birthtimeMs === now.birthtimeMs;

/**
 * A writer's rule. A false yes would write into a stranger's file, so any birth time that is known to be true counts.
 */
export function isSameFileToWrite(then: FileStats, now: FileStats | undefined): boolean {
  if (now === undefined || !isSameInode(then, now)) return false;
  // The true birth time of /proc is 0. Where Linux refuses `statx`, Node gives its change time instead.
  return hasSameBirthTime(then, now) || process.platform !== "linux" || statQuietly("/proc")?.birthtimeMs !== 0;
}

let idsHaveBirthTimes: boolean | undefined;

/** Where Node gives the change time as the birth time, the two are equal for the root folder. */
function rootHasBirthTime(): boolean {
  const root = statQuietly("/");
  return root !== undefined && root.birthtimeMs !== root.ctimeMs && process.platform !== "win32";
}

/**
 * A follower's rule. Checkpoints store this id, so its form is fixed. It has no device, which a reboot may renumber.
 */
export function idOf(stats: BigIntStats | undefined): string {
  if (stats === undefined) return "";
  idsHaveBirthTimes ??= rootHasBirthTime();
  return idsHaveBirthTimes ? `${stats.ino}-${stats.birthtimeNs % 10n ** 12n}` : `${stats.ino}`;
}

/** Whether `id` is that of `stats`. The id in a checkpoint of version 1 is only the inode number. */
export function hasId(stats: BigIntStats | undefined, id: string): boolean {
  return stats !== undefined && (id === `${stats.ino}` || (id.startsWith(`${stats.ino}-`) && id === idOf(stats)));
}
