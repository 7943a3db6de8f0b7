// Finds the temporary folders of edits. A script may edit each of thousands of files in a folder, and listing the
// folder for each of them would take quadratic time, so listings are cached.
import { fs } from "../../lib/fd.js";
import { ignoringErrors } from "./lock-owner.js";
import type { RealPath } from "./real-path.js";

const SHORTEST_LIFETIME_MS = 1000;

/** The cached listings by folder, oldest first. */
const listings = new Map<string, { expiresAt: number; names: string[] }>();

/** Returns the names of the edits' temporary folders in `folder`, possibly from a few seconds ago. */
export function editFoldersIn(folder: RealPath): string[] {
  const [key, now] = [Buffer.from(folder).toString("latin1"), Date.now()];
  const cached = listings.get(key);
  if (cached !== undefined && now < cached.expiresAt) return cached.names;
  listings.delete(key);
  for (const [oldKey, { expiresAt }] of listings) {
    if (now < expiresAt) break;
    listings.delete(oldKey);
  }
  const all = ignoringErrors(() => fs.readdirSync(folder)) ?? [];
  const names = all.filter((name) => /^\.gnl-.*\.tmp$/.test(name));
  // A listing lasts a millisecond for each entry, so that listing a huge folder stays a small share of the time.
  listings.set(key, { expiresAt: now + Math.max(SHORTEST_LIFETIME_MS, all.length), names });
  return names;
}
