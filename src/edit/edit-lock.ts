// A lock that makes the edits of one file commit one at a time. Without it, two edits that finish together could both
// find the file unchanged, and one of them would be lost.
//
// Each edit creates a folder with one file in it, and takes the lock by renaming that folder to the lock's name. The
// rename fails while a non-empty folder has that name.
//
// For an atomic edit, the file in the folder is the new version itself. The rename that commits it also frees the lock,
// and an edit whose file has been deleted cannot commit. That makes it safe to break the lock of an atomic edit that
// seems dead. Nothing can stop an edit that copies into the file itself, so its lock is unbreakable: other edits remove
// it only once its process is known to be dead.
import { builtin } from "../../lib/builtin.js";
import { fs, sleep } from "../../lib/fd.js";
import { codedError, codeOf } from "../system/errors.js";
import { editFoldersIn } from "./edit-folders.js";
import type { FileBeingEdited } from "./file-being-edited.js";
import { ignoringErrors, isOwnerName, mayBreak, newOwnerName, uniqueName } from "./lock-owner.js";
import { hashOf, joinPath, type RealPath } from "./real-path.js";

const POLL_MS = 5;
/** A holder that keeps the lock for this many polls, which is about a second, is suspected of having been killed. */
const POLLS_UNTIL_BROKEN = 200;
const MAX_POLLS = 3 * POLLS_UNTIL_BROKEN;
/** The errors with which renaming onto a held lock fails. The last three are those of Windows. */
const LOCK_TAKEN_CODES = ["ENOTEMPTY", "EEXIST", "EPERM", "EACCES", "EBUSY"];
/** These errors mean that the file system cannot rename a folder. EMFILE is what gcsfuse reports. */
const NO_FOLDER_RENAME_CODES = ["EMFILE", "ENOTSUP", "ENOSYS", "EXDEV"];

/** Returns the name of the file that an edit put in `folder`, or `undefined` if there is none or it cannot be seen. */
const ownerFileIn = (folder: RealPath): string | undefined =>
  ignoringErrors(() => fs.readdirSync(folder))?.find(isOwnerName);

function removeFolder(folder: RealPath, file: string | undefined): void {
  if (file !== undefined) ignoringErrors(() => fs.unlinkSync(joinPath(folder, file)));
  ignoringErrors(() => fs.rmdirSync(folder));
}

export class EditLock {
  readonly #parent: RealPath;
  readonly #prefix: string;
  readonly #fileName: string;
  /** The current path of this edit's folder, which is the lock's path once the lock is taken. */
  #folder: RealPath;
  /** The folders of the other edits of this file that had started when the lock was taken. */
  #otherFolders: string[] = [];
  /** The lock in the temporary folder that stands in for this one, if this one's folder cannot be renamed. */
  #substitute: EditLock | undefined;

