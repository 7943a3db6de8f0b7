// The operating system reuses the number of a closed fd. This module detects whether an fd number still refers to the
// same open file, so that lines buffered from a closed file are not returned for a new one.

import { fs, isTerminal, readBytes, statOpenFd } from "../../lib/fd.js";
import type { StashWriter } from "../core/input-stash.js";
import type { LineSplitter } from "../core/line-splitter.js";
import { type FileStats, hasSameBirthTime, isInodeReused, isSameInode, statFd } from "../system/same-file.js";
import { emitWarning } from "../system/warnings.js";
import { warnIfTruncated } from "./truncation.js";

/**
 * `fdInfo` returns an fd's file position or open flags, or `undefined` if they are unavailable. Node has no `lseek` or
 * `fcntl`, but Linux shows both values in /proc.
 */
export function fdInfo(fd: number, field: "pos" | "flags"): number | undefined {
  try {
    const info = process.platform === "linux" ? fs.readFileSync(`/proc/self/fdinfo/${fd}`, "utf8") : "";
    const line = info.split("\n").find((each) => each.startsWith(`${field}:`));
    return line === undefined ? undefined : Number.parseInt(line.slice(field.length + 1), field === "pos" ? 10 : 8);
  } catch {
    return undefined;
  }
}

/**
 * One `fstat` costs as much as reading 40 lines, so `getNextLine` and its variants check for a reused fd number on only
 * this many calls in a row: an fd's first calls, and those after EOF or an error.
 */
const CHECKED_CALLS = 32;
/**
 * Once `getNextLine` has stopped checking for a reused fd on every call, it checks each time that this many bytes have
 * been read. Such a late check can only warn, because stale lines have been returned already.
 */
const BYTES_PER_LATE_CHECK = 65_536;
/**
 * An `fstat` for every 64 KiB would add a tenth to the time of reading a big file. So past the first 4 MiB, the gap
 * between late reuse checks grows to this fraction of the bytes read so far.
 */
const LATE_CHECK_FRACTION = 1 / 64;
const LARGEST_PROBE = 4096;

/** The buffered bytes that an earlier reader of an fd has left unread. */
type BufferedInput = Pick<LineSplitter, "stash" | "unread">;

/** The bytes that had to be read from an fd to find out whether it was reopened, and the size of that read request. */
interface ProbeRead {
  readonly bytes: Buffer;
  readonly size: number;
}

interface ReuseVerdict {
  readonly isReused: boolean;
  readonly probe?: ProbeRead;
}

const SAME: ReuseVerdict = { isReused: false };
const REUSED: ReuseVerdict = { isReused: true };

/**
 * OpenFile tracks the identity and read position of the file, pipe, socket or terminal that is open on an fd, in order
 * to detect a reused fd number or a truncated file.
 */
