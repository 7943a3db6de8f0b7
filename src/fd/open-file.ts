// The system hands a closed fd's number out again. This tells whether a number still means the same opening of a file.

import { fs, isTerminal, readBytes, statOpenFd } from "../../lib/fd.js";
import type { StashWriter } from "../core/input-stash.js";
import type { Splitter } from "../core/splitter.js";
import { type FileStats, hasSameBirthTime, isInodeReused, isSameInode, statFd } from "../system/same-file.js";
import { emitWarning } from "../system/warnings.js";
import { warnIfTruncated } from "./truncation.js";

/** An fd's position or flags. Node has no `lseek` or `fcntl`, but Linux shows both in /proc. */
export function fdInfo(fd: number, field: "pos" | "flags"): number | undefined {
  try {
    const info = process.platform === "linux" ? fs.readFileSync(`/proc/self/fdinfo/${fd}`, "utf8") : "";
    const line = info.split("\n").find((each) => each.startsWith(`${field}:`));
    return line === undefined ? undefined : Number.parseInt(line.slice(field.length + 1), field === "pos" ? 10 : 8);
  } catch {
    return undefined;
  }
}

/** One `fstat` costs as much as 40 lines, so the classic calls check only this many times in a row. */
const CHECKED_CALLS = 32;
/** After those calls, a reused fd can only be reported. It is looked for each time that this many bytes have been read. */
const BYTES_PER_LATE_CHECK = 65_536;
const LARGEST_PROBE = 4096;

/** What an earlier reader has left of an fd. */
type Unread = Pick<Splitter, "stash" | "unread">;

/** What had to be read from an fd to judge it, and how many bytes were asked for. */
interface Probe {
  readonly bytes: Buffer;
  readonly size: number;
}

interface Verdict {
  readonly isReused: boolean;
  readonly probe?: Probe;
}

const SAME: Verdict = { isReused: false };
const REUSED: Verdict = { isReused: true };

/** What is known of one opening of a file, pipe, socket or terminal. */
export class OpenFile {
  readonly fd: number;
  #file: FileStats | undefined;
  /** What `fstat` said when the file was at its largest, since it last ended. */
  #largest: FileStats | undefined;
  #hasPosition: boolean | undefined;
  #isTerminal: boolean | undefined;
  /** Where our reads have left the fd. Outside Linux it is counted from where they began. */
  #position = 0;
  /** The file's size at the latest read, if that read came back short and so reached the end. */
  #sizeAtEof: number | undefined;
  #hasSeenEof = false;
  #isClosed = false;
  #checksLeft = CHECKED_CALLS;
  #bytesSinceLateCheck = 0;
  #hasWarnedOfReuse = false;
  #pendingRead: Promise<void> | undefined;

  private constructor(fd: number, file: FileStats | undefined) {
    this.fd = fd;
    this.#file = file;
    this.#largest = file;
    // A file in /proc has size 0. Whether it has a position then shows at the first read.
    if (file !== undefined && (!file.isFile() || file.size > 0)) this.#hasPosition = file.isFile();
  }

  /** The opening that `fd` stands for now, which may be the `known` one, and any bytes that were read to find out. */
  static check(
    fd: number,
    known: { openFile: OpenFile; splitter: Unread } | undefined,
    size: number,
    isNewReader: boolean,
  ): { openFile: OpenFile; probe?: Probe | undefined } {
    let file: FileStats | undefined;
    try {
      file = statFd(fd, "read");
    } catch (error) {
      if (known !== undefined) known.openFile.#isClosed = true;
      if (known === undefined || isNewReader) throw error;
      // For a classic call, a closed fd's whole lines still come out before the read that fails.
      return known;
    }
    const { isReused, probe } = known ? known.openFile.#judge(file, known.splitter, size, isNewReader) : REUSED;
    const openFile = known === undefined || isReused ? new OpenFile(fd, file) : known.openFile;
    if (!isNewReader) openFile.#checksLeft--;
    return { openFile, probe };
  }

  /** `undefined` where `fstat` fails. */
  get file(): FileStats | undefined {
    return this.#file;
  }

  /** Whether reads move a position, as in a regular file. */
  get hasPosition(): boolean {
    return this.#hasPosition === true;
  }

  /** Where our reads have left the fd. */
  get position(): number {
    return this.#position;
  }

  get isTerminal(): boolean {
    this.#isTerminal ??= !this.hasPosition && isTerminal(this.fd, this.#file);
    return this.#isTerminal;
  }

  /** Whether the next classic call must `check`. */
  get isDueForCheck(): boolean {
    return this.#checksLeft > 0 || this.#isClosed;
  }

  /** An async read that has not come back. Its bytes come before those of any other read. */
  get pendingRead(): Promise<void> | undefined {
    return this.#pendingRead;
  }

  /** Makes the next classic calls check again. Scripts often close the fd after an error, or at the end. */
  checkAgain(): void {
    this.#checksLeft = CHECKED_CALLS;
  }

  /** Whether the caller has been told of the end. That is when scripts close the file and open the next. */
  hasReportedEof(stash: StashWriter): boolean {
    return this.#hasSeenEof && !stash.atEof;
  }

