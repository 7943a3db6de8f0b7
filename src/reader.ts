import { isBytes } from "../lib/bytes.js";
import { Block } from "./block.js";
import { BorrowedFd } from "./borrowed-fd.js";
import { badArgument, codedError, isLineError } from "./errors.js";
import { dialectOf } from "./format.js";
import { type Attempt, type Step, TEXT } from "./input.js";
import type { Settings } from "./options.js";
import { OwnFile } from "./own-file.js";
import type { FdSource, Path, Source } from "./source.js";

export function isFdOrPath(source: unknown): source is number | Path {
  return typeof source === "number" || typeof source === "string" || source instanceof URL;
}

function checkSource(source: unknown): number | Path {
  if (isFdOrPath(source)) return source;
  const hint = typeof source === "object" && !isBytes(source) ? " (linesAsync takes streams)" : "";
  throw badArgument("source", `an fd, a path or a file URL${hint}`, source);
}

export function sourceFor(source: number | Path, settings: Settings): FdSource {
  return typeof source === "number" && !settings.byPosition ? BorrowedFd.check(source) : new OwnFile(source, settings);
}

/** A source read with one set of options, from opening to closing. The public readers are fronts on this. */
export class Reader<S extends Source = Source> {
  source: S;
  readonly settings: Settings;
  /** The source's block, for the fast path. */
  block: Block;
  private isFinished = false;
  /** What every later read throws, so that a reader that stopped early never seems to have reached the end. */
  private stopped: (() => unknown) | undefined;

  constructor(source: S, settings: Settings) {
    this.source = source;
    this.settings = settings;
    this.block = source.input.block;
  }

  /** Tries `step` on the bytes in hand. */
  attempt<T>(step: Step<T>, peeking = false): Attempt<T> {
    if (this.isFinished) return null;
    if (this.stopped !== undefined) throw this.stopped();
    this.source = this.source.current() as S;
    this.block = this.source.input.block;
    try {
      const result = step(this.source.input, this.settings);
      if (result === null) this.finish(peeking);
      return result;
    } catch (error) {
      throw this.failed(error);
    }
  }

  finish(peeking: boolean): void {
    this.isFinished = this.source.endIsFinal;
    this.source.finish(peeking);
  }

  failed(error: unknown): unknown {
    if (this.source.endIsFinal && !isLineError(error)) this.stop(() => error);
    return error;
  }

  /**
   * For an error on its way out of a loop, where the language calls no `return()`. The file must not stay open, yet
   * the caller may go on to the next line: so it is closed, and opened again if that happens.
   */
  suspend(): void {
    if (!this.source.suspend()) this.close();
  }

  close(): void {
    this.stop(() => codedError("ERR_READER_CLOSED", "The reader was closed before the end of its input"));
  }

  private stop(reason: () => unknown): void {
    this.stopped ??= reason;
    this.block = Block.NONE;
    this.source.close();
  }
}

export class SyncReader extends Reader<FdSource> {
  constructor(source: number | Path, settings: Settings) {
    // Refuses at once a delimiter that is already known not to work.
    dialectOf(settings);
    super(sourceFor(checkSource(source), settings), settings);
    this.source.open();
  }

  /** Reads until `step` has its result. */
  pull<T>(step: Step<T>, peeking = false): T | null {
    for (;;) {
      const result = this.attempt(step, peeking);
      if (result !== undefined) return result;
      this.settings.beforeRead?.();
      try {
        this.source.fill(this.settings.bufferSize);
      } catch (error) {
        throw this.failed(error);
      }
    }
  }

  readLine(): string | null {
    return this.block.nextText(this.settings) ?? this.pull(TEXT);
  }
}