export class OpenFile {
  readonly fd: number;
  #file: FileStats | undefined;
  /** The `fstat` result with the largest file size since the last EOF. Truncation is detected by comparing with it. */
  #largestStats: FileStats | undefined;
  #hasPosition: boolean | undefined;
  #isTerminal: boolean | undefined;
  /**
   * The fd's file position after our latest read. Outside Linux the real position is unavailable, so this field counts
   * the bytes since our first read.
   */
  #position = 0;
  /** The file's size at the latest read, if that read returned fewer bytes than requested and so reached EOF. */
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
    this.#largestStats = file;
    // A file in /proc reports size 0, so for a file of size 0 the first read decides whether the fd has a position.
    if (file !== undefined && (!file.isFile() || file.size > 0)) this.#hasPosition = file.isFile();
  }

  /**
   * `check` returns the OpenFile that `fd` refers to now: the `known` one, or a new one if the fd number has been
   * reused. It also returns any bytes that it had to read to decide, which the caller must add to the stash.
   */
  static check(
    fd: number,
    known: { openFile: OpenFile; splitter: BufferedInput } | undefined,
    size: number,
    isNewReader: boolean,
  ): { openFile: OpenFile; probe?: ProbeRead | undefined } {
    let file: FileStats | undefined;
    try {
      file = statFd(fd, "read");
    } catch (error) {
      if (known !== undefined) known.openFile.#isClosed = true;
      if (known === undefined || isNewReader) throw error;
      // After an fd is closed, `getNextLine` still returns its complete buffered lines, and fails only at the next
      // read.
      return known;
    }
    const { isReused, probe } = known ? known.openFile.#detectReuse(file, known.splitter, size, isNewReader) : REUSED;
    const openFile = known === undefined || isReused ? new OpenFile(fd, file) : known.openFile;
    if (!isNewReader) openFile.#checksLeft--;
    return { openFile, probe };
  }

  /** The file's `fstat` result, or `undefined` for an fd on which `fstat` does not work. */
  get file(): FileStats | undefined {
    return this.#file;
  }

  /** Whether reading the fd advances a file position, as it does in a regular file but not in a pipe or a terminal. */
  get hasPosition(): boolean {
    return this.#hasPosition === true;
  }

  /** The fd's file position after our latest read. */
  get position(): number {
    return this.#position;
  }

  get isTerminal(): boolean {
    this.#isTerminal ??= !this.hasPosition && isTerminal(this.fd, this.#file);
    return this.#isTerminal;
  }

  /** Whether the next call of `getNextLine` or a variant must first check that the fd number has not been reused. */
  get isDueForCheck(): boolean {
    return this.#checksLeft > 0 || this.#isClosed;
  }

  /**
   * The async read that is in flight on this fd, if any. Other reads must wait for it, because its bytes come first.
   */
  get pendingRead(): Promise<void> | undefined {
    return this.#pendingRead;
  }

  /**
   * `checkAgain` makes the next calls of `getNextLine` and its variants check for a reused fd number again, because
   * scripts often close an fd after an error or at EOF.
   */
  checkAgain(): void {
    this.#checksLeft = CHECKED_CALLS;
  }

  /**
   * Whether EOF has been reported to the caller. That is when scripts typically close the file and open the next one.
   */
  hasReportedEof(stash: StashWriter): boolean {
    return this.#hasSeenEof && !stash.atEof;
  }

  notePendingRead(read: Promise<void>): Promise<void> {
    this.#pendingRead = read.finally(() => {
      this.#pendingRead = undefined;
    });
    return this.#pendingRead;
  }

  /**
   * `noteRead` updates the tracked position and EOF state after a read that asked for `size` bytes and added `count`
   * bytes to the stash. A `count` of 0 means EOF.
   */
  noteRead(stash: StashWriter, count: number, size: number): void {
    if (count === 0) this.#checkTruncation(stash);
    this.#hasSeenEof = count === 0;
    if (count === 0) {
      // A terminal's EOF is remembered, so that one Ctrl-D both ends an unterminated line and ends the input after it.
      stash.setEof(this.isTerminal ? "final" : "temporary");
      this.checkAgain();
    } else if (this.#hasPosition !== false) {
      // The fd may not have been at position 0 when we began, so the real position is looked up after the first read.
      // The lookup is skipped if that read returned the whole file, since it must then have started at 0.
      const realPosition = this.#position === 0 && count !== this.#file?.size ? fdInfo(this.fd, "pos") : undefined;
      this.#position = realPosition ?? this.#position + count;
      this.#sizeAtEof = count < size ? this.#file?.size : undefined;
      this.#hasPosition ??= (realPosition ?? (this.#file && statOpenFd(this.fd, "read")?.size) ?? 0) > 0;
    }
  }

  /**
   * `warnIfReused` warns if the fd was closed and its number reused between `getNextLine` calls that skipped the reuse
   * check. By then, those calls have returned the closed file's buffered lines. Call this method after a read of
   * `count` bytes, and before `noteRead`.
   */
  warnIfReused(name: string, count: number): void {
    this.#bytesSinceLateCheck += count;
    const isCheckedCall = this.#checksLeft > 0;
    if (count > 0 && (isCheckedCall || this.#bytesSinceLateCheck < BYTES_PER_LATE_CHECK)) return;
    if (count > 0 && this.#bytesSinceLateCheck < this.#position * LATE_CHECK_FRACTION) return;
    this.#bytesSinceLateCheck = 0;
    const before = this.#file;
    const now = isCheckedCall ? before : statFd(this.fd, "read");
    if (before === undefined || now === undefined) return;
    const isOtherInode = !isSameInode(before, now);
    // If a file was reopened and read again from its start, we have counted more bytes at EOF than the file has.
    const mayBeReopened = !hasSameBirthTime(before, now) || (count === 0 && this.#position > now.size);
    const realPosition = this.hasPosition && (isOtherInode || mayBeReopened) ? fdInfo(this.fd, "pos") : undefined;
    // Where the fd's real position is available, it decides whether the fd was reused. The inode number and birth time
    // are less reliable, because overlayfs can change both while a file is open.
    const isBehind = realPosition !== undefined && realPosition < this.#position + count;
    const isElsewhere = realPosition !== this.#position + count;
    // `fs.readSync` can move the fd ahead, so that counts only together with another inode that has other content.
    const isSameContent = realPosition !== undefined && before.size === now.size && before.mtimeMs === now.mtimeMs;
    const isReused = isBehind || (isOtherInode && isElsewhere && !isSameContent);
    this.#file = now;
    if (!isReused && !isInodeReused(before, now)) return;
    this.#largestStats = now;
    this.#hasPosition = now.isFile();
    this.#position = realPosition === undefined ? 0 : realPosition - count;
    if (this.#hasWarnedOfReuse) return;
    this.#hasWarnedOfReuse = true;
    const problem = "was closed and opened again, so some earlier lines came from the closed file";
    emitWarning("GNL_FD_REUSED", `${name} ${problem}; close an fd with closeFd, which also forgets its unread lines`);
  }

  #checkTruncation(stash: StashWriter): void {
    const before = this.#largestStats;
    this.#largestStats = undefined;
    if (before === undefined || this.#hasSeenEof || this.#position === 0) return;
    warnIfTruncated(stash, this.fd, before, this.#position, emitWarning);
  }

  /**
   * `#detectReuse` decides whether the fd has been closed and opened again, given its current `fstat` result `file`.
   * When the evidence is unclear, the fd counts as not reused.
   */
  #detectReuse(file: FileStats | undefined, splitter: BufferedInput, size: number, isNewReader: boolean): ReuseVerdict {
    const before = this.#file;
    if (this.#isClosed) return REUSED;
    if (before && file && isInodeReused(before, file)) return REUSED;
    if (before && file && !isSameInode(before, file) && !this.#isWhereWeLeftIt(file, splitter.unread())) return REUSED;
    this.#file = file ?? before;
    if (file !== undefined && file.size >= (this.#largestStats?.size ?? 0)) this.#largestStats = file;
    // A regular file's new birth time does not prove that the fd was reused: on overlayfs, as in Docker, it changes
    // with the first write or chmod of an open file. So a new birth time only triggers a check of the fd's position.
    const isInDoubt = isNewReader || this.hasReportedEof(splitter.stash) || !file || !hasSameBirthTime(before, file);
    if (!isInDoubt || !this.hasPosition || this.#position === 0 || this.#pendingRead !== undefined) return SAME;
    const realPosition = fdInfo(this.fd, "pos");
    if (realPosition !== undefined) return realPosition < this.#position ? REUSED : SAME;
    return file?.isFile() ? this.#probe(file, size, splitter.unread().length > 0) : SAME;
  }

  /**
   * Whether the fd is still at the position where we left it, and the file's bytes before that position match the
   * buffered `unread` bytes. A match identifies an open file whose inode number overlayfs has changed.
   */
  #isWhereWeLeftIt(file: FileStats, unread: Buffer): boolean {
    if (this.#position === 0 || !file.isFile() || unread.length === 0) return false;
    if (fdInfo(this.fd, "pos") !== this.#position) return false;
    const sample = unread.subarray(-Math.min(LARGEST_PROBE, this.#position));
    return readBytes(this.fd, sample.length, this.#position - sample.length).equals(sample);
  }

  /**
   * `#probe` detects a reopened file outside Linux, where only a read can reveal the fd's position. The file was
   * reopened if the fd's next bytes match those at offset 0 and not those at our tracked position. In a file with
   * repeating content both may match, and the fd then counts as not reused.
   */
  #probe(file: FileStats, size: number, hasUnread: boolean): ReuseVerdict {
    const [atStart, atPosition] = [0, this.#position].map((at) => readBytes(this.fd, LARGEST_PROBE, at));
    for (let bytes: Buffer = Buffer.alloc(0); ; ) {
      const asked = Math.min(bytes.length + size, LARGEST_PROBE);
      const more = readBytes(this.fd, asked - bytes.length, null);
      bytes = Buffer.concat([bytes, more]);
      const probe = { bytes, size: asked };
      // An earlier read reached EOF and the file has not grown, so more bytes can only mean that it was reopened.
      if (more.length > 0 && file.size === this.#sizeAtEof) return { isReused: true, probe };
      if (!bytes.equals(atStart.subarray(0, bytes.length))) return { isReused: false, probe };
      if (!bytes.equals(atPosition.subarray(0, bytes.length))) return { isReused: true, probe };
      if (more.length === 0) {
        const isEmptied = atStart.length === 0;
        return { isReused: isEmptied || (bytes.length > 0 && atPosition.length > bytes.length), probe };
      }
      // Probing stops at a newline when nothing is buffered, because with BUFFER_SIZE 1 the bytes after the current
      // line must stay in the fd for whoever reads it next.
      if (bytes.length === LARGEST_PROBE || (!hasUnread && more.includes(0x0a))) return { isReused: false, probe };
    }
  }
}
