// A new version that is written beside the file, and takes its place in one step or not at all.
import { fs, sleep } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import { copyAccess, syncToDisk } from "./access.js";
import { Lock } from "./lock.js";
import { type NewVersion, withReason } from "./new-version.js";
import type { Original } from "./original.js";
import { folderOf, keyOf, type RealPath, realPath } from "./real-path.js";

/** On Windows a virus scanner or an indexer may have either file open for a moment. This waits for about 2 seconds. */
const WINDOWS_TRIES = 80;
const WINDOWS_WAIT_MS = 25;

/** Whether the system has refused to make or to rename a file. */
export const isRefusal = (error: unknown): boolean => /^E(ACCES|PERM|BUSY|ROFS|XDEV)$/.test(codeOf(error) ?? "");

function whyNotRenamed(error: unknown): string {
  if (isRefusal(error) && process.platform === "win32") return "another program has the file open, or it is read-only";
  const isMounted = codeOf(error) === "EBUSY" || codeOf(error) === "EXDEV";
  return isMounted ? "the file is mounted, so it cannot be replaced" : "the file cannot be replaced";
}

export class Replacement implements NewVersion {
  readonly fd: number;
  readonly #original: Original;
  readonly #path: RealPath;
  readonly #lock!: Lock;
  #isOpen = true;

  constructor(original: Original) {
    this.#original = original;
    this.#path = realPath(original.path);
    try {
      this.#lock = new Lock(folderOf(this.#path), keyOf(this.#path));
      this.fd = fs.openSync(this.#lock.file, "wx", original.stats === undefined ? 0o666 : 0o600);
    } catch (error) {
      this.#lock?.release();
      throw withReason(error, isRefusal(error) ? "its folder is not writable" : "no file can be made in its folder");
    }
  }

  commit(): void {
    const original = this.#original;
    try {
      if (original.stats !== undefined) copyAccess(this.fd, this.#lock.file, original.stats);
      syncToDisk(this.fd);
      this.#close();
      this.#lock.take(original);
      this.#rename();
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      throw original.changed("another edit came first");
    }
    this.#lock.clearOthers();
  }

  discard(): void {
    try {
      this.#close();
    } finally {
      this.#lock.release();
    }
  }

  #rename(): void {
    for (let tries = process.platform === "win32" ? WINDOWS_TRIES : 1; ; sleep(WINDOWS_WAIT_MS)) {
      this.#original.checkUnchangedUncached();
      try {
        fs.renameSync(this.#lock.file, this.#path);
        return;
      } catch (error) {
        if (--tries === 0 || !isRefusal(error)) throw withReason(error, whyNotRenamed(error));
      }
    }
  }

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    fs.closeSync(this.fd);
  }
}
