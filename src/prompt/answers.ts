// Where answers come from. Keys are taken from the bytes that all readers of the fd share, so none is lost between
// them.
import { nextWait, sleep } from "../../lib/fd.js";
import { NEEDS_BYTES, type Step } from "../core/splitter.js";
import { getBufferSize } from "../fd/buffer-size.js";
import { BorrowedFd } from "../sources/borrowed-fd.js";
import { checkOptions } from "../sources/options.js";
import { Reader } from "../sync/reader.js";
import { isHangUp, type TerminalMode } from "./terminal.js";

export const isEnter = (byte: number): boolean => byte === 0x0a || byte === 0x0d;

export const isControl = (byte: number): boolean => byte < 0x20;

const nextKeys: Step<Buffer> = (splitter) => {
  const unread = splitter.finishSkip() ? splitter.unread() : undefined;
  if (!unread?.length) return splitter.stash.isEnded ? null : NEEDS_BYTES;
  const control = unread.findIndex(isControl);
  const keys = Buffer.from(control < 0 ? unread : unread.subarray(0, Math.max(control, 1)));
  if (!isEnter(keys[0])) splitter.skipBytes(keys.length);
  return keys;
};

/** By fd. Each is kept, since a new reader would check the fd and decode afresh. */
const kept: (Answers | undefined)[] = [];

export class Answers {
  readonly #source: BorrowedFd;
  readonly #reader: Reader;
  readonly #readSize: number;

  private constructor(fd: number) {
    const settings = checkOptions(undefined, { fewer: ["encoding", "decompress"] });
    this.#readSize = settings.bufferSize;
    this.#source = new BorrowedFd(fd, this.#readSize);
    this.#reader = new Reader(this.#source, settings);
  }

  static of(fd: number): Answers {
    const known = kept[fd];
    if (known !== undefined && known.#readSize === getBufferSize()) return known;
    const answers = new Answers(fd);
    kept[fd] = answers;
    return answers;
  }

  get isTerminal(): boolean {
    this.#source.refresh();
    return this.#source.input.opening.isTerminal;
  }

  /** Whether `readKeys` may have to wait. */
  get isIdle(): boolean {
    return this.#source.splitter.unread().length === 0;
  }

  readLine(): string | null {
    try {
      return this.#reader.readLine();
    } catch (error) {
      return this.#endIfHungUp(error);
    }
  }

  /**
   * The next control key, or else the text up to one, or `null` at the end. Enter stays unread, so that `readLine` can
   * count it as a line.
   */
  readKeys(): Buffer | null {
    try {
      return this.#reader.take(nextKeys);
    } catch (error) {
      return this.#endIfHungUp(error);
    }
  }

  /** Keeps for `readKeys` what has been typed, or is within `patienceMs`. It takes more than BUFFER_SIZE bytes. */
  takeMoreKeys(mode: TerminalMode, patienceMs: number): void {
    let typed = mode.readTyped();
    for (let waitMs = 0, totalMs = 0; typed === undefined && totalMs < patienceMs; totalMs += waitMs) {
      waitMs = nextWait(waitMs);
      sleep(waitMs);
      typed = mode.readTyped();
    }
    if (typed?.length) this.#source.splitter.stash.append(typed);
  }

  /**
   * Reads all that has been typed ahead, and makes it what the terminal's usual mode would have given: Enter is LF, and
   * Ctrl-D after it is the end. It must be called around a switch of mode, which does not convert the waiting bytes.
   */
  takeTypedAhead(mode: TerminalMode): void {
    this.#source.refresh();
    const { splitter, opening } = this.#source.input;
    if (splitter.stash.isEnded) return;
    let typed = splitter.drain("to return").toString("latin1");
    let more = mode.readTyped();
    for (; more?.length; more = mode.readTyped()) typed += more.toString("latin1");
    const text = typed.replace(/\r\n?/g, "\n");
    const endsInCtrlD = text.endsWith("\n\x04");
    splitter.stash.append(Buffer.from(endsInCtrlD ? text.slice(0, -1) : text, "latin1"));
    if (endsInCtrlD || more !== undefined) opening.noteRead(splitter.stash, 0, this.#readSize);
  }

  #endIfHungUp(error: unknown): null {
    if (isHangUp(error, this.#source.input.opening.fd)) return null;
    throw error;
  }
}
