// Gives a new version the owner and mode of the old file, and syncs it to disk.
import type { Stats } from "node:fs";
import { fs } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import type { RealPath } from "./real-path.js";

const SETUID = 0o4000;
const SETGID = 0o2000;

/** Runs `onFd`, or `fallback` if `node --permission` denies it, as it denies `fchown`, `fchmod` and `fsync`. */
function withPermissionFallback(onFd: () => void, fallback?: () => void): void {
  try {
    onFd();
  } catch (error) {
    if (codeOf(error) !== "ERR_ACCESS_DENIED") throw error;
    fallback?.();
  }
}

/** Calls `fsync` where that is possible. Files in /proc and on some FUSE file systems do not support it. */
export function syncToDisk(fd: number): void {
  try {
    withPermissionFallback(() => fs.fsyncSync(fd));
  } catch (error) {
    if (codeOf(error) !== "EINVAL" && codeOf(error) !== "ENOTSUP") throw error;
  }
}

/** Returns the old file's mode, minus any rights that a change of owner or group would give to someone else. */
function safeMode(now: Stats, old: Stats): number {
  const mode = old.mode & 0o7777 & ~(now.uid === old.uid ? 0 : SETUID);
  if (now.gid === old.gid) return mode;
  // When the group changes, users move between "group" and "others", so both get only the rights that both had.
  const shared = mode & (mode >> 3) & 0o7;
  return (mode & ~SETGID & ~0o77) | (shared << 3) | shared;
}

/** Gives the file that is open as `fd` at `path` the owner, group and mode of `old`, as far as this process may. */
export function copyPermissions(fd: number, path: RealPath, old: Stats): void {
  // Only root may change a file's owner, so the second attempt changes just the group (-1 keeps the owner).
  for (const owner of [old.uid, -1]) {
    try {
      withPermissionFallback(
        () => fs.fchownSync(fd, owner, old.gid),
        () => fs.chownSync(path, owner, old.gid),
      );
      break;
    } catch {
      // A failed `chown` is not an error. The `fstat` below shows which owner and group the file really has.
    }
  }
  const now = fs.fstatSync(fd);
  const mode = safeMode(now, old);
  // `chmod` is skipped when it is not needed, because a file system with one mode for all files rejects it.
  if ((now.mode & 0o7777) === mode) return;
  withPermissionFallback(
    () => fs.fchmodSync(fd, mode),
    () => fs.chmodSync(path, mode),
  );
}
