import { view } from "../../lib/bytes.js";
import { findMark } from "../core/marks.js";
import { Splitter } from "../core/splitter.js";
import { HUGE, Stash } from "../core/stash.js";
import type { PendingSkip } from "../core/types.js";
import type { LogFile } from "./log-file.js";
import { digest, type Place, SAMPLE, type Standing } from "./place.js";

/** The input of one file of a log, with the bytes that the file is known by. They are kept, as it may be truncated. */
export class Trail {
  readonly input: Splitter;
  /** Where reading began. */
  readonly start: number;
  readonly #stash: Splitter["stash"];
  /** All that was read from a sample before the next line on. */
  readonly #recent = new Stash();
  #head: Buffer;
  #headDigest: string | undefined;

  /** Begins at `offset` in `file`. */
  constructor(name: string, file: LogFile, offset = 0, debt: PendingSkip = "none") {
    this.input = new Splitter(name);
    this.#stash = this.input.stash;
    this.start = offset;
    this.input.setLive(true);
    this.#head = file.head(offset);
    this.#recent.jumpTo(Math.max(0, offset - SAMPLE));
    this.#recent.append(file.tail(offset));
    this.input.setMark(findMark(this.#head, 0, this.#head.length, true));
    this.input.seek(offset, Infinity, debt);
  }

  /** Where the next read begins. */
  get position(): number {
    return this.#recent.position;
  }

  get isEnded(): boolean {
    return this.#stash.isEnded;
  }

  add(bytes: Buffer): void {
    const recent = this.#recent;
    const spent = Math.max(0, this.input.offset - SAMPLE - recent.offset);
    recent.consume(spent);
    if (spent >= HUGE) recent.trim();
    recent.append(bytes);
    this.#stash.append(bytes);
    if (this.#head.length < SAMPLE)
      this.#head = Buffer.concat([this.#head, bytes.subarray(0, SAMPLE - this.#head.length)]);
  }

  /** The file is rotated away for good, so a last line without its end may come out. */
  end(): void {
    this.#stash.end("final");
  }

  /** Whether `file` still has the bytes that were read from it. */
  isIn(file: LogFile): boolean {
    const { position } = this;
    return file.tail(position).equals(this.#before(position)) && file.head(position).equals(this.#head);
  }

  beginsAs(file: LogFile): boolean {
    const head = file.head(this.position);
    return head.equals(this.#head.subarray(0, head.length));
  }

  /** The place at `offset`: by default, that of the next line. */
  place({ inode, since, earlierWrite }: Standing & { inode: bigint }, offset = this.input.offset): Place {
    if (offset >= SAMPLE) this.#headDigest ??= digest(this.#head);
    const head = offset >= SAMPLE ? (this.#headDigest as string) : digest(this.#head.subarray(0, offset));
    return {
      offset,
      debt: this.input.pendingSkip,
      inode,
      since,
      earlierWrite,
      head,
      tail: digest(this.#before(offset)),
    };
  }

  #before(position: number): Buffer {
    const { store, head, offset } = this.#recent;
    return view(store, head + Math.max(0, position - SAMPLE) - offset, head + position - offset);
  }
}
