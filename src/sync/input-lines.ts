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
  /** Gets each error of reading, in place of a throw. Reading goes on with the next file, or after a bad line. */
  onError?: ((error: NodeJS.ErrnoException & { path: string }) => void) | undefined;
}

/** The options as they were at the call. A file whose name says that it is compressed may have other settings. */
interface InputSettings {
  readonly plain: ReaderSettings;
  readonly compressed: ReaderSettings;
  readonly onError: InputOptions["onError"];
}

interface Input {
  readonly name: string;
  /** Stdin, or the path as it was meant when the call was made, even after `process.chdir`. */
  readonly source: () => Path | 0;
}

function checkInputOptions(options: InputOptions | null | undefined): InputSettings {
  const [plain, compressed] = [false, true].map((decompress) =>
    checkOptions(options, { extraOptions: ["onError"], unsupportedOptions: ["start", "end"], decompress }),
  );
  return { plain, compressed, onError: checkCallback("onError", options?.onError) };
}

/** `undefined` if it is unknown. A missing file or a directory will give no bytes. */
function sizeOfInput({ source }: Input): number | undefined {
  const path = source();
  if (path === 0) return sizeOfFd(0);
  const file = statQuietly(path);
  return file === undefined || file.isDirectory() ? 0 : sizeOf(file);
}

/** Reads the inputs in turn, each with a reader of its own. */
class Inputs implements Progress {
  readonly #inputs: Input[];
  readonly #settings: InputSettings;
  #at = -1;
  /** The reader of input `at`, if that could be opened. It is kept after its end, for its counts. */
  #reader: SyncReader | undefined;
  #isReading = false;
  /** Set from a peek to the next read: what `at` was before the peek, which may have opened later inputs. */
  #atBeforePeek: number | undefined;
  /** For each input, the sum of the sizes before it, and then the sum of all. NaN where one is unknown. */
  #bytesBefore: number[] | undefined;

  constructor(inputs: Input[], settings: InputSettings) {
    this.#inputs = inputs;
    this.#settings = settings;
  }

  get path(): string {
    return this.#inputs[Math.max(0, this.#atBeforePeek ?? this.#at)].name;
  }

  get lineNumber(): number {
    return this.#reader?.lineNumber ?? 0;
  }

  get offset(): number {
    return this.#reader?.offset ?? 0;
  }

  get progress(): number | undefined {
    this.#bytesBefore ??= this.#sumSizes();
    const [at, total] = [this.#at, this.#bytesBefore[this.#inputs.length]];
    if (Number.isNaN(total)) return undefined;
    if (!this.#isReading && at === this.#inputs.length - 1) return 1;
    if (at < 0 || total === 0) return 0;
    const [from, to] = this.#bytesBefore.slice(at, at + 2);
    return (from + (to - from) * (this.#isReading ? (this.#reader?.progress ?? 0) : 1)) / total;
  }

  get isReopenable(): boolean {
    return this.#reader?.isReopenable !== false;
  }

  readLine(): string | null {
    this.#atBeforePeek = undefined;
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
    const at = this.#atBeforePeek ?? this.#at;
    // During the peek, an error's `path` and a `nextFile()` in `onError` mean the input that is being looked at.
    this.#atBeforePeek = undefined;
    try {
      return this.#peek();
    } finally {
      this.#atBeforePeek = at;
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
        if (this.#settings.onError === undefined) throw this.#leaveUnread(error as Error);
        // `readLine` would report the error and continue, so the peek has to get past it too.
        if (isLineError(error)) this.#reader?.dropBadLine();
        else this.#isReading = false;
        this.#report(error as Error);
      }
    }
  }

  /** Makes the next read meet a peek's error too. A reader throws again by itself, but a failed open must be redone. */
  #leaveUnread(error: Error): Error {
    Object.assign(error, { path: this.path });
    if (this.#reader === undefined) this.#at--;
    return error;
  }

  #report(error: Error): void {
    const { onError } = this.#settings;
    const named = Object.assign(error, { path: this.path });
    if (onError === undefined) throw named;
    onError(named);
  }

  nextFile(): void {
    const hasPeekedIntoLaterInput = (this.#atBeforePeek ?? this.#at) !== this.#at;
    if (!this.#isReading || hasPeekedIntoLaterInput) return;
    this.#isReading = false;
    this.#reader?.close();
  }

  stop(reason: StopReason): void {
    if (this.#isReading) this.#reader?.stop(reason);
  }

  #openNext(): boolean {
    if (this.#at === this.#inputs.length - 1) return false;
    this.#reader = undefined;
    const source = this.#inputs[++this.#at].source();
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

class InputIterator extends PeekableIterator {
  readonly #inputs: Inputs;

  constructor(inputs: Inputs) {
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

function toInput(path: unknown): Input {
  if (!isPath(path)) throw badArgument("Each of paths", 'a path, a file URL or "-"', path);
  return { name: pathText(path), source: path === "-" ? () => 0 : pinPath(path) };
}

/** The script's arguments. pnpm and `deno task` pass on the `--` of `pnpm run job -- a.log`, which npm drops. */
function defaultPaths(): string[] {
  const args = scriptArguments();
  return args[0] === "--" ? args.slice(1) : args;
}

/** A stream is an object too, but one that is passed first was meant as an input. */
const isOptions = (first: unknown): first is InputOptions =>
  Object.prototype.toString.call(first) === "[object Object]" && !(Symbol.asyncIterator in (first as object));

type InputLines = Lines &
  Progress &
  Peekable & {
    /** The file that is being read, as it was named. */
    readonly path: string;
    /** Closes the file that is being read, so that the loop goes on with the next. */
    nextFile(): void;
  };

/**
 * The lines of each path in turn, as in awk. By default the paths are the script's arguments. `"-"` means stdin, and so
 * does an empty list. `path`, `lineNumber` and `offset` are those of the file that is being read.
 *
 * @example
 * const input = inputLines(); // node errors.js a.log b.log.gz -
 * for (const line of input) if (/error/i.test(line)) print(`${input.path}:${input.lineNumber}: ${line}`);
 */
export function inputLines(paths?: readonly (string | URL)[] | null, options?: InputOptions | null): InputLines;
/**
 * The lines of the files that the script's arguments name, or else of stdin.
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
  return new InputIterator(new Inputs(Array.from(paths.length > 0 ? paths : ["-"], toInput), settings));
}
