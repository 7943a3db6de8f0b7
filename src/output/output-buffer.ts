// The one rule for buffered output. It is written when the buffer is full, by line on a terminal, before a read that
// may wait, when the script yields, and at exit.
import { type Text, view } from "../../lib/bytes.js";
import { flushBeforeConsole } from "./console-order.js";
import { FULL, PendingOutput, wholeLinesIn } from "./pending-output.js";
import type { Sink } from "./sink.js";
import {
  type FlushLevel,
  flushSoon,
  isBrokenPipe,
  relist,
  takeTurn,
  type Writer,
  watchForCrash,
} from "./unfinished.js";

/** Bytes that come in a piece this large are written without a copy. */
const LARGE = FULL / 4;

const hasLineEnd = (data: Text): boolean => (typeof data === "string" ? data.includes("\n") : data.includes(0x0a));

/** When a write fails, all that is held is given up, so no byte is ever written twice. */
export class OutputBuffer implements Writer {
  readonly fd: number;
  readonly inode: string | undefined;
  /** If there is one, it is called in place of throwing when the reader has gone. */
  readonly #onReaderGone: (() => void) | undefined;
  readonly #sink: Sink;
  readonly #pending = new PendingOutput();
  /** Set while it is listed and a flush is scheduled, so that a write need only add to the backlog. */
  #isScheduled = false;
  /** The first error of a flush that nobody asked for. The next call throws it. */
  #failure: { error: unknown } | undefined;

  constructor(sink: Sink, onReaderGone?: () => void) {
    this.fd = sink.fd;
    this.inode = sink.inode;
    this.#onReaderGone = onReaderGone;
    this.#sink = sink;
    watchForCrash();
    if (sink.fd === 1 || sink.fd === 2) flushBeforeConsole();
    if (sink.isFinished) return;
    // A compressor has a header and an ending to write, even if no line ever comes.
    takeTurn(this);
    this.advance("readable");
    flushSoon();
  }

  get isFinished(): boolean {
    return this.#pending.isEmpty && this.#sink.isFinished;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  write(data: Text): void {
    if (!this.#isScheduled) this.#begin();
    if (typeof data === "string") this.#pending.addText(data);
    else if (data.length < LARGE || this.#pending.endsInMidLine) this.#pending.addBytes(data);
    else this.#writeLarge(data);
    if (this.#pending.isFull) this.#writeWholeLines();
    if (!this.#isScheduled) this.#schedule(this.#sink.isTerminal && hasLineEnd(data));
  }

  /** Nothing is written between the data and its line end, so the two go out in one write. */
  writeLine(data: Text): void {
    if (!this.#isScheduled) this.#begin();
    if (typeof data === "string") this.#pending.addText(data);
    else this.#pending.addBytes(data);
    this.#pending.addText("\n");
    if (this.#pending.isFull) this.#writeWholeLines();
    if (!this.#isScheduled) this.#schedule(this.#sink.isTerminal);
  }

  flush(level: FlushLevel = "readable"): void {
    this.advance(level);
    this.throwFailure();
  }

  advance(level: FlushLevel): void {
    this.#isScheduled = false;
    try {
      this.#sendHeld(this.#pending.peek(level === "passed on"));
      if (level === "readable") this.#sink.flush();
      if (level === "finished") this.#sink.finish();
    } catch (error) {
      this.#failure ??= { error };
    }
    relist(this);
  }

  throwFailure(): void {
    if (this.#failure === undefined) return;
    const { error } = this.#failure;
    this.#failure = undefined;
    relist(this);
    this.#raise(error);
  }

  exitOnBrokenPipe(): void {
    if (this.#onReaderGone !== undefined && isBrokenPipe(this.#failure?.error)) this.throwFailure();
  }

  #raise(error: unknown): void {
    if (this.#onReaderGone === undefined || !isBrokenPipe(error)) throw error;
    this.#onReaderGone();
  }

  #begin(): void {
    this.throwFailure();
    this.#sink.check();
    takeTurn(this);
  }

  #schedule(isDue: boolean): void {
    if (isDue) this.flush("passed on");
    // A terminal's every write is looked at for a line end.
    this.#isScheduled = !this.#sink.isTerminal;
    flushSoon();
  }

  #writeWholeLines(): void {
    const held = this.#pending.peek(true);
    try {
      this.#sendHeld(view(held, 0, wholeLinesIn(held)));
    } catch (error) {
      this.#raise(error);
    }
  }

  #writeLarge(bytes: Uint8Array): void {
    const count = wholeLinesIn(bytes);
    this.#sendHeld(this.#pending.peek(false));
    this.#send(view(bytes, 0, count));
    this.#pending.addBytes(view(bytes, count));
  }

  /** `bytes` are the first that the backlog holds. */
  #sendHeld(bytes: Buffer): void {
    this.#send(bytes);
    this.#pending.drop(bytes.length);
  }

  #send(bytes: Buffer): void {
    try {
      if (bytes.length > 0) this.#sink.write(bytes);
    } catch (error) {
      this.#isScheduled = false;
      this.#pending.clear();
      relist(this);
      throw error;
    }
  }
}
