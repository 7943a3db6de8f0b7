import { Splitter } from "../core/splitter.js";
import { HUGE_LINE_BYTES, Stash } from "../core/stash.js";
import type { PendingSkip } from "../core/types.js";
import type { LogFile } from "./log-file.js";
import { digest, firstLineOf, type History, type Place, SAMPLE } from "./place.js";

/**
 * Splits one file of a log into lines. It keeps its own copy of the bytes that the file is recognised by, since the
 * file may be truncated at any moment.
 */
export class Cursor {
  readonly splitter: Splitter;
  /** Where reading began. */
  readonly start: number;
  /** `undefined` while it is closed. */
  file: LogFile | undefined;
  history: History;
  #id: string;
  /** A copy of the latest bytes read. It begins SAMPLE bytes before the next line, which is what a checkpoint needs. */
  readonly #recent = new Stash();
  #head: Buffer;
  #digests: { head: string; firstLine: string } | undefined;

  constructor(name: string, file: LogFile, history: History, offset = 0, pendingSkip: PendingSkip = "none") {
    this.splitter = new Splitter(name);
    this.start = offset;
    this.file = file;
    this.history = history;
    this.#id = file.id;
    this.#head = file.head(offset);
    this.#recent.jumpTo(Math.max(0, offset - SAMPLE));
    this.#recent.append(file.tail(offset));
    this.splitter.stash.setLive(true);
    this.splitter.stash.detectSignature(this.#head, true);
    this.splitter.seek(offset, Infinity, pendingSkip);
  }

  /** Where the next read begins. */
  get position(): number {
    return this.#recent.position;
  }

  get hasGrown(): boolean {
    return this.file !== undefined && !this.file.decompressed && this.file.size > this.position;
  }

  /** Closes its file, and goes on in `file`, which has the same bytes. With `undefined` it only closes. */
  use(file: LogFile | undefined): Promise<void> | undefined {
    const last = this.file;
    this.file = file;
    this.#id = file?.id ?? this.#id;
    return last?.close();
  }

  /** The file is rotated away for good, so a last line without its end may come out. */
  end(): void {
    this.splitter.stash.setEof("final");
  }

  add(bytes: Buffer): void {
    const recent = this.#recent;
    const spent = Math.max(0, this.splitter.offset - SAMPLE - recent.offset);
    recent.consume(spent);
    if (spent >= HUGE_LINE_BYTES) recent.trim();
    recent.append(bytes);
    this.splitter.stash.append(bytes);
    if (this.#head.length < SAMPLE)
      this.#head = Buffer.concat([this.#head, bytes.subarray(0, SAMPLE - this.#head.length)]);
  }

  /** Whether `file` still has the bytes that were read from it. */
  isIn(file: LogFile): boolean {
    const { position } = this;
    if (file.decompressed) return true;
    return file.tail(position).equals(this.#before(position)) && file.head(position).equals(this.#head);
  }

  /** The place at `offset`: by default, that of the next line. */
  place(offset = this.splitter.offset): Place {
    const head = this.#head.subarray(0, offset);
    const digests = (offset >= SAMPLE && this.#digests) || { head: digest(head), firstLine: firstLineOf(head) };
    if (offset >= SAMPLE) this.#digests = digests;
    const tail = digest(this.#before(offset));
    return { offset, id: this.#id, ...digests, tail, pendingSkip: this.splitter.pendingSkip, history: this.history };
  }

  /** The place of the next read. */
  placeAtEnd(): Place {
    this.#id = this.file?.id ?? this.#id;
    return this.place(this.position);
  }

  #before(position: number): Buffer {
    return this.#recent.slice(Math.max(0, position - SAMPLE), position);
  }
}
