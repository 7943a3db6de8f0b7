import type { Stats } from "node:fs";
import { fs } from "../lib/fd.js";
import { type CodedError, codedError } from "./errors.js";
import { Input } from "./input.js";
import type { Settings } from "./options.js";
import { FdSource, isSameFile, nameOf, type Path } from "./source.js";

export function notSeekable(name: string): CodedError {
  return codedError("ERR_NOT_SEEKABLE", `${name}: not a regular file, so it cannot be read in ranges or in reverse`);
}

/** A path, or a borrowed fd that is read by position and so is left undisturbed. */
export class OwnFile extends FdSource {
  readonly endIsFinal = true;
  readonly path: Path | undefined;
  fd: number | undefined;
  /** Known only if reading is by position. */
  private file: Stats | undefined;
  private isSuspended = false;

  constructor(source: number | Path, { byPosition, start, end }: Settings) {
    super(new Input(nameOf(source), start, end));
    if (typeof source === "number") this.fd = source;
    else this.path = source;
    if (!byPosition) return;
    // Asked before opening, since opening a FIFO would wait for a writer. A directory fails better in the read.
    this.file = typeof source === "number" ? fs.fstatSync(source) : fs.statSync(source);
    if (!this.file.isFile() && !this.file.isDirectory()) throw notSeekable(nameOf(source));
  }

  /** The size when it was opened to be read by position. */
  get size(): number {
    return (this.file as Stats).size;
  }

  open(): number {
    return this.fd ?? this.adopt(fs.openSync(this.path as Path, "r"));
  }

  /** Takes `fd`, just opened on the path. */
  adopt(fd: number): number {
    this.fd = fd;
    if (!this.isSuspended || isSameFile(this.file, fs.fstatSync(fd))) return fd;
    throw codedError("ERR_FILE_CHANGED", `${this.path}: replaced by another file while it was being read`);
  }

  override get position(): number | null {
    const { stash } = this.input;
    return this.file === undefined ? null : stash.offset + stash.length;
  }

  override failed(error: unknown): unknown {
    const failure = error as NodeJS.ErrnoException;
    // Node names the path when an open fails, but not when a read does.
    if (this.path !== undefined && failure.syscall === "read") {
      failure.path =
        typeof this.path === "string" ? this.path : process.getBuiltinModule("node:url").fileURLToPath(this.path);
      failure.message += ` '${failure.path}'`;
    }
    return super.failed(error);
  }

  override suspend(): boolean {
    if (this.path === undefined || this.fd === undefined) return true;
    this.file = fs.fstatSync(this.fd);
    this.isSuspended = this.file.isFile();
    this.close();
    return this.isSuspended;
  }

  close(): void {
    const { fd } = this;
    if (this.path === undefined || fd === undefined) return;
    this.fd = undefined;
    fs.closeSync(fd);
  }
}
