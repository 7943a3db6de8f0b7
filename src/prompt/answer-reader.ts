// Reads answers from an fd, as whole lines or key by key. Keys come from the stash that all readers of the fd share, so
// no input is lost when a script mixes `prompt` with `getNextLine` or `lines`.
import { nextWait, sleep } from "../../lib/fd.js";
import { NEEDS_BYTES, type ReadStep } from "../core/line-splitter.js";
import type { FilterOptions } from "../core/skip-and-includes-filter.js";
import { getBufferSize } from "../fd/buffer-size.js";
import { TEXT_LINE } from "../get-next-line.js";
import { BorrowedFdSource } from "../sources/borrowed-fd-source.js";
import { SyncReader } from "../sync/sync-reader.js";
import { isHangUp, type TerminalMode } from "./terminal.js";

export const isEnter = (byte: number): boolean => byte === 0x0a || byte === 0x0d;

export const isControl = (byte: number): boolean => byte < 0x20;

const nextKeys: ReadStep<Buffer> = (splitter) => {
  const unread = splitter.finishSkip() ? splitter.unread() : undefined;
  if (!unread?.length) return splitter.stash.atEof ? null : NEEDS_BYTES;
  const control = unread.findIndex(isControl);
  const keys = Buffer.from(control < 0 ? unread : unread.subarray(0, Math.max(control, 1)));
  if (!isEnter(keys[0])) splitter.skipBytes(keys.length);
  return keys;
};

/**
 * A prompt reads its answer as `getNextLine` does, except that CRLF and CR also end it, and the line end is removed.
 */
const ANSWER_LINE: FilterOptions = {
  ...TEXT_LINE,
  delimiter: undefined,
  crEndsLine: true,
  keepEnds: false,
  skip: 0,
  includes: undefined,
  range: undefined,
};

/**
 * Prompts cache one PromptAnswerReader for each fd, because a new one would have to check the fd and set up its decoder
 * again.
 */
const readersByFd: (PromptAnswerReader | undefined)[] = [];

export class PromptAnswerReader {
  readonly #source: BorrowedFdSource;
  readonly #reader: SyncReader;
  readonly #readSize: number;

  private constructor(fd: number) {
    this.#readSize = getBufferSize();
    this.#source = new BorrowedFdSource(fd, this.#readSize);
    this.#reader = new SyncReader(this.#source, { ...ANSWER_LINE, bufferSize: this.#readSize });
  }

  static of(fd: number): PromptAnswerReader {
    const cached = readersByFd[fd];
    if (cached !== undefined && cached.#readSize === getBufferSize()) return cached;
    const reader = new PromptAnswerReader(fd);
    readersByFd[fd] = reader;
    return reader;
  }

  get isTerminal(): boolean {
    this.#source.refresh();
    return this.#source.input.openFile.isTerminal;
  }

  /** Whether no unread input is buffered, in which case `readKeys` may block. */
  get isBufferEmpty(): boolean {
    return this.#source.splitter.unread().length === 0;
  }

  readLine(): string | null {
    try {
      return this.#reader.readLine();
    } catch (error) {
      return this.#eofIfHungUp(error);
    }
  }

  /**
   * Returns the next control key, or else the text up to the next control key, or `null` at EOF. Enter is returned but
   * not consumed, so that a later `readLine` can consume it and count the line.
   */
  readKeys(): Buffer | null {
    try {
      return this.#reader.take(nextKeys);
    } catch (error) {
      return this.#eofIfHungUp(error);
    }
  }

  /**
   * Buffers pending terminal input for `readKeys`, and waits up to `timeoutMs` for some to arrive. The read is not
   * limited to BUFFER_SIZE, so that a paste arrives in large pieces even if BUFFER_SIZE is 1.
   */
  bufferPendingKeys(mode: TerminalMode, timeoutMs: number): void {
    let typed = mode.readPending();
    for (let waitMs = 0, totalMs = 0; typed === undefined && totalMs < timeoutMs; totalMs += waitMs) {
      waitMs = nextWait(waitMs);
      sleep(waitMs);
      typed = mode.readPending();
    }
    if (typed?.length) this.#source.splitter.stash.append(typed);
  }

  /**
   * Buffers all type-ahead input, and converts it as the terminal's line mode would have: Enter becomes LF, and Ctrl-D
   * after Enter becomes EOF. Call this around each switch to or from raw mode, because the terminal does not convert
   * input that is already waiting.
   */
  bufferTypeAhead(mode: TerminalMode): void {
    this.#source.refresh();
    const { splitter, openFile } = this.#source.input;
    if (splitter.stash.atEof) return;
    let typed = splitter.drain({ consume: false }).toString("latin1");
    let more = mode.readPending();
    for (; more?.length; more = mode.readPending()) typed += more.toString("latin1");
    const text = typed.replace(/\r\n?/g, "\n");
    const endsInCtrlD = text.endsWith("\n\x04");
    splitter.stash.append(Buffer.from(endsInCtrlD ? text.slice(0, -1) : text, "latin1"));
    if (endsInCtrlD || more !== undefined) openFile.noteRead(splitter.stash, 0, this.#readSize);
  }

  #eofIfHungUp(error: unknown): null {
    if (isHangUp(error, this.#source.input.openFile.fd)) return null;
    throw error;
  }
}
