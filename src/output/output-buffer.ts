// This file holds the flush policy for all buffered output. Output is written when the buffer is full, after each line
// on a terminal, before a read that may block, when the script yields to the event loop, and at exit.
import { type Text, view } from "../../lib/bytes.js";
import { flushBeforeConsole } from "./console-order.js";
import type { Sink } from "./sink.js";
import { FLUSH_THRESHOLD, WriterPendingBytes, writableLength } from "./writer-pending-bytes.js";
import {
  type BufferedWriter,
  type FlushLevel,
  flushSoon,
  isBrokenPipe,
  registerWriter,
  updateRegistry,
  watchForCrash,
} from "./writer-registry.js";

/** A byte array of at least this size can be written directly, without first being copied into the output buffer. */
const DIRECT_WRITE_SIZE = FLUSH_THRESHOLD / 4;

const hasNewline = (data: Text): boolean => (typeof data === "string" ? data.includes("\n") : data.includes(0x0a));

/**
 * OutputBuffer collects text and bytes in front of a sink, and decides when to write them. When a write fails, all
 * buffered output is discarded, so that no byte is written twice.
 */
export class OutputBuffer implements BufferedWriter {
  readonly fd: number;
  readonly inode: string | undefined;
  /** An optional callback that runs instead of throwing when a write fails because the pipe's reader has closed it. */
  readonly #onBrokenPipe: (() => void) | undefined;
  readonly #sink: Sink;
  readonly #pending = new WriterPendingBytes();
  /**
   * True while this buffer is registered and a flush is scheduled. Writes then take a fast path that only appends to
   * the pending output.
   */
  #isScheduled = false;
  /** The first error from an automatic flush, which had no caller to throw to. The next write or flush throws it. */
  #failure: { error: unknown } | undefined;

  constructor(sink: Sink, onBrokenPipe?: () => void) {
    this.fd = sink.fd;
    this.inode = sink.inode;
    this.#onBrokenPipe = onBrokenPipe;
    this.#sink = sink;
    watchForCrash();
    if (sink.fd === 1 || sink.fd === 2) flushBeforeConsole();
    if (sink.isFinished) return;
    // A compressed file needs a header and a trailer even if no line is ever written, so the buffer is registered now.
    registerWriter(this);
    this.tryFlush("readable");
    flushSoon();
  }

  get isFinished(): boolean {
    return this.#pending.isEmpty && this.#sink.isFinished;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  write(data: Text): void {
    if (!this.#isScheduled) this.#prepareWrite();
    if (typeof data === "string") this.#pending.addText(data);
    else if (data.length < DIRECT_WRITE_SIZE || this.#pending.endsInMidLine) this.#pending.addBytes(data);
    else this.#writeLarge(data);
    if (this.#pending.isFull) this.#writeWholeLines();
    if (!this.#isScheduled) this.#schedule(this.#sink.isTerminal && hasNewline(data));
  }

  /** Buffers `data` and a newline. No flush happens between the two, so a line and its newline go out in one write. */
  writeLine(data: Text): void {
    if (!this.#isScheduled) this.#prepareWrite();
    if (typeof data === "string") this.#pending.addText(data);
    else this.#pending.addBytes(data);
    this.#pending.addText("\n");
    if (this.#pending.isFull) this.#writeWholeLines();
    if (!this.#isScheduled) this.#schedule(this.#sink.isTerminal);
  }

  flush(level: FlushLevel = "readable"): void {
    this.tryFlush(level);
    this.throwFailure();
  }

  tryFlush(level: FlushLevel): void {
    this.#isScheduled = false;
    try {
      this.#sendPending(this.#pending.peek(level === "drained"));
      if (level === "readable") this.#sink.flush();
      if (level === "finished") this.#sink.finish();
    } catch (error) {
      this.#failure ??= { error };
    }
    updateRegistry(this);
  }

  throwFailure(): void {
    if (this.#failure === undefined) return;
    const { error } = this.#failure;
    this.#failure = undefined;
    updateRegistry(this);
    this.#raise(error);
  }

  exitOnBrokenPipe(): void {
    if (this.#onBrokenPipe !== undefined && isBrokenPipe(this.#failure?.error)) this.throwFailure();
  }

  #raise(error: unknown): void {
    if (this.#onBrokenPipe === undefined || !isBrokenPipe(error)) throw error;
    this.#onBrokenPipe();
  }

  #prepareWrite(): void {
    this.throwFailure();
    this.#sink.check();
    registerWriter(this);
  }

  #schedule(isDue: boolean): void {
    if (isDue) this.flush("drained");
    // Output to a terminal stays on the slow path, so that every write is checked for a newline and flushed if it has
    // one.
    this.#isScheduled = !this.#sink.isTerminal;
    flushSoon();
  }

  #writeWholeLines(): void {
    const buffered = this.#pending.peek(true);
    try {
      this.#sendPending(view(buffered, 0, writableLength(buffered)));
    } catch (error) {
      this.#raise(error);
    }
  }

  #writeLarge(bytes: Uint8Array): void {
    const count = writableLength(bytes);
    this.#sendPending(this.#pending.peek(false));
    this.#send(view(bytes, 0, count));
    this.#pending.addBytes(view(bytes, count));
  }

  /**
   * Writes `bytes`, which must be a prefix of the pending output, to the sink, and then removes them from that output.
   */
  #sendPending(bytes: Buffer): void {
    this.#send(bytes);
    this.#pending.drop(bytes.length);
  }

  #send(bytes: Buffer): void {
    try {
      if (bytes.length > 0) this.#sink.write(bytes);
    } catch (error) {
      this.#isScheduled = false;
      this.#pending.clear();
      updateRegistry(this);
      throw error;
    }
  }
}