  /**
   * Creates this edit's folder in `parent`, without taking the lock. The caller must create `file` in that folder. All
   * edits of one file must pass the same `key`.
   */
  constructor(parent: RealPath, key: string, isBreakable = true) {
    this.#parent = parent;
    this.#fileName = newOwnerName(isBreakable);
    this.#prefix = `.gnl-${key}`;
    this.#folder = this.#newFolderPath();
    // The folder of a breakable lock holds the new version, so it is private. The folder of an unbreakable lock is
    // readable, so that other users can see that they must not break it.
    const needed = isBreakable ? 0o700 : 0o755;
    fs.mkdirSync(this.#folder, needed);
    // A umask such as 177 is meant for files, and would deny this process access to its own folder.
    const { mode } = fs.statSync(this.#folder);
    if ((mode & needed) !== needed) ignoringErrors(() => fs.chmodSync(this.#folder, mode | needed));
  }

  /** Makes a lock with an empty file, which no other edit will break while this process is alive. */
  static unbreakable(parent: RealPath, key: string): EditLock {
    const lock = new EditLock(parent, key, false);
    try {
      fs.closeSync(fs.openSync(lock.file, "wx"));
      return lock;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /**
   * Creates an unbreakable lock in the temporary folder. Each user has a separate lock, because the sticky bit of that
   * folder would keep one user from removing a lock that another left behind.
   */
  static inTemporaryFolder(key: string): EditLock {
    return EditLock.unbreakable(builtin("node:os").tmpdir(), `${process.geteuid?.() ?? ""}.${key}`);
  }

  /** The current path of the file in this edit's folder. */
  get file(): RealPath {
    return joinPath(this.#folder, this.#fileName);
  }

  /** Blocks until the lock is taken. Throws if the file changes meanwhile, as it does when the holder commits. */
  take(original: FileBeingEdited): void {
    // Windows cannot rename over an open file, so our fd would block this edit or the one that holds the lock.
    if (process.platform === "win32") original.close();
    try {
      this.#acquire(original);
    } catch (error) {
      if (!NO_FOLDER_RENAME_CODES.includes(codeOf(error) as string)) throw error;
      this.#substitute = EditLock.inTemporaryFolder(hashOf(joinPath(this.#parent, this.#prefix)));
      this.#substitute.#acquire(original);
    }
    this.#otherFolders = editFoldersIn(this.#parent).filter((other) => other.startsWith(`${this.#prefix}-`));
  }

  #acquire(original: FileBeingEdited): void {
    const name = `${this.#prefix}.lock`;
    const lock = joinPath(this.#parent, name);
    let holder: string | undefined;
    for (let polls = 0, heldFor = 0; !this.#tryMoveTo(lock); polls++, heldFor++) {
      original.checkUnchangedUncached();
      if (polls === MAX_POLLS) {
        const reason = `another edit has locked it (if none has, delete ${name} in ${this.#parent})`;
        throw codedError("ERR_FILE_CHANGED", `${original.name}: not edited, since ${reason}`);
      }
      const now = ownerFileIn(lock);
      if (now !== holder) [holder, heldFor] = [now, 0];
      if (heldFor >= POLLS_UNTIL_BROKEN) this.#break(lock, holder);
      // Windows cannot rename a folder over an empty one, so a lock that has been emptied is removed first.
      removeFolder(lock, undefined);
      sleep(POLL_MS);
    }
  }

  /**
   * Call this after a commit. Edits that began before the commit will fail, so their temporary folders can be deleted,
   * whether their processes were killed or are still running.
   */
  removeStaleFolders(): void {
    for (const other of this.#otherFolders.map((name) => joinPath(this.#parent, name)))
      removeFolder(other, ownerFileIn(other));
  }

  /** Removes this edit's file and folder, which also frees the lock if this edit holds it. */
  release(): void {
    removeFolder(this.#folder, this.#fileName);
    this.#substitute?.release();
  }

  #tryMoveTo(lock: RealPath): boolean {
    try {
      fs.renameSync(this.#folder, lock);
      this.#folder = lock;
      return true;
    } catch (error) {
      // ENOENT means that another edit has committed and deleted our folder. The caller's next check reports that.
      if (LOCK_TAKEN_CODES.includes(codeOf(error) as string) || codeOf(error) === "ENOENT") return false;
      throw error;
    }
  }

  /** Removes the lock of a holder that seems dead, unless that lock is unbreakable and its process may be alive. */
  #break(lock: RealPath, holder: string | undefined): void {
    if (holder !== undefined) {
      if (!mayBreak(holder)) return;
      removeFolder(lock, holder);
    }
    // Another user's folder cannot be emptied, and may not even be readable, but it can be moved out of the way.
    const isStillThere = fs.existsSync(lock) && ownerFileIn(lock) === holder;
    if (isStillThere) ignoringErrors(() => fs.renameSync(lock, this.#newFolderPath()));
  }

  #newFolderPath(): RealPath {
    return joinPath(this.#parent, `${this.#prefix}-${uniqueName()}.tmp`);
  }
}
