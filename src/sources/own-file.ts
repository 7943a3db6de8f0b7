import type { Stats } from "node:fs";
import { fs, statOpenFd } from "../../lib/fd.js";
import { Input } from "../core/input.js";
import type { Stash } from "../core/stash.js";
import { type CodedError, codedError, notSeekable } from "../errors.js";
import { abandoned, closerOf } from "./abandoned.js";
import { fdOf, type Lent } from "./borrowed-fd.js";
import { isSameFile } from "./identity.js";
import { anchor, pathText } from "./paths.js";
import { readInto } from "./read-into.js";
import { nameOf, type Path, type Range, type SeekableSource, withPartial } from "./source.js";

export function isPath(source: unknown): source is Path {
  // Not `instanceof`, since Jest has a URL class of its own. Node tells a URL so too.
  return typeof source === "string" || (typeof Object(source).href === "string" && "protocol" in Object(source));
}

/** A path, or a borrowed fd that is read by position and so is left undisturbed. */
export class OwnFile implements SeekableSource {
  readonly endIsFinal = true;
  readonly stash: Stash;
  readonly #input: Input;
  readonly #name: string;
  readonly #source: Lent | (() => Path);
  readonly #range: Range | undefined;
  #fd: number | undefined;
  /** Known only if reading is by position. */
  #file: Stats | undefined;
  #isSuspended = false;
  #lastRead = 0;

  constructor(source: Lent | Path, range: Range | undefined) {
    this.#source = isPath(source) ? anchor(source) : source;
    this.#name = nameOf(source);
    this.#input = new Input(this.#name);
    this.stash = this.#input.stash;
    this.#range = range;
    if (range !== undefined) this.#input.seek(range.start, range.end);
  }

  get size(): number {
    return (this.#file as Stats).size;
  }

  /** `undefined` while a path is not open. */
  get fd(): number | undefined {
    return typeof this.#source === "function" ? this.#fd : fdOf(this.#source);
  }

  /** Where to read, or `null` for the fd's own position. */
  get position(): number | null {
    return this.#file === undefined ? null : this.stash.offset + this.stash.length;
  }

  /** A borrowed fd may be closed at any moment, and a range may be about to jump to its start, or to end. */
  get mayReadAhead(): boolean {
    const { start = 0, end = Infinity } = this.#range ?? {};
    const { stash } = this;
    const position = stash.offset + stash.length;
    return this.#fd !== undefined && !stash.isLive && position > start && position < end;
  }

  current(): Input {
    return this.#input;
  }

  open(): Input {
    const path = this.prepare();
    if (path !== undefined) this.adopt(fs.openSync(path, "r"));
    return this.#input;
  }

  /** Checks that a range can be read, and returns the path if it has yet to be opened. */
  prepare(): Path | undefined {
    const source = this.#source;
    if (this.#range !== undefined && this.#file === undefined) {
      // Asked before opening, since opening a FIFO would wait for a writer. A directory fails better in the read.
      const file = typeof source === "function" ? fs.statSync(source()) : statOpenFd(fdOf(source), "read");
      if (!file?.isFile() && !file?.isDirectory()) throw notSeekable(this.#name);
      this.#file = file;
    }
    return typeof source === "function" && this.#fd === undefined ? source() : undefined;
  }

  /** Takes `fd`, just opened on the path. */
  adopt(fd: number): void {
    this.#fd = fd;
    abandoned.register(this, closerOf(fd), this);
    if (this.#isSuspended && isSameFile(this.#file, statOpenFd(fd, "read")) === false) {
      throw this.#changed("replaced by another file");
    }
  }

  fill(size: number): void {
    try {
      if (this.#fd === undefined) this.open();
      const { position } = this;
      if (readInto(this.stash, this.fd as number, size, position) === 0) this.end();
      // Going backwards, no read need ever meet the new end.
      if (position !== null && position < this.#lastRead && this.#hasShrunk()) throw this.#changed("truncated");
      this.#lastRead = position ?? 0;
    } catch (error) {
      throw this.failed(error);
    }
  }

  /** Notes that a read gave nothing. */
  end(): void {
    const then = this.#file;
    if (then !== undefined && (this.position as number) < then.size) {
      // A size in /sys was never true, and it never changes.
      const now = fs.fstatSync(this.fd as number);
      if (now.size !== then.size || now.mtimeMs !== then.mtimeMs) throw this.#changed("truncated");
    }
    this.stash.end(true);
  }

  failed(error: unknown): unknown {
    const failure = error as NodeJS.ErrnoException;
    // Node names the path when an open fails, but not when a read does.
    if (typeof this.#source === "function" && failure.syscall === "read") {
      failure.path = pathText(this.#source());
      failure.message += ` '${failure.path}'`;
    }
    return withPartial(error, this.#input.drain());
  }

  finish(): void {
    this.close();
  }

  suspend(): boolean {
    if (this.#fd === undefined) return true;
    const file = statOpenFd(this.#fd, "read");
    // A size that a range relies on stays as it was.
    this.#file ??= file;
    this.#isSuspended = file?.isFile() === true;
    this.closeFd();
    return this.#isSuspended;
  }

  close(): void {
    this.#input.discard();
    this.closeFd();
  }

  closeFd(): void {
    const fd = this.takeFd();
    if (fd !== undefined) fs.closeSync(fd);
  }

  /** Gives up the path's fd, for the caller to close. */
  takeFd(): number | undefined {
    const fd = this.#fd;
    this.#fd = undefined;
    abandoned.unregister(this);
    return fd;
  }

  #hasShrunk(): boolean {
    return (statOpenFd(this.fd as number, "read")?.size ?? Infinity) < this.size;
  }

  #changed(how: string): CodedError {
    return codedError("ERR_FILE_CHANGED", `${this.#name}: ${how} while it was being read`);
  }
}
