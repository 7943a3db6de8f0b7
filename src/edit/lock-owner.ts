// Creates and interprets the name of the file in an edit's lock folder. That name tells other edits whether they may
// break the lock.
import { builtin } from "../../lib/builtin.js";
import { fs } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import { hashOf } from "./real-path.js";

export const uniqueName = (): string => `${process.pid}-${Math.random().toString(36).slice(2)}`;

/**
 * Returns `undefined` on any error. A cleanup can fail because another edit came first, or the file is another user's.
 */
export function ignoringErrors<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

let cachedPidScope: string | undefined;

/** Identifies the host and the container, since a pid means something only within them. */
function pidScope(): string {
  if (cachedPidScope === undefined) {
    const host = ignoringErrors(() => builtin("node:os").hostname());
    const pidNamespace = ignoringErrors(() => fs.readlinkSync("/proc/self/ns/pid"));
    cachedPidScope = hashOf(`${host} ${pidNamespace}`);
  }
  return cachedPidScope;
}

/** Returns a new name for a lock's file. A lock that is not breakable records where its pid can be looked up. */
export const newOwnerName = (isBreakable: boolean): string =>
  `gnl-${uniqueName()}${isBreakable ? "" : `_${pidScope()}`}`;

/** Returns whether `name` came from `newOwnerName`. No file with any other name is ever deleted. */
export const isOwnerName = (name: string): boolean => /^gnl-\d+-\w+$/.test(name);

/** Returns whether the lock whose file is `name` may be broken: it is breakable, or its process is known to be dead. */
export function mayBreak(name: string): boolean {
  const [, pid, , scope] = name.split(/[-_]/);
  if (scope === undefined) return true;
  if (scope !== pidScope()) return false;
  try {
    // Signal 0 only tests whether the process exists.
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
