// The interface and the cleanup that AtomicReplacement and InPlaceOverwrite share.
import { isExiting, runSoon } from "../system/run-soon.js";

export interface StagedVersion {
  /** The fd of the temporary file to which the new content is written. */
  readonly fd: number;
  /** Makes the staged content the content of the edited file, or throws. */
  commit(): void;
  /** Closes the fds and deletes the temporary files, whether or not the version has been committed. */
  discard(): void;
}

const pendingVersions = new Set<StagedVersion>();

function discardAtExit(isExit: boolean): void {
  if (isExit) for (const version of pendingVersions) discard(version);
}

/** Registers `version`, so that it is discarded even if the script exits in the middle of the edit. */
export function trackUntilDiscarded(version: StagedVersion): StagedVersion {
  pendingVersions.add(version);
  // Once the process is exiting, `runSoon` runs its task at once, which would delete the staged version of the file
  // being edited.
  if (!isExiting()) runSoon(discardAtExit);
  return version;
}

export function discard(version: StagedVersion): void {
  if (pendingVersions.delete(version)) version.discard();
}

/**
 * Replaces the end of a system error's message with `why`. That end names a temporary file, which would mean nothing to
 * the caller.
 */
export function withReason(error: unknown, why: string): unknown {
  Reflect.deleteProperty(error as Error, "dest");
  return Object.assign(error as Error, { message: `${(error as Error).message.split(", ")[0]}: ${why}` });
}
