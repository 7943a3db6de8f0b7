import { syncSource } from "../sources/choose-source.js";
import { checkOptions, decompressByName, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { type Progress, sizeOf, sizeOfFd } from "../sources/progress.js";
import type { StopReason } from "../sources/source.js";
import { scriptArguments } from "../system/environment.js";
import { badArgument, isLineError } from "../system/errors.js";
import { checkCallback } from "../system/options.js";
import { isPath, type Path, pathText, pinPath } from "../system/paths.js";
import { statQuietly } from "../system/same-file.js";
import type { Lines } from "./line-iterator.js";
import { type Peekable, PeekableIterator } from "./peekable-iterator.js";
import { SyncReader } from "./sync-reader.js";

export interface InputOptions extends Omit<LineOptions, "start" | "end"> {
  /**
   * A callback that receives each read error, which is then not thrown. Reading continues with the next line after an
   * invalid or too long line, and with the next file after any other error.
   */
  onError?: ((error: NodeJS.ErrnoException & { path: string }) => void) | undefined;
}

/**
 * The validated options of `inputLines`, copied when it was called. There are two sets of reader settings, because a
 * file whose extension says that it is compressed is decompressed by default.
 */
interface InputSettings {
  readonly plain: ReaderSettings;
  readonly compressed: ReaderSettings;
  readonly onError: InputOptions["onError"];
}

interface InputFile {
  readonly name: string;
  /**
   * Returns 0 for stdin, or else the input's path. A relative path refers to the working directory at the time of the
   * `inputLines` call, even after `process.chdir`.
   */
  readonly source: () => Path | 0;
}

function checkInputOptions(options: InputOptions | null | undefined): InputSettings {
  const [plain, compressed] = [false, true].map((decompress) =>
    checkOptions(options, { extraOptions: ["onError"], unsupportedOptions: ["start", "end"], decompress }),
  );
  return { plain, compressed, onError: checkCallback("onError", options?.onError) };
}

/**
 * Returns an input's size in bytes, or `undefined` if that is unknown, as for a pipe. A missing file or a directory
 * counts as 0, because it yields no bytes.
 */
function sizeOfInput({ source }: InputFile): number | undefined {
  const path = source();
  if (path === 0) return sizeOfFd(0);
  const file = statQuietly(path);
  return file === undefined || file.isDirectory() ? 0 : sizeOf(file);
}

/** MultiFileReader reads the files of `inputLines` one after another, each with a SyncReader of its own. */
class MultiFileReader implements Progress {
  readonly #inputs: InputFile[];
  readonly #settings: InputSettings;
  #index = -1;
  /** The reader of the current file, if that could be opened. It is kept after EOF, for its line number and offset. */
  #reader: SyncReader | undefined;
  #isReading = false;
  /**
   * The index of the file that was current before `peekLine`, which may have opened later files. The next read resets
   * this field to `undefined`.
   */
  #indexBeforePeek: number | undefined;
  /**
   * The running totals of the file sizes, for `progress`: entry i is the total size of the files before file i, and the
   * last entry is the total of all. An unknown size makes every later total NaN.
   */
  #bytesBefore: number[] | undefined;

  constructor(inputs: InputFile[], settings: InputSettings) {
    this.#inputs = inputs;
    this.#settings = settings;
  }

  get path(): string {
    return this.#inputs[Math.max(0, this.#indexBeforePeek ?? this.#index)].name;
  }

  get lineNumber(): number {
    return this.#reader?.lineNumber ?? 0;
  }

  get offset(): number {
    return this.#reader?.offset ?? 0;
  }

  get progress(): number | undefined {
    this.#bytesBefore ??= this.#sumSizes();
    const [index, total] = [this.#index, this.#bytesBefore[this.#inputs.length]];
    if (Number.isNaN(total)) return undefined;
    if (!this.#isReading && index === this.#inputs.length - 1) return 1;
    if (index < 0 || total === 0) return 0;
    const [from, to] = this.#bytesBefore.slice(index, index + 2);
    return (from + (to - from) * (this.#isReading ? (this.#reader?.progress ?? 0) : 1)) / total;
  }

  get hasPeeked(): boolean {
    return this.#indexBeforePeek !== undefined;
  }

  get isReopenable(): boolean {
    return this.#reader?.isReopenable !== false;
  }

  readLine(): string | null {
    this.#indexBeforePeek = undefined;
    for (;;) {
      try {
        if (!this.#isReading && !this.#openNext()) return null;
        const line = (this.#reader as SyncReader).readLine();
        if (line !== null) return line;
        this.#isReading = false;
      } catch (error) {
        if (!isLineError(error)) this.#isReading = false;
        this.#report(error as Error);
      }
    }
  }

  peekLine(): string | null {
    const index = this.#indexBeforePeek ?? this.#index;
    // While a peek runs, an error's `path` and a `nextFile()` call in `onError` must refer to the file that is being
    // peeked into, so the saved file index is cleared until the peek ends.
    this.#indexBeforePeek = undefined;
    try {
      return this.#peek();
    } finally {
      this.#indexBeforePeek = index;
    }
  }

  #peek(): string | null {
    for (;;) {
      try {
        if (!this.#isReading && !this.#openNext()) return null;
        const line = (this.#reader as SyncReader).peekLine();
        if (line !== null) return line;
        this.stop("eof");
        this.#isReading = false;
      } catch (error) {
        if (this.#settings.onError === undefined) throw this.#deferError(error as Error);
        // With `onError`, `readLine` would report the error and continue, so a peek must also skip the bad line or
        // file.
        if (isLineError(error)) this.#reader?.dropBadLine();
        else this.#isReading = false;
        this.#report(error as Error);
      }
    }
  }

  /**
   * `#deferError` adds the path to an error from `peekLine`, and arranges for the next read to throw the error too. An
   * open reader throws again by itself, but a file that failed to open has to be tried again.
   */
  #deferError(error: Error): Error {
    Object.assign(error, { path: this.path });
    if (this.#reader === undefined) this.#index--;
    return error;
  }

  #report(error: Error): void {
    const { onError } = this.#settings;
    const named = Object.assign(error, { path: this.path });
    if (onError === undefined) throw named;
    onError(named);
  }

  nextFile(): void {
    const hasPeekedIntoLaterInput = (this.#indexBeforePeek ?? this.#index) !== this.#index;
    if (!this.#isReading || hasPeekedIntoLaterInput) return;
    this.#isReading = false;
    this.#reader?.close();
  }

  stop(reason: StopReason): void {
    if (this.#isReading) this.#reader?.stop(reason);
  }

  #openNext(): boolean {
    if (this.#index === this.#inputs.length - 1) return false;
    this.#reader = undefined;
    const source = this.#inputs[++this.#index].source();
    const settings = decompressByName(source) ? this.#settings.compressed : this.#settings.plain;
    this.#reader = new SyncReader(syncSource(source, settings), settings);
    this.#isReading = true;
    return true;
  }

  #sumSizes(): number[] {
    const sums = [0];
    for (const input of this.#inputs) sums.push(sums[sums.length - 1] + (sizeOfInput(input) ?? Number.NaN));
    return sums;
  }
}

/** InputLinesIterator is the iterator that `inputLines` returns. It adds `path` and `nextFile` to the line iterator. */
class InputLinesIterator extends PeekableIterator {
  readonly #inputs: MultiFileReader;

  constructor(inputs: MultiFileReader) {
    super(inputs);
    this.#inputs = inputs;
  }

  get path(): string {
    return this.#inputs.path;
  }

  nextFile(): void {
    this.#inputs.nextFile();
  }
}

function toInput(path: unknown): InputFile {
  if (!isPath(path)) throw badArgument("Each of paths", 'a path, a file URL or "-"', path);
  return { name: pathText(path), source: path === "-" ? () => 0 : pinPath(path) };
}

/**
 * By default, `inputLines` reads the files that the script's arguments name. A leading `--` is removed, because pnpm
 * and `deno task` pass on the `--` of `pnpm run job -- a.log`, while npm drops it.
 */
function defaultPaths(): string[] {
  const args = scriptArguments();
  return args[0] === "--" ? args.slice(1) : args;
}

/**
 * Whether the first argument of `inputLines` is an options object. A stream is an object too, but it is excluded,
 * because a caller who passes one means it as an input.
 */
const isOptions = (first: unknown): first is InputOptions =>
  Object.prototype.toString.call(first) === "[object Object]" && !(Symbol.asyncIterator in (first as object));

type InputLines = Lines &
  Progress &
  Peekable & {
    /** The path of the file that is being read, as the caller wrote it. */
    readonly path: string;
    /** Closes the file that is being read, so that the loop continues with the next file. */
    nextFile(): void;
  };

/**
 * Iterates over the lines of each file in turn, as awk does. By default the paths are the script's arguments. `"-"`
 * means stdin, and so does an empty list. The iterator's `path`, `lineNumber` and `offset` describe the file that is
 * being read.
 *
 * @example
 * const input = inputLines(); // node errors.js a.log b.log.gz -
 * for (const line of input) if (/error/i.test(line)) print(`${input.path}:${input.lineNumber}: ${line}`);
 */
export function inputLines(paths?: readonly (string | URL)[] | null, options?: InputOptions | null): InputLines;
/**
 * Iterates over the lines of the files that the script's arguments name, or of stdin if there are no arguments.
 *
 * @example
 * for (const line of inputLines({ onError: (error) => console.error(error.message) })) print(line);
 */
export function inputLines(options: InputOptions): InputLines;
export function inputLines(first?: unknown, options?: InputOptions | null): InputLines {
  if (options === undefined && isOptions(first)) return inputLines(undefined, first);
  const paths = first ?? defaultPaths();
  if (!Array.isArray(paths)) throw badArgument("paths", "an array, or undefined for the script's arguments", paths);
  const settings = checkInputOptions(options);
  return new InputLinesIterator(new MultiFileReader(Array.from(paths.length > 0 ? paths : ["-"], toInput), settings));
}
