// Two edits that end together could both find the file unchanged, and one would be lost. So they take turns.
//
// Each edit makes a folder with one file in it, and takes the lock by renaming that folder to the lock's name. That
// works only while no folder with a file in it has the name. For an atomic edit, the file is the new version. So the
// rename that puts it in place also frees the lock, and an edit whose file has been taken away cannot finish. That makes
// it safe to break the lock of an edit that seems dead. Nothing can stop an edit that copies into the file itself, so
// its lock is unbreakable: it is removed only once its process is known to be dead.
import { builtin } from "../../lib/builtin.js";
import { fs, sleep } from "../../lib/fd.js";
import { codedError, codeOf } from "../system/errors.js";
import { editsIn } from "./edit-folders.js";
import { isOwnerName, mayBreak, newOwnerName, quietly, uniqueName } from "./lock-owner.js";
import type { Original } from "./original.js";
import { hashOf, inside, type RealPath } from "./real-path.js";

const POLL_MS = 5;
/** After about a second, the holder counts as killed. */
const POLLS_UNTIL_BROKEN = 200;
const MOST_POLLS = 3 * POLLS_UNTIL_BROKEN;
/** The last three are what Windows says. */
const TAKEN = ["ENOTEMPTY", "EEXIST", "EPERM", "EACCES", "EBUSY"];
/** These errors mean that the file system cannot rename a folder. EMFILE is what gcsfuse reports. */
const NO_FOLDER_RENAME = ["EMFILE", "ENOTSUP", "ENOSYS", "EXDEV"];

/** The name of the edit's file in `folder`. No file of any other name is ever deleted. */
const fileIn = (folder: RealPath): string | undefined => quietly(() => fs.readdirSync(folder))?.find(isOwnerName);

function remove(folder: RealPath, file: string | undefined): void {
  if (file !== undefined) quietly(() => fs.unlinkSync(inside(folder, file)));
  quietly(() => fs.rmdirSync(folder));
}

export class Lock {
  readonly #parent: RealPath;
  readonly #prefix: string;
  readonly #file: string;
  /** Where this edit's folder is now. */
  #folder: RealPath;
  /** The other edits of the file that had begun when the lock was taken. */
  #others: string[] = [];
  /** The lock in the temporary folder that stands in for this one, if this one's folder cannot be renamed. */
  #substitute: Lock | undefined;

  /** Makes this edit's folder in `parent`. The caller makes `file`. All edits of one file have the same `key`. */
  constructor(parent: RealPath, key: string, isBreakable = true) {
    this.#parent = parent;
    this.#file = newOwnerName(isBreakable);
    this.#prefix = `.gnl-${key}`;
    this.#folder = this.#newName();
    // A breakable lock holds the new version, which is private. Other users must be able to see that a lock is unbreakable.
    const needed = isBreakable ? 0o700 : 0o755;
    fs.mkdirSync(this.#folder, needed);
    // A umask such as 177 is meant for files, and would shut us out of our own folder.
    const { mode } = fs.statSync(this.#folder);
    if ((mode & needed) !== needed) quietly(() => fs.chmodSync(this.#folder, mode | needed));
  }

  /** Makes a lock with an empty file, which no other edit will break while this process is alive. */
  static unbreakable(parent: RealPath, key: string): Lock {
    const lock = new Lock(parent, key, false);
    try {
      fs.closeSync(fs.openSync(lock.file, "wx"));
      return lock;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /** Makes an unbreakable lock in the temporary folder. Each user has their own, as nobody could remove another's there. */
  static inTemporaryFolder(key: string): Lock {
    return Lock.unbreakable(builtin("node:os").tmpdir(), `${process.geteuid?.() ?? ""}.${key}`);
  }

  get file(): RealPath {
    return inside(this.#folder, this.#file);
  }

  /** Waits for its turn. It throws if the file changes meanwhile, as it does when the holder finishes. */
  take(original: Original): void {
    // Windows does not rename over an open file, so ours would stop this edit or the one that holds the lock.
    if (process.platform === "win32") original.close();
    try {
      this.#acquire(original);
    } catch (error) {
      if (!NO_FOLDER_RENAME.includes(codeOf(error) as string)) throw error;
      this.#substitute = Lock.inTemporaryFolder(hashOf(inside(this.#parent, this.#prefix)));
      this.#substitute.#acquire(original);
    }
    this.#others = editsIn(this.#parent).filter((other) => other.startsWith(`${this.#prefix}-`));
  }

  #acquire(original: Original): void {
    const name = `${this.#prefix}.lock`;
    const lock = inside(this.#parent, name);
    let holder: string | undefined;
    for (let polls = 0, heldFor = 0; !this.#moveTo(lock); polls++, heldFor++) {
      original.checkUnchangedUncached();
      if (polls === MOST_POLLS) {
        const reason = `another edit has locked it (if none has, delete ${name} in ${this.#parent})`;
        throw codedError("ERR_FILE_CHANGED", `${original.name}: not edited, since ${reason}`);
      }
      const now = fileIn(lock);
      if (now !== holder) [holder, heldFor] = [now, 0];
      if (heldFor >= POLLS_UNTIL_BROKEN) this.#break(lock, holder);
      // Windows does not rename a folder over an empty one.
      remove(lock, undefined);
      sleep(POLL_MS);
    }
  }

  /** Once the file has changed, none of those can finish. So what they have left may go, whether they were killed or not. */
  clearOthers(): void {
    for (const other of this.#others.map((name) => inside(this.#parent, name))) remove(other, fileIn(other));
  }

  /** Removes this edit's file and folder, whether it has the lock or not. */
  release(): void {
    remove(this.#folder, this.#file);
    this.#substitute?.release();
  }

  #moveTo(lock: RealPath): boolean {
    try {
      fs.renameSync(this.#folder, lock);
      this.#folder = lock;
      return true;
    } catch (error) {
      // If our folder is gone, an edit that has finished has cleared it away, as the next check shows.
      if (TAKEN.includes(codeOf(error) as string) || codeOf(error) === "ENOENT") return false;
      throw error;
    }
  }

  #break(lock: RealPath, holder: string | undefined): void {
    if (holder !== undefined) {
      if (!mayBreak(holder)) return;
      remove(lock, holder);
    }
    // Another user's folder cannot be emptied, and may not even be readable, but it can be moved out of the way.
    const isStillThere = fs.existsSync(lock) && fileIn(lock) === holder;
    if (isStillThere) quietly(() => fs.renameSync(lock, this.#newName()));
  }

  #newName(): RealPath {
    return inside(this.#parent, `${this.#prefix}-${uniqueName()}.tmp`);
  }
}
