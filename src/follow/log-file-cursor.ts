import { LineSplitter } from "../core/line-splitter.js";
import { HUGE_LINE_BYTES, Stash } from "../core/stash.js";
import type { PendingSkip } from "../core/types.js";
import type { LogFile } from "./log-file.js";
import { digest, firstLineDigest, type LogPosition, type RotationHistory, SAMPLE_BYTES } from "./log-position.js";

/**
 * LogFileCursor tracks the read position in one file of a log, and splits that file into lines. The cursor keeps its
 * own copy of the bytes that identify the file, because the file may be truncated at any moment.
 */
export class LogFileCursor {
  readonly splitter: LineSplitter;
  /** The byte offset at which this cursor began to read its file. */
  readonly start: number;
  /** The file that the cursor reads, or `undefined` while the cursor is closed. */
  file: LogFile | undefined;
  history: RotationHistory;
  #id: string;
  /**
   * A copy of the most recently read bytes. The copy begins SAMPLE_BYTES before the next line, because a checkpoint
   * includes a hash of those bytes.
   */
  readonly #recent = new Stash();
  #head: Buffer;
  #digests: { head: string; firstLine: string } | undefined;

  constructor(name: string, file: LogFile, history: RotationHistory, offset = 0, pendingSkip: PendingSkip = "none") {
    this.splitter = new LineSplitter(name);
    this.start = offset;
    this.file = file;
    this.history = history;
    this.#id = file.id;
    this.#head = file.head(offset);
    this.#recent.jumpTo(Math.max(0, offset - SAMPLE_BYTES));
    this.#recent.append(file.tail(offset));
    this.splitter.stash.setLive(true);
    this.splitter.stash.detectSignature(this.#head, true);
    this.splitter.seek(offset, Infinity, pendingSkip);
  }

  /** The byte offset in the file at which the next read begins. */
  get position(): number {
    return this.#recent.position;
  }

  get hasGrown(): boolean {
    return this.file !== undefined && !this.file.decompressed && this.file.size > this.position;
  }

  /**
   * Closes the cursor's current file and continues in `file`, which must have the same content. With `undefined`, the
   * current file is only closed.
   */
  switchFile(file: LogFile | undefined): Promise<void> | undefined {
    const last = this.file;
    this.file = file;
    this.#id = file?.id ?? this.#id;
    return last?.close();
  }

  /** Signals EOF once the file has been rotated away for good, so that a last line with no newline can be returned. */
  setEof(): void {
    this.splitter.stash.setEof("final");
  }

  append(bytes: Buffer): void {
    const recent = this.#recent;
    const consumed = Math.max(0, this.splitter.offset - SAMPLE_BYTES - recent.offset);
    recent.consume(consumed);
    if (consumed >= HUGE_LINE_BYTES) recent.trim();
    recent.append(bytes);
    this.splitter.stash.append(bytes);
    if (this.#head.length < SAMPLE_BYTES)
      this.#head = Buffer.concat([this.#head, bytes.subarray(0, SAMPLE_BYTES - this.#head.length)]);
  }

  /**
   * Checks that `file` still contains what the cursor has read, by comparing its first bytes and the bytes before the
   * read position. A mismatch means that the file was truncated or rewritten.
   */
  isIntactIn(file: LogFile): boolean {
    const { position } = this;
    if (file.decompressed) return true;
    return file.tail(position).equals(this.#before(position)) && file.head(position).equals(this.#head);
  }

  /**
   * Returns the log position, with the file's fingerprint, at `offset`, which defaults to the start of the next line.
   */
  logPosition(offset = this.splitter.offset): LogPosition {
    const head = this.#head.subarray(0, offset);
    const digests = (offset >= SAMPLE_BYTES && this.#digests) || {
      head: digest(head),
      firstLine: firstLineDigest(head),
    };
    if (offset >= SAMPLE_BYTES) this.#digests = digests;
    const tail = digest(this.#before(offset));
    return { offset, id: this.#id, ...digests, tail, pendingSkip: this.splitter.pendingSkip, history: this.history };
  }

  /** Returns the log position after all bytes read so far, including buffered bytes not yet returned as lines. */
  logPositionAtEnd(): LogPosition {
    this.#id = this.file?.id ?? this.#id;
    return this.logPosition(this.position);
  }

  #before(position: number): Buffer {
    return this.#recent.slice(Math.max(0, position - SAMPLE_BYTES), position);
  }
}
