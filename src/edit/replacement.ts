// A new version of a file. It is written beside the file, and takes its place in one step or not at all.
import { builtin } from "../../lib/builtin.js";
import { fs } from "../../lib/fd.js";
import { type CodedError, codedError, codeOf, notRegularFile } from "../system/errors.js";
import { type FileStats, inodeOf, statPath, statQuietly, versionOf } from "../system/same-file.js";
import { isExiting, soon } from "../system/soon.js";

const SETUID = 0o4000;
const SETGID = 0o2000;

const underWay = new Set<Replacement>();

function discardAtExit(isExit: boolean): void {
  if (isExit) for (const replacement of underWay) replacement.discard();
}

export class Replacement {
  /** The file itself, even if it was named by a symlink. */
  readonly path: string;
  readonly original: FileStats;
  /** The new version is written to this. */
  readonly fd: number;
  readonly #temporary: string;
  #isOpen = true;

  constructor(path: string) {
    this.path = fs.realpathSync.native(path);
    this.original = statPath(this.path);
    if (!this.original.isFile()) throw notRegularFile(path, this.original.isDirectory(), "edited");
    this.#temporary = this.#beside(`${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
    this.fd = fs.openSync(this.#temporary, "wx", 0o600);
    underWay.add(this);
    // Once the process is exiting, `soon` runs its task at once, which would discard this new version.
    if (!isExiting()) soon(discardAtExit);
  }

  checkUnchanged(): void {
    const now = statQuietly(this.path);
    if (now === undefined || versionOf(now) !== versionOf(this.original)) throw this.#changed("it has changed");
  }

  commit(): void {
    this.#copyOwnerAndMode();
    fs.fsyncSync(this.fd);
    this.#close();
    // Two edits that end together could both pass the check before either has renamed, and one would be lost.
    const lock = this.#beside(`${inodeOf(this.original).split(":")[1]}.lock`);
    try {
      fs.closeSync(fs.openSync(lock, "wx"));
    } catch (error) {
      throw codeOf(error) === "EEXIST"
        ? this.#changed(`another edit is replacing it (if none is, delete ${lock})`)
        : error;
    }
    try {
      this.checkUnchanged();
      fs.renameSync(this.#temporary, this.path);
    } finally {
      fs.rmSync(lock, { force: true });
    }
  }

  /** Removes the new version, unless it has been committed. */
  discard(): void {
    underWay.delete(this);
    try {
      this.#close();
    } finally {
      fs.rmSync(this.#temporary, { force: true });
    }
  }

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    fs.closeSync(this.fd);
  }

  /** The name leaves out the file's own, which may be as long as a name can be. */
  #beside(name: string): string {
    const { dirname, join } = builtin("node:path");
    return join(dirname(this.path), `.gnl-${name}`);
  }

  #copyOwnerAndMode(): void {
    const { uid, gid, mode } = this.original;
    // Only root may give a file away, but anyone may give it one of their own groups.
    for (const owner of [uid, -1]) {
      try {
        fs.fchownSync(this.fd, owner, gid);
        break;
      } catch {
        // The `fstat` below shows how far it got.
      }
    }
    const now = fs.fstatSync(this.fd);
    // The right to run as the old owner must not become the right to run as us.
    const wanted = mode & ~(now.uid === uid ? 0 : SETUID) & ~(now.gid === gid ? 0 : SETGID);
    // A file system with one mode for all files refuses the call.
    if (now.mode !== wanted) fs.fchmodSync(this.fd, wanted & 0o7777);
  }

  #changed(how: string): CodedError {
    return Object.assign(codedError("ERR_FILE_CHANGED", `${this.path}: not edited, since ${how}`), { path: this.path });
  }
}
