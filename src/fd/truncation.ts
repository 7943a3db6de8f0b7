// When a file is truncated while it is being read, the reader sees what looks like a normal EOF. This module tells a
// truncation from a real EOF by comparing the file's sizes.

import type { StashWriter } from "../core/input-stash.js";
import { type FileStats, isSameInode, statFd } from "../system/same-file.js";
import type { Warn } from "../system/warnings.js";

/**
 * `warnIfTruncated` warns if a file has shrunk while it was being read. Call it when a read at `position` returned 0
 * bytes. `before` is an earlier `fstat` result, from when there was still more to read.
 */
export function warnIfTruncated(stash: StashWriter, fd: number, before: FileStats, position: number, warn: Warn): void {
  // Truncation is not reported for a file whose size was 0, as files in /proc always claim, nor when the reader got
  // exactly as far as the old size and so has missed nothing.
  if (!before.isFile() || before.size === 0 || position === before.size) return;
  const now = statFd(fd, "read");
  if (now === undefined || !isSameInode(before, now)) return;
  // A file in /sys reports a false size, but that size never changes, so an unchanged size rules out truncation.
  if (now.size === before.size || now.size >= Math.max(before.size, position)) return;
  const problem = "truncated while it was being read, so lines may be missing, and the last one may be cut short";
  stash.report({ wasTruncated: true });
  warn("GNL_FILE_TRUNCATED", `${stash.name}: ${problem}`);
}
