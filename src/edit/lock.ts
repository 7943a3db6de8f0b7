// Two edits that end together could both find the file unchanged, and one would be lost. So they take turns.
//
// Each edit makes a folder with one file in it, and takes the lock by renaming that folder to the lock's name. That
// works only while no folder with a file in it has the name. For an atomic edit, the file is the new version. So the
// rename that puts it in place also frees the lock, and an edit whose file has been taken away cannot finish. That makes
// it safe to break the lock of an edit that seems dead.
import { fs, sleep } from "../../lib/fd.js";
import { codedError, codeOf } from "../system/errors.js";
import type { Original } from "./original.js";
import { inside, type RealPath } from "./real-path.js";

const POLL_MS = 5;
/** After about a second, the holder counts as killed. */
const POLLS_UNTIL_BROKEN = 200;
const MOST_POLLS = 3 * POLLS_UNTIL_BROKEN;
/** The last three are what Windows says. */
const TAKEN = ["ENOTEMPTY", "EEXIST", "EPERM", "EACCES", "EBUSY"];

export const uniqueName = (): string => `${process.pid}-${Math.random().toString(36).slice(2)}`;

/** `undefined` on any error. Tidying up may fail where another edit came first, or where it was another user's. */
function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The name of the edit's file in `folder`. No file of any other name is ever deleted. */
const fileIn = (folder: RealPath): string | undefined =>
  quietly(() => fs.readdirSync(folder))?.find((name) => /^gnl-\d+-\w+$/.test(name));

function remove(folder: RealPath, file: string | undefined): void {
  if (file !== undefined) quietly(() => fs.unlinkSync(inside(folder, file)));
  quietly(() => fs.rmdirSync(folder));
}

let listing: { folder: RealPath; time: number; names: string[] } | undefined;

/** The edits' folders in `folder`. A list serves for a second, since a script may edit each of thousands of files. */
function editsIn(folder: RealPath): string[] {
  if (listing?.folder !== folder || Date.now() - listing.time > 1000) {
    const names = quietly(() => fs.readdirSync(folder))?.filter((name) => /^\.gnl-.*\.tmp$/.test(name)) ?? [];
    listing = { folder, time: Date.now(), names };
  }
  return listing.names;
}

export class Lock {
  readonly #parent: RealPath;
  readonly #prefix: string;
  readonly #file = `gnl-${uniqueName()}`;
  /** Where this edit's folder is now. */
  #folder: RealPath;
  /** The other edits of the file that had begun when the lock was taken. */
  #others: string[] = [];

  /** Makes this edit's folder in `parent`. The caller makes `file`. All edits of one file have the same `key`. */
  constructor(parent: RealPath, key: string) {
    this.#parent = parent;
    this.#prefix = `.gnl-${key}`;
    this.#folder = this.#newName();
    fs.mkdirSync(this.#folder, 0o700);
    // A umask such as 177 is meant for files, and would shut us out of our own folder.
    const { mode } = fs.statSync(this.#folder);
    if ((mode & 0o700) !== 0o700) quietly(() => fs.chmodSync(this.#folder, mode | 0o700));
  }

  get file(): RealPath {
    return inside(this.#folder, this.#file);
  }

  /** Waits for its turn. It throws if the file changes meanwhile, as it does when the holder finishes. */
  take(original: Original): void {
    // Windows does not rename over an open file, so ours would stop this edit or the one that holds the lock.
    if (process.platform === "win32") original.close();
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
      if (heldFor === POLLS_UNTIL_BROKEN) this.#break(lock, holder);
      // Windows does not rename a folder over an empty one.
      remove(lock, undefined);
      sleep(POLL_MS);
    }
    this.#others = editsIn(this.#parent).filter((other) => other.startsWith(`${this.#prefix}-`));
  }

  /** Once the file has changed, none of those can finish. So what they have left may go, whether they were killed or not. */
  clearOthers(): void {
    for (const other of this.#others.map((name) => inside(this.#parent, name))) remove(other, fileIn(other));
  }

  /** Removes this edit's file and folder, whether it has the lock or not. */
  release(): void {
    remove(this.#folder, this.#file);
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
    // We cannot look into another user's folder, but we may move it out of the way.
    if (holder === undefined) quietly(() => fs.renameSync(lock, this.#newName()));
    else remove(lock, holder);
  }

  #newName(): RealPath {
    return inside(this.#parent, `${this.#prefix}-${uniqueName()}.tmp`);
  }
}
