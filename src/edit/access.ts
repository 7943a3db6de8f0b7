// The owner and the mode of a new version, and its way to the disk. `node --permission` refuses these calls on an fd.
import type { Stats } from "node:fs";
import { fs } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import type { RealPath } from "./real-path.js";

const SETUID = 0o4000;
const SETGID = 0o2000;

function unlessRefused(onFd: () => void, instead?: () => void): void {
  try {
    onFd();
  } catch (error) {
    if (codeOf(error) !== "ERR_ACCESS_DENIED") throw error;
    instead?.();
  }
}

/** Calls `fsync` where that is possible. Files in /proc and on some FUSE file systems do not support it. */
export function syncToDisk(fd: number): void {
  try {
    unlessRefused(() => fs.fsyncSync(fd));
  } catch (error) {
    if (codeOf(error) !== "EINVAL" && codeOf(error) !== "ENOTSUP") throw error;
  }
}

/** The old mode, without the rights that would now go to someone else. */
function modeFor(now: Stats, old: Stats): number {
  const mode = old.mode & 0o7777 & ~(now.uid === old.uid ? 0 : SETUID);
  if (now.gid === old.gid) return mode;
  // People move between "group" and "others", so both get only the rights that both had.
  const shared = mode & (mode >> 3) & 0o7;
  return (mode & ~SETGID & ~0o77) | (shared << 3) | shared;
}

/** Gives the file at `fd` and `path` the owner, group and mode of `old`, as far as this process may. */
export function copyAccess(fd: number, path: RealPath, old: Stats): void {
  // Only root may give a file away, but anyone may give it one of their own groups.
  for (const owner of [old.uid, -1]) {
    try {
      unlessRefused(
        () => fs.fchownSync(fd, owner, old.gid),
        () => fs.chownSync(path, owner, old.gid),
      );
      break;
    } catch {
      // The `fstat` below shows how far it got.
    }
  }
  const now = fs.fstatSync(fd);
  const mode = modeFor(now, old);
  // A file system with one mode for all files refuses the call.
  if ((now.mode & 0o7777) === mode) return;
  unlessRefused(
    () => fs.fchmodSync(fd, mode),
    () => fs.chmodSync(path, mode),
  );
}
