// `sed -i` for a script. rewrite.ts makes the new bytes, and replacement.ts puts them in place.

import { fs, readBytes } from "../../lib/fd.js";
import { indexedKind } from "../compression/indexed.js";
import type { Splitter } from "../core/splitter.js";
import { Stash } from "../core/stash.js";
import { syntaxOf } from "../core/syntax.js";
import type { Problem } from "../core/text/types.js";
import { LineWriter } from "../output/line-writer.js";
import { finishWriterOfFile } from "../output/unfinished.js";
import { Decompressed } from "../sources/decompressed.js";
import { checkOptions, type LineOptions, type Settings } from "../sources/options.js";
import { OwnFile } from "../sources/own-file.js";
import type { Stop, SyncSource } from "../sources/source.js";
import { Reader } from "../sync/reader.js";
import { badArgument, codedError } from "../system/errors.js";
import { knownOptions } from "../system/options.js";
import { isPath, pathText } from "../system/paths.js";
import { emitWarning } from "../system/warnings.js";
import { Replacement } from "./replacement.js";
import { Rewrite } from "./rewrite.js";

export type EditOptions = Pick<LineOptions, "encoding" | "delimiter" | "crEndsLine" | "maxLineBytes">;

type Edit = (line: string, lineNumber: number) => string | readonly string[] | null | undefined;

/** The lines that take the place of `line`, or `undefined` if it stays. */
function newLines(line: string, result: unknown, lineNumber: number): readonly string[] | undefined {
  if (typeof result === "string") return [result];
  if (result === null) return [];
  if (Array.isArray(result) && result.findIndex((text) => typeof text !== "string") < 0) {
    return result.length === 1 && result[0] === line ? undefined : result;
  }
  const takes = "a string, an array of strings, null or undefined (edit cannot be async)";
  throw Object.assign(badArgument(`The result of edit for line ${lineNumber}`, takes, result), { lineNumber });
}

/** One edit of one file. It is the reader's source, so that it sees each read. */
class Editing implements SyncSource {
  readonly #replacement: Replacement;
  readonly #settings: Settings;
  readonly #source: Decompressed;
  readonly #stored = new Stash();
  /** Both are made at the first line, when the encoding and the compression are known. */
  #out: LineWriter | undefined;
  #rewrite: Rewrite | undefined;
  #hasWarned = false;

  constructor(replacement: Replacement, settings: Settings) {
    this.#replacement = replacement;
    this.#settings = { ...settings, warn: (code, message, kind) => this.#warnOrRefuse(code, message, kind) };
    this.#source = new Decompressed(new OwnFile(replacement.path, this.#settings));
  }

  get splitter(): Splitter {
    return this.#source.splitter;
  }

  fill(size: number): void {
    this.#rewrite?.keepTo(this.splitter.offset);
    // A file that keeps growing might never end.
    if (this.#source.storedOffset > this.#replacement.original.size) this.#replacement.checkUnchanged();
    this.#source.fill(size);
    const unread = this.splitter.unread();
    this.#stored.append(unread.subarray(this.#stored.position - this.splitter.offset));
  }

  stop(why: Stop): void {
    this.#source.stop(why);
  }

  /** Writes the new version, and returns the number of lines that were changed. */
  run(edit: Edit): number {
    const reader = new Reader(this, this.#settings);
    try {
      const first = reader.readLine();
      return first === null ? 0 : this.#editFrom(first, reader, edit);
    } finally {
      reader.close();
      this.#out?.close();
    }
  }

  #editFrom(first: string, reader: Reader, edit: Edit): number {
    const { splitter } = this;
    const rewrite = this.#beginRewrite();
    let changed = 0;
    let start = 0;
    for (let line: string | null = first, number = 1; line !== null; number++) {
      const result = edit(line, number);
      const texts = result === line || result === undefined ? undefined : newLines(line, result, number);
      if (texts !== undefined) {
        rewrite.replace(line, start, texts);
        changed++;
      }
      start = splitter.offset;
      line = reader.readLine();
    }
    rewrite.keepTo(start);
    return changed;
  }

  #beginRewrite(): Rewrite {
    const { path, fd } = this.#replacement;
    const syntax = syntaxOf(this.#settings, this.splitter.stash.mark);
    if (syntax.decoder.isSingleByte === false) {
      const problem = `${syntax.decoder.name} cannot be written; convert the file to UTF-8 first, as with iconv`;
      throw codedError("ERR_UNSUPPORTED_ENCODING", `${path}: ${problem}`);
    }
    const { compression } = this.#source;
    if (compression !== undefined) this.#refuseIndexed();
    this.#out = new LineWriter(fd, { compress: compression ?? false });
    this.#rewrite = new Rewrite(this.splitter, syntax, this.#stored, this.#out);
    return this.#rewrite;
  }

  #refuseIndexed(): void {
    const { path, original } = this.#replacement;
    const fd = fs.openSync(path, "r");
    try {
      const kind = indexedKind(this.#source.compression, readBytes(fd, 4, 0), readBytes(fd, 4, original.size - 4));
      const problem = `is ${kind}, which cannot be written back; decompress it first`;
      if (kind !== undefined) throw codedError("ERR_UNSUPPORTED_COMPRESSION", `${path}: ${problem}`);
    } finally {
      fs.closeSync(fd);
    }
  }

  /** What is a warning to a reader is an error here, if the lines themselves are wrongly cut. */
  #warnOrRefuse(code: string, message: string, kind?: Problem["kind"]): "keep checking" {
    if (kind === "compressed") throw codedError("ERR_UNSUPPORTED_COMPRESSION", message);
    const isUtf16 = this.#settings.decoder === undefined && kind === "utf-16";
    if (isUtf16) throw codedError("ERR_UNSUPPORTED_ENCODING", message);
    if (!this.#hasWarned) emitWarning(code, message);
    this.#hasWarned = true;
    return "keep checking";
  }
}

/**
 * Edits a file in place, and returns the number of lines that were changed. `edit` gets each line without its end. A
 * string replaces the line, an array replaces it with several, `null` deletes it, and `undefined` keeps it. All else
 * about the file stays, and after an error the file is as it was.
 *
 * @example
 * editLines("app.conf", (line) => line.replace(/^debug=false$/, "debug=true"));
 */
export function editLines(
  path: string | URL,
  edit: (line: string, lineNumber: number) => string | readonly string[] | null | undefined,
  options?: EditOptions | null,
): number {
  if (!isPath(path)) throw badArgument("path", "a path or a file URL", path);
  if (typeof edit !== "function") throw badArgument("edit", "a function", edit);
  knownOptions(options, ["encoding", "delimiter", "crEndsLine", "maxLineBytes"]);
  const settings = checkOptions(options, { fewer: ["decompress"], decompress: true });
  finishWriterOfFile(path);
  const replacement = new Replacement(pathText(path));
  try {
    const changed = new Editing(replacement, settings).run(edit);
    if (changed > 0) replacement.commit();
    else replacement.checkUnchanged();
    return changed;
  } finally {
    replacement.discard();
  }
}
