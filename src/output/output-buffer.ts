// The one rule for buffered output. It is written when the buffer is full, by line on a terminal, before a read that
// may wait, when the script yields, and at exit.
import { view } from "../../lib/bytes.js";
import { isTerminal, statOpenFd, writeAll } from "../../lib/fd.js";
import { codeOf } from "../errors.js";
import { isExiting, soon } from "../soon.js";

const FULL = 65_536;
/** Each encoding call has a fixed cost, so strings are joined first. Longer joins fall out of the cache. */
const JOINED = 8192;
/** Up to twice `JOINED` code units are encoded at once, each to three bytes at most. */
const ROOM = FULL + 6 * JOINED;

/** The buffers that hold output. At most one for each fd does, so that two writers of it keep their order. */
const holding = new Map<number, OutputBuffer>();
/** Failures that no call has thrown yet. */
const failures = new Map<OutputBuffer, unknown>();

/** A socket whose reader left with bytes unread says ECONNRESET where a pipe says EPIPE. */
export const isReaderGone = (error: unknown): boolean => codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";

export const isHoldingOutput = (): boolean => holding.size > 0;

/** A flush that nobody asked for. It never throws: a writer that fails does so from its own next call. */
export function flushHeldOutput(isLast = false): void {
  if (holding.size > 0) for (const buffer of [...holding.values()]) buffer.flushUnasked(isLast);
}

/** Writes what `print` and every `LineWriter` hold, as before a child process that shares stdout. */
export function flushOutput(): void {
  flushHeldOutput(true);
  for (const buffer of failures.keys()) buffer.flush();
}

/** At exit no next call will come. */
function reportFailures(): void {
  for (const [buffer, error] of failures) {
    failures.delete(buffer);
    if (isReaderGone(error)) continue;
    // A throw would skip the other exit listeners.
    process.exitCode ||= 1;
    console.error(error);
  }
}

function flushAndReport(): void {
  flushHeldOutput(true);
  reportFailures();
}

function flushOnYield(isExit: boolean): void {
  if (isExit) flushAndReport();
  else flushHeldOutput();
}

export class OutputBuffer {
  readonly #fd: number;
  readonly #isTerminal: boolean;
  readonly #onReaderGone: (() => void) | undefined;
  /** What is held is `bytes[0, length)`, then `text`. */
  #bytes: Buffer | undefined;
  #length = 0;
  #text = "";
  /** Set while a flush is sure to come, so that a write need only add. */
  #isScheduled = false;

  /** With `onReaderGone`, a closed pipe is no error. */
  constructor(fd: number, onReaderGone?: () => void) {
    this.#fd = fd;
    this.#isTerminal = isTerminal(fd, statOpenFd(fd, "write"));
    this.#onReaderGone = onReaderGone;
  }

  writeText(text: string): void {
    if (this.#isScheduled && text.length <= JOINED) {
      this.#text += text;
      if (this.#text.length >= JOINED) this.#encode(false);
      return;
    }
    this.#begin();
    for (let at = 0; at < text.length; at += JOINED) {
      this.#text += text.slice(at, at + JOINED);
      if (this.#text.length >= JOINED) this.#encode(false);
    }
    this.#schedule(text.length >= FULL || (this.#isTerminal && text.includes("\n")));
  }

  writeBytes(bytes: Uint8Array): void {
    if (!this.#isScheduled) this.#begin();
    this.#encode(true);
    if (bytes.length <= 2 * JOINED) {
      this.#room().set(bytes, this.#length);
      this.#length += bytes.length;
    } else {
      // Not worth copying.
      this.#writeHeld();
      this.#write(bytes);
    }
    if (this.#length >= FULL) this.#writeHeld();
    if (!this.#isScheduled) this.#schedule(this.#isTerminal && bytes.includes(0x0a));
  }

  /** Writes all that is held. If that throws, it is given up, so no byte is ever written twice. */
  flush(): void {
    this.#throwFailure();
    this.#flush(true);
  }

  flushUnasked(isLast: boolean): void {
    try {
      this.#flush(isLast);
    } catch (error) {
      failures.set(this, error);
      process.off("exit", flushAndReport).prependListener("exit", flushAndReport);
    }
  }

  #throwFailure(): void {
    const error = failures.get(this);
    if (failures.delete(this)) throw error;
  }

  #begin(): void {
    this.#throwFailure();
    const other = holding.get(this.#fd);
    if (other !== this) other?.flushUnasked(true);
  }

  #schedule(isDue: boolean): void {
    holding.set(this.#fd, this);
    if (isDue) this.#flush(false);
    if (!holding.has(this.#fd)) return;
    // A terminal's every write is looked at for a line end.
    this.#isScheduled = !this.#isTerminal;
    soon(flushOnYield);
  }

  #flush(isLast: boolean): void {
    this.#isScheduled = false;
    if (holding.get(this.#fd) === this) holding.delete(this.#fd);
    this.#encode(isLast || isExiting());
    this.#writeHeld();
    if (this.#text === "") return;
    // Half of a surrogate pair is left, to be written at exit if the other half never comes.
    holding.set(this.#fd, this);
    process.off("exit", flushAndReport).prependListener("exit", flushAndReport);
  }

  /** Unless `isWhole`, the first half of a surrogate pair stays behind, as encoding it alone would spoil it. */
  #encode(isWhole: boolean): void {
    const text = this.#text;
    if (text === "") return;
    const endsInHalf = !isWhole && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
    this.#text = endsInHalf ? text.slice(-1) : "";
    this.#length += this.#room().write(endsInHalf ? text.slice(0, -1) : text, this.#length);
    if (this.#length >= FULL) this.#writeHeld();
  }

  #room(): Buffer {
    this.#bytes ??= Buffer.allocUnsafeSlow(ROOM);
    return this.#bytes;
  }

  #writeHeld(): void {
    const length = this.#length;
    this.#length = 0;
    if (length > 0) this.#write(view(this.#room(), 0, length));
  }

  #write(bytes: Uint8Array): void {
    try {
      writeAll(this.#fd, bytes);
    } catch (error) {
      this.#text = "";
      if (this.#onReaderGone === undefined || !isReaderGone(error)) throw error;
      this.#onReaderGone();
    }
  }
}
