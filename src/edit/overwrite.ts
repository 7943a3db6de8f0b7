// A new version that is written in the system's temporary folder, and then copied over the file itself.
import { builtin } from "../../lib/builtin.js";
import { fs, readBytes, sleep, writeAll } from "../../lib/fd.js";
import { codedError } from "../system/errors.js";
import type { FileStats } from "../system/same-file.js";
import { syncToDisk } from "./access.js";
import { Lock } from "./lock.js";
import { uniqueName } from "./lock-owner.js";
import { type NewVersion, withReason } from "./new-version.js";
import type { Original } from "./original.js";
import { folderOf, keyOf, realPath } from "./real-path.js";

const PIECE = 2 ** 18;
/** No system's clock for file times takes longer to tick, though some file systems keep coarser times. */
const LONGEST_TICK_MS = 20;

export class Overwrite implements NewVersion {
  readonly fd: number;
  readonly #original: Original;
  /** It is opened only under the lock, since on Windows an open file keeps an atomic edit from finishing. */
  #target = -1;
  readonly #temporaryFolder = builtin("node:os").tmpdir();
  /** The new version is renamed to `gnl-edit-…` once it is complete, so that a file of that name is safe to restore. */
  #privatePath = builtin("node:path").resolve(this.#temporaryFolder, `gnl-partial-${uniqueName()}`);
  /** Set while the file may be damaged, so that the new version must not be lost too. */
  #mustStay = false;

  constructor(original: Original) {
    this.#original = original;
    // A file that may not be written is refused before any work is done. Opening it for writing would show that too,
    // but overlayfs would then copy it to the upper layer, which looks like a change by another program.
    fs.accessSync(original.path, fs.constants.W_OK);
    try {
      this.fd = fs.openSync(this.#privatePath, "wx+", 0o600);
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
      this.#target = fs.openSync(original.path, "r+");
      original.checkReopened(this.#target);
      const completePath = this.#privatePath.replace(/partial(?=-\d+-\w*$)/, "edit");
      fs.renameSync(this.#privatePath, completePath);
      this.#privatePath = completePath;
      this.#keepingPrivateFile(() => {
        this.#copy();
        // If someone has deleted the lock by hand, another edit may have run during the copy.
        if (!fs.existsSync(lock.file)) throw codedError("ERR_FILE_CHANGED", "another edit wrote at the same time");
      });
      lock.clearOthers();
    } finally {
      lock.release();
    }
    this.#keepingPrivateFile(() => syncToDisk(this.#target));
  }

  discard(): void {
    try {
      fs.closeSync(this.fd);
      if (this.#target >= 0) fs.closeSync(this.#target);
    } finally {
      if (!this.#mustStay) fs.rmSync(this.#privatePath, { force: true });
    }
  }

  /** Beside the file if that is possible, so that atomic edits and those of other users take turns with this one. */
  #newLock(): Lock {
    const path = realPath(this.#original.path);
    try {
      return Lock.unbreakable(folderOf(path), keyOf(path));
    } catch {
      const { dev, ino } = this.#original.stats as FileStats;
      return Lock.inTemporaryFolder(`${dev}.${ino}`);
    }
  }

  #keepingPrivateFile(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.#mustStay = true;
      (error as Error).message += `; the new version is in ${this.#privatePath}`;
      throw error;
    }
  }

  #copy(): void {
    const [oldSize, size] = [(this.#original.stats as FileStats).size, fs.fstatSync(this.fd).size];
    try {
      // The part that needs more room goes first, so that a full disk leaves the old text whole.
      this.#copyRange(oldSize, size);
    } catch (error) {
      fs.ftruncateSync(this.#target, oldSize);
      throw error;
    }
    this.#copyRange(0, Math.min(oldSize, size));
    // A write within one tick of the last leaves the file's times as they were, and another edit would miss it.
    const during = fs.fstatSync(this.#target).ctimeMs;
    for (let waited = 0; waited < LONGEST_TICK_MS; waited++, sleep(1)) {
      fs.ftruncateSync(this.#target, size);
      if (fs.fstatSync(this.#target).ctimeMs !== during) return;
    }
  }

  #copyRange(from: number, to: number): void {
    for (let at = from; at < to; at += PIECE) {
      writeAll(this.#target, readBytes(this.fd, Math.min(PIECE, to - at), at), at);
    }
  }
}
