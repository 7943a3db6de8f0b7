// A file that is truncated while it is being read just seems to end. This tells the two apart.

import type { StashWriter } from "../core/input-stash.js";
import { type FileStats, isSameInode, statFd } from "../system/same-file.js";
import type { Warn } from "../system/warnings.js";

/**
 * Call it when a read at `position` gave nothing. `before` is what `fstat` said earlier, while there was more to read.
 */
export function warnIfTruncated(stash: StashWriter, fd: number, before: FileStats, position: number, warn: Warn): void {
  // A file in /proc always has size 0. And a reader that got as far as the old size has missed nothing.
  if (!before.isFile() || before.size === 0 || position === before.size) return;
  const now = statFd(fd, "read");
  if (now === undefined || !isSameInode(before, now)) return;
  // A file in /sys has a size that is not true, but that never changes.
  if (now.size === before.size || now.size >= Math.max(before.size, position)) return;
  const problem = "truncated while it was being read, so lines may be missing, and the last one may be cut short";
  stash.report({ wasTruncated: true });
  warn("GNL_FILE_TRUNCATED", `${stash.name}: ${problem}`);
}