  notePendingRead(read: Promise<void>): Promise<void> {
    this.#pendingRead = read.finally(() => {
      this.#pendingRead = undefined;
    });
    return this.#pendingRead;
  }

  /** Notes that a read of `size` bytes added `count` to the stash. None is the end. */
  noteRead(stash: StashWriter, count: number, size: number): void {
    if (count === 0) this.#checkEnd(stash);
    this.#hasSeenEof = count === 0;
    if (count === 0) {
      // One Ctrl-D must do for both an unterminated line and the end after it.
      stash.setEof(this.isTerminal ? "final" : "temporary");
      this.checkAgain();
    } else if (this.#hasPosition !== false) {
      // The fd may not have stood at 0, so the system is asked once. If one read gave the whole file, it did stand at
      // 0.
      const actual = this.#position === 0 && count !== this.#file?.size ? fdInfo(this.fd, "pos") : undefined;
      this.#position = actual ?? this.#position + count;
      this.#sizeAtEof = count < size ? this.#file?.size : undefined;
      this.#hasPosition ??= (actual ?? (this.#file && statOpenFd(this.fd, "read")?.size) ?? 0) > 0;
    }
  }

  /**
   * Warns if the fd was closed and its number reused during classic calls that did not `check`. By then they have
   * returned the closed file's buffered lines. Call this after a read of `count` bytes, and before `noteRead`.
   */
  warnIfReused(name: string, count: number): void {
    this.#bytesSinceLateCheck += count;
    const isCheckedCall = this.#checksLeft > 0;
    if (count > 0 && (isCheckedCall || this.#bytesSinceLateCheck < BYTES_PER_LATE_CHECK)) return;
    this.#bytesSinceLateCheck = 0;
    const then = this.#file;
    const now = isCheckedCall ? then : statFd(this.fd, "read");
    if (then === undefined || now === undefined) return;
    const isOtherInode = !isSameInode(then, now);
    // Reading a reopened file again from its start gives more bytes than the file has.
    const mayBeReopened = !hasSameBirthTime(then, now) || (count === 0 && this.#position > now.size);
    const actual = this.hasPosition && (isOtherInode || mayBeReopened) ? fdInfo(this.fd, "pos") : undefined;
    // The position decides where it is known, since overlayfs can change an open file's inode number and birth time.
    const isReused = actual === undefined ? isOtherInode : actual < this.#position + count;
    this.#file = now;
    if (!isReused && !isInodeReused(then, now)) return;
    this.#largest = now;
    this.#hasPosition = now.isFile();
    this.#position = actual === undefined ? 0 : actual - count;
    if (this.#hasWarnedOfReuse) return;
    this.#hasWarnedOfReuse = true;
    const problem = "was closed and opened again, so some earlier lines came from the closed file";
    emitWarning("GNL_FD_REUSED", `${name} ${problem}; close an fd with closeFd, which also forgets its unread lines`);
  }

  #checkEnd(stash: StashWriter): void {
    const before = this.#largest;
    this.#largest = undefined;
    if (before === undefined || this.#hasSeenEof || this.#position === 0) return;
    warnIfTruncated(stash, this.fd, before, this.#position, emitWarning);
  }

  /** Whether the fd, of which `fstat` now says `file`, has been opened anew. In doubt, it is the same. */
  #judge(file: FileStats | undefined, splitter: Unread, size: number, isNewReader: boolean): Verdict {
    const then = this.#file;
    if (this.#isClosed) return REUSED;
    if (then && file && isInodeReused(then, file)) return REUSED;
    if (then && file && !isSameInode(then, file) && !this.#holds(file, splitter.unread())) return REUSED;
    this.#file = file ?? then;
    if (file !== undefined && file.size >= (this.#largest?.size ?? 0)) this.#largest = file;
    // A regular file's birth time proves nothing: on overlayfs, as in Docker, it changes with the first write or chmod
    // of an open file. So a new birth time only makes us check the position.
    const isInDoubt = isNewReader || this.hasReportedEof(splitter.stash) || !file || !hasSameBirthTime(then, file);
    if (!isInDoubt || !this.hasPosition || this.#position === 0 || this.#pendingRead !== undefined) return SAME;
    const actual = fdInfo(this.fd, "pos");
    if (actual !== undefined) return actual < this.#position ? REUSED : SAME;
    return file?.isFile() ? this.#probe(file, size, splitter.unread().length > 0) : SAME;
  }

  /** Whether the fd stands where we left it, just after `unread`. Overlayfs can change an open file's inode number. */
  #holds(file: FileStats, unread: Buffer): boolean {
    if (this.#position === 0 || !file.isFile() || unread.length === 0) return false;
    if (fdInfo(this.fd, "pos") !== this.#position) return false;
    const sample = unread.subarray(-Math.min(LARGEST_PROBE, this.#position));
    return readBytes(this.fd, sample.length, this.#position - sample.length).equals(sample);
  }

  /**
   * Outside Linux only a read shows where the fd stands. It was reopened if its next bytes are those at 0, and not
   * those at our position. In a file that repeats itself the two may agree, and then nothing is concluded.
   */
  #probe(file: FileStats, size: number, hasUnread: boolean): Verdict {
    const [atStart, atPosition] = [0, this.#position].map((at) => readBytes(this.fd, LARGEST_PROBE, at));
    for (let bytes: Buffer = Buffer.alloc(0); ; ) {
      const asked = Math.min(bytes.length + size, LARGEST_PROBE);
      const more = readBytes(this.fd, asked - bytes.length, null);
      bytes = Buffer.concat([bytes, more]);
      const probe = { bytes, size: asked };
      // We had read to the end and the file has not grown, yet there is more.
      if (more.length > 0 && file.size === this.#sizeAtEof) return { isReused: true, probe };
      if (!bytes.equals(atStart.subarray(0, bytes.length))) return { isReused: false, probe };
      if (!bytes.equals(atPosition.subarray(0, bytes.length))) return { isReused: true, probe };
      if (more.length === 0) {
        const isEmptied = atStart.length === 0;
        return { isReused: isEmptied || (bytes.length > 0 && atPosition.length > bytes.length), probe };
      }
      // With BUFFER_SIZE 1 the bytes after this line belong to whoever reads next.
      if (bytes.length === LARGEST_PROBE || (!hasUnread && more.includes(0x0a))) return { isReused: false, probe };
    }
  }
}
