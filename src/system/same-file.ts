// This file decides whether two `stat` results describe the same file. The inode number is usually enough, but a
// deleted file's number is soon reused, and then only the birth time tells the two files apart. Birth times are not
// reliable everywhere, so readers, writers and log followers each have their own rule, which avoids the mistake that
// would cost them most.
import type { BigIntStats, Stats } from "node:fs";
import { fs, isPipe, statOpenFd } from "../../lib/fd.js";
import type { Path } from "./paths.js";

/**
 * FileStats is `fs.Stats`, plus `exactIno` when the inode number is too large for a double. NTFS file numbers have 64
 * bits, so two different ones can round to the same double.
 */
export type FileStats = Stats & { readonly exactIno?: bigint };

/**
 * Adds the exact inode number to `stats` if `stats.ino` may have been rounded. Bigint stats are requested only in that
 * case, because they make every `stat` slower.
 */
function withExactInode(stats: Stats, asBigints: () => BigIntStats): FileStats {
  return stats.ino > Number.MAX_SAFE_INTEGER ? Object.assign(stats, { exactIno: asBigints().ino }) : stats;
}

/**
 * Returns an fd's stats with the exact inode number, or `undefined` if `fstat` fails on an fd that is still usable.
 * Throws if the fd is not open.
 */
export function statFd(fd: number, use: "read" | "write"): FileStats | undefined {
  const stats = statOpenFd(fd, use);
  return stats && withExactInode(stats, () => fs.fstatSync(fd, { bigint: true }));
}

export function statPath(path: Path): FileStats {
  return withExactInode(fs.statSync(path), () => fs.statSync(path, { bigint: true }));
}

/** Returns a path's stats, or `undefined` on any error. The error is left to be reported when the path is opened. */
export function statQuietly(path: Path): FileStats | undefined {
  try {
    return statPath(path);
  } catch {
    return undefined;
  }
}

/** Returns a string made of the device and inode numbers, which is the same for all stats of one file. */
export function inodeKey(stats: FileStats | BigIntStats): string {
  return `${stats.dev}:${(stats as FileStats).exactIno ?? stats.ino}`;
}

/** Returns whether two stats have the same device and inode. `undefined` means no file, and equals only `undefined`. */
export function isSameInode<T extends FileStats | BigIntStats>(one: T | undefined, other: T | undefined): boolean {
  return (one && inodeKey(one)) === (other && inodeKey(other));
}

/**
 * Returns a fingerprint of a file that changes when the file is replaced or written to, or gets a new mode or owner.
 */
export function versionOf(stats: FileStats): string {
  return `${inodeKey(stats)} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}

/**
 * Returns whether `now` describes a different file from `then`, even though the inode number is the same. Readers use
 * this check, and a false positive would make them drop unread lines. So birth times are compared only for pipes,
 * because overlayfs can change the birth time of an open regular file.
 */
export function isInodeReused(then: Stats, now: Stats): boolean {
  if (then.isFile() !== now.isFile()) return true;
  // If the system keeps no birth time, Node reports the change time in its place. That changes with every write, so it
  // cannot identify a file.
  const hasBirthTimes = then.birthtimeMs !== then.ctimeMs || now.birthtimeMs !== now.ctimeMs;
  return isPipe(now) && hasBirthTimes && !hasSameBirthTime(then, now);
}

/**
 * Returns whether two stats have the same birth time. A difference does not prove that the files differ, but it is a
 * reason for a reader to check the fd's position.
 */
export const hasSameBirthTime = (then: Stats | undefined, now: Stats): boolean => then?.birthtimeMs === now.birthtimeMs;

/**
 * Returns whether a writer's fd still refers to the file that it first referred to. A false positive would write into
 * an unrelated file, so a changed birth time counts as a different file wherever birth times are known to be reliable.
 */
export function isSameFileToWrite(then: FileStats, now: FileStats | undefined): boolean {
  if (now === undefined || !isSameInode(then, now)) return false;
  // /proc shows whether Linux birth times are reliable: its real birth time is 0, but where the `statx` call is
  // refused, Node reports the change time instead.
  return hasSameBirthTime(then, now) || process.platform !== "linux" || statQuietly("/proc")?.birthtimeMs !== 0;
}

let idsHaveBirthTimes: boolean | undefined;

/**
 * Returns whether this system reports usable birth times, judging by the root directory. Where Node substitutes the
 * change time for the birth time, the two are equal there. On Windows the result is always false.
 */
function rootHasBirthTime(): boolean {
  const root = statQuietly("/");
  return root !== undefined && root.birthtimeMs !== root.ctimeMs && process.platform !== "win32";
}

/**
 * Returns the id by which a log follower recognises a file: its inode number, plus its birth time where available.
 * Checkpoints store this id, so its format must not change. The device number is left out, because a reboot may change
 * it.
 */
export function fileIdOf(stats: BigIntStats | undefined): string {
  if (stats === undefined) return "";
  idsHaveBirthTimes ??= rootHasBirthTime();
  return idsHaveBirthTimes ? `${stats.ino}-${stats.birthtimeNs % 10n ** 12n}` : `${stats.ino}`;
}

/**
 * Returns whether the file id `id` belongs to the file that `stats` describes. A bare inode number also matches,
 * because that is all that a version 1 checkpoint stores.
 */
export function hasFileId(stats: BigIntStats | undefined, id: string): boolean {
  return stats !== undefined && (id === `${stats.ino}` || (id.startsWith(`${stats.ino}-`) && id === fileIdOf(stats)));
}
