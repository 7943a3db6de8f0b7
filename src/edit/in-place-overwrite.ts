// Commits an edit with `atomic: false`. The new version is staged in the system's temporary folder, and then copied
// into the file itself.
import { builtin } from "../../lib/builtin.js";
import { fs, readBytes, sleep, writeAll } from "../../lib/fd.js";
import { codedError } from "../system/errors.js";
import type { FileStats } from "../system/same-file.js";
import { EditLock } from "./edit-lock.js";
import type { FileBeingEdited } from "./file-being-edited.js";
import { uniqueName } from "./lock-owner.js";
import { syncToDisk } from "./permissions.js";
import { lockKeyOf, parentOf, realPath } from "./real-path.js";
import { type StagedVersion, withReason } from "./staged-version.js";

const CHUNK_SIZE = 2 ** 18;
/**
 * The clock for file timestamps ticks at least this often on every system, though some file systems store coarser
 * times.
 */
const LONGEST_TICK_MS = 20;

export class InPlaceOverwrite implements StagedVersion {
  readonly fd: number;
  readonly #original: FileBeingEdited;
  /**
   * The fd for writing into the edited file. The file is opened only under the lock, because on Windows an open file
   * keeps an atomic edit from committing.
   */
  #targetFd = -1;
  readonly #temporaryFolder = builtin("node:os").tmpdir();
  /**
   * The path of the staged file. The file is renamed to `gnl-edit-…` just before the copy, so that a file with that
   * name is complete and safe to restore.
   */
  #stagedPath = builtin("node:path").resolve(this.#temporaryFolder, `gnl-partial-${uniqueName()}`);
  /** Set when the edited file may be damaged, in which case the staged file is left for the user to restore. */
  #keepsStagedFile = false;

  constructor(original: FileBeingEdited) {
    this.#original = original;
    // A file that may not be written is refused before any work is done. Opening it for writing would show that too,
    // but overlayfs would then copy it to the upper layer, which looks like a change by another program.
    fs.accessSync(original.path, fs.constants.W_OK);
    try {
      this.fd = fs.openSync(this.#stagedPath, "wx+", 0o600);
    } catch (error) {
      throw withReason(error, `no file can be made in the temporary folder, ${this.#temporaryFolder}`);
    }
  }

  commit(): void {
    const original = this.#original;
    const lock = this.#newLock();
    try {
      lock.take(original);
      original.checkUnchangedUncached();
      this.#targetFd = fs.openSync(original.path, "r+");
      original.checkSameFileAfterCopyUp(this.#targetFd);
      const completePath = this.#stagedPath.replace(/partial(?=-\d+-\w*$)/, "edit");
      fs.renameSync(this.#stagedPath, completePath);
      this.#stagedPath = completePath;
      this.#keepStagedFileOnError(() => {
        this.#copy();
        // If someone has deleted the lock by hand, another edit may have run during the copy.
        if (!fs.existsSync(lock.file)) throw codedError("ERR_FILE_CHANGED", "another edit wrote at the same time");
      });
      lock.removeStaleFolders();
    } finally {
      lock.release();
    }
    this.#keepStagedFileOnError(() => syncToDisk(this.#targetFd));
  }

  discard(): void {
    try {
      fs.closeSync(this.fd);
      if (this.#targetFd >= 0) fs.closeSync(this.#targetFd);
    } finally {
      if (!this.#keepsStagedFile) fs.rmSync(this.#stagedPath, { force: true });
    }
  }

  /**
   * Creates the lock beside the file if possible, because atomic edits and the edits of other users look for it there.
   */
  #newLock(): EditLock {
    const path = realPath(this.#original.path);
    try {
      return EditLock.unbreakable(parentOf(path), lockKeyOf(path));
    } catch {
      const { dev, ino } = this.#original.stats as FileStats;
      return EditLock.inTemporaryFolder(`${dev}.${ino}`);
    }
  }

  #keepStagedFileOnError(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.#keepsStagedFile = true;
      (error as Error).message += `; the new version is in ${this.#stagedPath}`;
      throw error;
    }
  }

  #copy(): void {
    const [oldSize, size] = [(this.#original.stats as FileStats).size, fs.fstatSync(this.fd).size];
    try {
      // The part that makes the file grow is written first, so that a full disk leaves the old text intact.
      this.#copyRange(oldSize, size);
    } catch (error) {
      fs.ftruncateSync(this.#targetFd, oldSize);
      throw error;
    }
    this.#copyRange(0, Math.min(oldSize, size));
    // A write in the same clock tick as the previous one leaves the timestamps unchanged, and another edit would not
    // notice it. The truncation is therefore repeated until the ctime has moved.
    const ctimeAfterCopy = fs.fstatSync(this.#targetFd).ctimeMs;
    for (let waited = 0; waited < LONGEST_TICK_MS; waited++, sleep(1)) {
      fs.ftruncateSync(this.#targetFd, size);
      if (fs.fstatSync(this.#targetFd).ctimeMs !== ctimeAfterCopy) return;
    }
  }

  #copyRange(from: number, to: number): void {
    for (let at = from; at < to; at += CHUNK_SIZE) {
      writeAll(this.#targetFd, readBytes(this.fd, Math.min(CHUNK_SIZE, to - at), at), at);
    }
  }
}
