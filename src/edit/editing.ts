// One edit of one file. It only reads until a line changes. Then rewrite.ts makes the new bytes, and replacement.ts or
// overwrite.ts puts them in place.
import { readBytes } from "../../lib/fd.js";
import type { Compression } from "../compression/endings.js";
import { indexedKind } from "../compression/indexed.js";
import { syntaxOf } from "../core/syntax.js";
import type { Problem } from "../core/text/types.js";
import { LineWriter } from "../output/line-writer.js";
import { checkWriterOptions } from "../output/options.js";
import { Reader } from "../sync/reader.js";
import { badArgument, codedError } from "../system/errors.js";
import { emitWarning } from "../system/warnings.js";
import { Content } from "./content.js";
import { discard, type NewVersion, watchOver } from "./new-version.js";
import type { EditSettings, NewLines } from "./options.js";
import type { Original } from "./original.js";
import { Overwrite } from "./overwrite.js";
import { Replacement } from "./replacement.js";
import { Rewrite } from "./rewrite.js";

export type Edit = (line: string, lineNumber: number) => NewLines;

/** The lines that the caller's function `name` has returned. */
function linesOf(result: unknown, name: string, lineNumber?: number): readonly string[] {
  if (typeof result === "string") return [result];
  if (result === null || result === undefined) return [];
  if (Array.isArray(result) && result.findIndex((text) => typeof text !== "string") < 0) return result;
  const subject = `The result of ${name}${lineNumber === undefined ? "" : ` for line ${lineNumber}`}`;
  const takes = `a string, an array of strings, null or undefined (${name} cannot be async)`;
  throw Object.assign(badArgument(subject, takes, result), { lineNumber });
}

export class Editing {
  /** Set while the caller's own code runs, and so after that has thrown. */
  isInCallback = false;
  readonly #original: Original;
  readonly #settings: EditSettings;
  readonly #content: Content;
  /** These are made at the first change. A dry run has no version and no writer. */
  #version: NewVersion | undefined;
  #out: LineWriter | undefined;
  #rewrite: Rewrite | undefined;
  #hasWarned = false;

  constructor(original: Original, settings: EditSettings) {
    this.#original = original;
    this.#settings = settings;
    this.#content = new Content(original, settings.reading);
  }

  /** Returns the number of lines that were changed or added. */
  run(edit: Edit): number {
    try {
      const changed = this.#write(edit);
      if (this.#version === undefined) this.#original.checkUnchanged();
      else this.#version.commit();
      return changed;
    } finally {
      if (this.#version !== undefined) discard(this.#version);
    }
  }

  #write(edit: Edit): number {
    const warn = (code: string, message: string, kind?: Problem["kind"]) => this.#warnOrRefuse(code, message, kind);
    const reader = new Reader(this.#content, { ...this.#settings.reading, warn });
    try {
      return this.#editEach(reader, edit);
    } catch (error) {
      // If another program has been at the file, that is the likely cause.
      if (!this.isInCallback) this.#original.checkUnchanged();
      throw error;
    } finally {
      reader.close();
      this.#out?.close();
    }
  }

  #editEach(reader: Reader, edit: Edit): number {
    let line = reader.readLine();
    // Only now is it known whether the lines come out of a decompressor.
    const { splitter } = this.#content;
    let [changed, start, next] = [0, 0, 0];
    for (let number = 1; line !== null; number++, line = reader.readLine()) {
      start = next;
      next = splitter.offset;
      this.isInCallback = true;
      const result = edit(line, number);
      this.isInCallback = false;
      if (result === line || result === undefined) continue;
      const texts = linesOf(result, "edit", number);
      if (texts.length === 1 && texts[0] === line) continue;
      this.#begin().replace(line, start, texts, result === "");
      changed++;
    }
    const added = this.#linesToAdd();
    if (changed + added.length > 0) this.#begin().finish(start, added);
    // Invalid text always causes a warning, so a file that caused none need not be read again.
    if (this.#hasWarned) this.#rewrite?.refuseMixedEncodings();
    return changed + added.length;
  }

  #linesToAdd(): readonly string[] {
    const { atEnd } = this.#settings;
    this.isInCallback = true;
    const result = atEnd?.();
    this.isInCallback = false;
    return linesOf(result, "atEnd");
  }

  /** Begins the new version, unless that has been done. */
  #begin(): Rewrite {
    if (this.#rewrite !== undefined) return this.#rewrite;
    const original = this.#original;
    const { reading, isDryRun, isAtomic } = this.#settings;
    const syntax = syntaxOf(reading, this.#content.splitter.stash.mark);
    if (syntax.decoder.isSingleByte === false) {
      const problem = `${syntax.decoder.name} cannot be written; convert the file to UTF-8 first, as with iconv`;
      throw codedError("ERR_UNSUPPORTED_ENCODING", `${original.name}: ${problem}`);
    }
    const compress = this.#compression() ?? false;
    original.checkOpened(original.fd);
    if (!isDryRun) {
      const isReplaced = isAtomic || original.stats === undefined;
      this.#version = watchOver(isReplaced ? new Replacement(original) : new Overwrite(original));
      this.#out = new LineWriter(this.#version.fd, { compress });
    }
    this.#rewrite = new Rewrite(original, this.#content, reading, syntax, this.#out ?? { write() {} });
    return this.#rewrite;
  }

  /** It goes by the file's content, or by its name if it has none. */
  #compression(): Compression | undefined {
    const { name, fd, stats } = this.#original;
    if (fd === undefined || !stats?.size) return checkWriterOptions(name, undefined).compression;
    const { compression } = this.#content;
    const kind = compression && indexedKind(compression, readBytes(fd, 4, 0), readBytes(fd, 4, stats.size - 4));
    if (kind === undefined) return compression;
    const problem = `is ${kind}, which cannot be written back; decompress it first`;
    throw codedError("ERR_UNSUPPORTED_COMPRESSION", `${name}: ${problem}`);
  }

  /** What is a warning to a reader is an error here, if the lines themselves are wrongly cut. */
  #warnOrRefuse(code: string, message: string, kind?: Problem["kind"]): "keep checking" {
    if (kind === "compressed") throw codedError("ERR_UNSUPPORTED_COMPRESSION", message);
    const isUtf16 = this.#settings.reading.decoder === undefined && kind === "utf-16";
    if (isUtf16) throw codedError("ERR_UNSUPPORTED_ENCODING", message);
    if (!this.#hasWarned) emitWarning(code, message);
    this.#hasWarned = true;
    return "keep checking";
  }
}
