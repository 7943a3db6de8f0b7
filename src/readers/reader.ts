import { isBytes } from "../../lib/bytes.js";
import type { Block } from "../core/block.js";
import type { Input, Step } from "../core/input.js";
import { badArgument, codedError, emitWarning, INVALID_TEXT, isLineError, type Warn } from "../errors.js";
import { BorrowedFd, isFileHandle, type Lent } from "../sources/borrowed-fd.js";
import { Memory } from "../sources/memory.js";
import { isPath, OwnFile } from "../sources/own-file.js";
import type { SeekableSource, Source, SyncSource } from "../sources/source.js";
import type { Settings } from "./options.js";
import { TEXT } from "./steps.js";

/** An fd, a FileHandle, a path, a file URL, or the content itself. */
export type LineSource = Lent | string | URL | Uint8Array;

export function isLent(source: unknown): source is Lent {
  return typeof source === "number" || isFileHandle(source);
}

/** The source for reading by position, or for reading a path or bytes in any way. */
export function ownSource(source: LineSource, { range }: Settings): SeekableSource {
  if (isBytes(source)) return new Memory(source, range);
  if (isLent(source) || isPath(source)) return new OwnFile(source, range);
  const hint = typeof source === "object" ? " (linesAsync takes streams)" : "";
  throw badArgument("source", `an fd, a FileHandle, a path, a file URL or a Uint8Array${hint}`, source);
}

export function syncSource(source: LineSource, settings: Settings): SyncSource {
  return isLent(source) && settings.range === undefined
    ? new BorrowedFd(source, settings.bufferSize)
    : ownSource(source, settings);
}

/** A source read with one set of options, from opening to closing. The public readers are fronts on this. */
export class Reader {
  readonly settings: Settings;
  readonly warn: Warn;
  readonly #source: Source;
  /** The input's block, for the fast path. */
  #block: Block | undefined;
  #isFinished = false;
  /** What every later read throws, so that a reader that stopped early never seems to have reached the end. */
  #stopped: (() => unknown) | undefined;

  constructor(source: Source, settings: Settings, warn: Warn = emitWarning) {
    this.warn = warn;
    this.#source = source;
    this.settings = settings;
  }

  /** The next line if it is decoded already, else `null`. */
  readyText(): string | null {
    return this.#block?.nextText(this.settings) ?? null;
  }

  readyBytes(): Buffer | null {
    return this.#block?.nextBytes(this.settings) ?? null;
  }

  /** Tries `step` on the bytes in hand. */
  attempt<T>(step: Step<T>, peeking = false): T | null | undefined {
    if (this.#isFinished) return null;
    if (this.#stopped !== undefined) throw this.#stopped();
    const input = this.use(this.#source.current());
    let result: T | null | undefined;
    try {
      result = step(input, this.settings);
    } catch (error) {
      if (!isLineError(error)) this.failed(error);
      throw error;
    }
    const { warnings } = input;
    const warning = warnings.take();
    if (warning !== undefined) this.warn(INVALID_TEXT, warning);
    if (result === null) this.finish(peeking);
    return result;
  }

  /** Notes the input that lines now come from. */
  use(input: Input): Input {
    this.#block = input.block;
    return input;
  }

  finish(peeking: boolean): void {
    this.#isFinished = this.#source.endIsFinal;
    this.#source.finish(peeking);
  }

  /** A borrowed fd may be tried again; any other source is done for. */
  failed(error: unknown): void {
    if (this.#source.endIsFinal) this.stop(() => error);
  }

  /**
   * For an error on its way out of a loop, where the language calls no `return()`. The file must not stay open, yet
   * the caller may go on to the next line: so it is closed, and opened again if that happens.
   */
  suspend(): void {
    if (this.#stopped === undefined && !this.#source.suspend()) this.close();
  }

  close(): void {
    this.stop(() => codedError("ERR_READER_CLOSED", "The reader was closed before the end of its input"));
  }

  /** Closes the source. Every later read throws what `reason` gives. */
  stop(reason: () => unknown): void {
    this.#stopped ??= reason;
    this.#block = undefined;
    this.#source.close();
  }
}

export class SyncReader extends Reader {
  readonly #source: SyncSource;
  #input: Input;

  constructor(source: SyncSource, settings: Settings, warn?: Warn) {
    super(source, settings, warn);
    this.#source = source;
    this.#input = source.open();
  }

  get lineNumber(): number {
    return this.#input.lineNumber;
  }

  get offset(): number {
    return this.#input.offset;
  }

  /** Whether the source is the caller's, and can be read on after its end or after a loop. */
  get isBorrowing(): boolean {
    return !this.#source.endIsFinal;
  }

  override use(input: Input): Input {
    this.#input = input;
    return super.use(input);
  }

  /** Reads until `step` has its result. */
  pull<T>(step: Step<T>, peeking = false): T | null {
    for (;;) {
      const result = this.attempt(step, peeking);
      if (result !== undefined) return result;
      this.fill();
    }
  }

  /** Makes one read, which may block. */
  fill(): void {
    try {
      this.#source.fill(this.settings.bufferSize);
    } catch (error) {
      this.failed(error);
      throw error;
    }
  }

  readLine(): string | null {
    return this.readyText() ?? this.pull(TEXT);
  }
}
