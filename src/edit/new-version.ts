// What the two ways of putting a new version in place have in common.
import { isExiting, runSoon } from "../system/run-soon.js";

export interface NewVersion {
  /** The new content is written to this. */
  readonly fd: number;
  /** Makes it the file's content, or throws. */
  commit(): void;
  /** Lets go of all that is left of it, whether it has been committed or not. */
  discard(): void;
}

const underWay = new Set<NewVersion>();

function discardAtExit(isExit: boolean): void {
  if (isExit) for (const version of underWay) discard(version);
}

/** Sees to it that `version` is discarded, even if the script exits in mid-edit. */
export function watchOver(version: NewVersion): NewVersion {
  underWay.add(version);
  // Once the process is exiting, `runSoon` runs its task at once, which would discard this version.
  if (!isExiting()) runSoon(discardAtExit);
  return version;
}

export function discard(version: NewVersion): void {
  if (underWay.delete(version)) version.discard();
}

/** Puts `why` in place of the end of a system error's message, which names a file that the caller does not know. */
export function withReason(error: unknown, why: string): unknown {
  Reflect.deleteProperty(error as Error, "dest");
  return Object.assign(error as Error, { message: `${(error as Error).message.split(", ")[0]}: ${why}` });
}
