import { syncSource } from "../sources/choose-source.js";
import { checkOptions, decompressByName, type LineOptions, type Settings } from "../sources/options.js";
import { type Progress, sizeOf, sizeOfFd } from "../sources/progress.js";
import type { Stop } from "../sources/source.js";
import { badArgument, isLineError } from "../system/errors.js";
import { anchor, isPath, type Path, pathText } from "../system/paths.js";
import { statQuietly } from "../system/same-file.js";
import { LineIterator, type Lines } from "./lines.js";
import { Reader } from "./reader.js";

type Options = Omit<LineOptions, "start" | "end">;

interface Input {
  readonly name: string;
  /** Stdin, or the path as it was meant when the call was made, even after `process.chdir`. */
  readonly source: () => Path | 0;
}

function settingsFor(source: unknown, options: Options | null | undefined): Settings {
  return checkOptions(options, { fewer: ["start", "end"], decompress: decompressByName(source) });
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
  readonly #options: Options | null | undefined;
  #at = -1;
  /** The reader of input `at`, if that could be opened. It is kept after its end, for its counts. */
  #reader: Reader | undefined;
  #isReading = false;
  /** For each input, the sum of the sizes before it, and then the sum of all. NaN where one is unknown. */
  #bytesBefore: number[] | undefined;

  constructor(inputs: Input[], options: Options | null | undefined) {
    this.#inputs = inputs;
    this.#options = options;
  }

  get path(): string {
    return this.#inputs[Math.max(0, this.#at)].name;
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

  readLine(): string | null {
    try {
      while (this.#isReading || this.#openNext()) {
        const line = (this.#reader as Reader).readLine();
        if (line !== null) return line;
        this.#isReading = false;
      }
      return null;
    } catch (error) {
      if (!isLineError(error)) this.#isReading = false;
      throw Object.assign(error as Error, { path: this.path });
    }
  }

  stop(why: Stop): void {
    if (this.#isReading) this.#reader?.stop(why);
  }

  #openNext(): boolean {
    if (this.#at === this.#inputs.length - 1) return false;
    this.#reader = undefined;
    const source = this.#inputs[++this.#at].source();
    const settings = settingsFor(source, this.#options);
    this.#reader = new Reader(syncSource(source, settings), settings);
    this.#isReading = true;
    return true;
  }

  #sumSizes(): number[] {
    const sums = [0];
    for (const input of this.#inputs) sums.push(sums[sums.length - 1] + (sizeOfInput(input) ?? Number.NaN));
    return sums;
  }
}

class InputIterator extends LineIterator {
  readonly #inputs: Inputs;

  constructor(inputs: Inputs) {
    super(inputs);
    this.#inputs = inputs;
  }

  get path(): string {
    return this.#inputs.path;
  }
}

function toInput(path: unknown): Input {
  if (!isPath(path)) throw badArgument("Each of paths", 'a path, a file URL or "-"', path);
  return { name: pathText(path), source: path === "-" ? () => 0 : anchor(path) };
}

/**
 * The lines of each path in turn, as in awk. By default the paths are the script's arguments. `"-"` means stdin, and so
 * does an empty list. `path`, `lineNumber` and `offset` are those of the file that is being read.
 *
 * @example
 * const input = inputLines(); // node errors.js a.log b.log.gz -
 * for (const line of input) if (/error/i.test(line)) print(`${input.path}:${input.lineNumber}: ${line}`);
 */
export function inputLines(
  paths?: readonly (string | URL)[] | null,
  options?: Omit<LineOptions, "start" | "end"> | null,
): Lines & Progress & { readonly path: string } {
  const list = paths ?? process.argv.slice(2);
  if (!Array.isArray(list)) throw badArgument("paths", "an array, or undefined for the script's arguments", list);
  // A bad option is refused now, and not blamed on the first file.
  settingsFor(0, options);
  return new InputIterator(new Inputs(Array.from(list.length > 0 ? list : ["-"], toInput), options));
}
