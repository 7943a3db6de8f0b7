import { isLineError } from "./errors.js";
import { type Attempt, Input, PLACE, TEXT } from "./input.js";
import { LineIterator } from "./line-iterator.js";
import { checkOptions, type LineOptions, type Settings } from "./options.js";
import type { OwnFile } from "./own-file.js";
import { SyncReader } from "./reader.js";
import { nameOf, type Path } from "./source.js";

const LARGEST_WINDOW = 65_536;

interface Entry {
  readonly line: string | Error;
  readonly offset: number;
  readonly warning: string | undefined;
}

/** Reads a file as small ranges, from the last to the first, and hands out each range's lines backwards. */
export class ReversedReader extends SyncReader {
  /** Where the latest line began. */
  offset = 0;
  private readonly name: string;
  private readonly warn: Settings["warn"];
  /** The lines of the present window that are still to come, in the file's order. */
  private readonly entries: Entry[] = [];
  private windowStart: number;
  private isCollecting = true;
  private hasWarned = false;
  private readonly raised: string[];

  constructor(source: number | Path, settings: Settings) {
    // A warning waits with its line, which the caller may never ask for.
    const raised: string[] = [];
    const warn = (message: string): boolean => raised.push(message) > 0 && this.hasWarned;
    super(source, { ...settings, byPosition: true, bufferSize: Math.min(settings.bufferSize, LARGEST_WINDOW), warn });
    this.name = nameOf(source);
    this.warn = settings.warn;
    this.raised = raised;
    this.windowStart = Math.min(settings.end, (this.source as OwnFile).size);
    // The first window runs to the true end, which in /proc lies past the stated size.
    this.moveWindow(settings.end);
  }

  override readLine(): string | null {
    return this.pull(this.step);
  }

  private readonly step = (): Attempt<string> => {
    for (;;) {
      if (this.isCollecting && !this.collect()) return undefined;
      const entry = this.entries.pop();
      if (entry !== undefined) return this.handOut(entry);
      if (this.windowStart <= this.settings.start) return null;
      this.moveWindow(this.windowStart);
    }
  };

  private moveWindow(end: number): void {
    const { mark } = this.source.input.framer;
    this.windowStart = Math.max(this.settings.start, this.windowStart - this.settings.bufferSize);
    this.source.input = new Input(this.name, this.windowStart, end);
    // Saves each window a read at the start of the file; the window that begins there has to read the mark anyway.
    if (this.windowStart > 0) this.source.input.framer.mark = mark;
    this.isCollecting = true;
  }

  /** Gathers the window's lines. `false` if it needs more bytes first. */
  private collect(): boolean {
    const { input } = this.source;
    for (;;) {
      const offset = PLACE(input, this.settings);
      if (typeof offset !== "number") return false;
      let line: Attempt<string | Error>;
      try {
        line = TEXT(input, this.settings);
      } catch (error) {
        if (!isLineError(error)) throw error;
        line = error as Error;
      }
      if (line === undefined) return false;
      if (line === null) break;
      this.entries.push({ line, offset, warning: this.raised.pop() });
    }
    this.isCollecting = false;
    return true;
  }

  private handOut({ line, offset, warning }: Entry): string {
    this.offset = offset;
    if (warning !== undefined && !this.hasWarned) this.hasWarned = this.warn(warning);
    if (typeof line !== "string") throw line;
    return line;
  }
}

/** The lines of a regular file, last first. The cost depends on the lines taken, not on the file's size. */
export function linesReversed(source: number | string | URL, options?: LineOptions): IterableIterator<string> {
  return new LineIterator(new ReversedReader(source, checkOptions(options)));
}
