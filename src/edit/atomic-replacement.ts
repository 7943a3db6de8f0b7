// Commits an edit atomically. The new version is staged in a folder beside the file, and then renamed over the file.
import { fs, sleep } from "../../lib/fd.js";
import { codeOf } from "../system/errors.js";
import { EditLock } from "./edit-lock.js";
import type { FileBeingEdited } from "./file-being-edited.js";
import { copyPermissions, syncToDisk } from "./permissions.js";
import { lockKeyOf, parentOf, type RealPath, realPath } from "./real-path.js";
import { type StagedVersion, withReason } from "./staged-version.js";

/**
 * On Windows a virus scanner or an indexer may briefly have either file open, so the rename is retried for about 2
 * seconds.
 */
const WINDOWS_TRIES = 80;
const WINDOWS_WAIT_MS = 25;

/** Returns whether `error` means that the operating system refused to create or rename a file. */
export const isRefusedByOs = (error: unknown): boolean => /^E(ACCES|PERM|BUSY|ROFS|XDEV)$/.test(codeOf(error) ?? "");

function whyNotRenamed(error: unknown): string {
  if (isRefusedByOs(error) && process.platform === "win32")
    return "another program has the file open, or it is read-only";
  const isMounted = codeOf(error) === "EBUSY" || codeOf(error) === "EXDEV";
  return isMounted ? "the file is mounted, so it cannot be replaced" : "the file cannot be replaced";
}

export class AtomicReplacement implements StagedVersion {
  readonly fd: number;
  readonly #original: FileBeingEdited;
  readonly #path: RealPath;
  readonly #lock!: EditLock;
  #isOpen = true;

  constructor(original: FileBeingEdited) {
    this.#original = original;
    this.#path = realPath(original.path);
    try {
      this.#lock = new EditLock(parentOf(this.#path), lockKeyOf(this.#path));
      this.fd = fs.openSync(this.#lock.file, "wx", original.stats === undefined ? 0o666 : 0o600);
    } catch (error) {
      this.#lock?.release();
      throw withReason(
        error,
        isRefusedByOs(error) ? "its folder is not writable" : "no file can be made in its folder",
      );
    }
  }

  commit(): void {
    const original = this.#original;
    try {
      if (original.stats !== undefined) copyPermissions(this.fd, this.#lock.file, original.stats);
      syncToDisk(this.fd);
      this.#close();
      this.#lock.take(original);
      this.#rename();
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
      throw original.changedError("another edit came first");
    }
    this.#lock.removeStaleFolders();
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
        if (--tries === 0 || !isRefusedByOs(error)) throw withReason(error, whyNotRenamed(error));
      }
    }
  }

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    fs.closeSync(this.fd);
  }
}
