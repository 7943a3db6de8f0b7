// One edit of one file. The session only reads until a line changes. From then on a LineRewriter produces the new
// bytes, and at EOF an AtomicReplacement or an InPlaceOverwrite commits them.
import { readBytes } from "../../lib/fd.js";
import type { Compression } from "../compression/extensions.js";
import { indexedVariant } from "../compression/indexed.js";
import { resolveFormat } from "../core/resolve-format.js";
import type { TextProblem } from "../core/text/types.js";
import { LineWriter } from "../output/line-writer.js";
import { checkWriterOptions } from "../output/options.js";
import { SyncReader } from "../sync/sync-reader.js";
import { badArgument, codedError } from "../system/errors.js";
import { emitWarning } from "../system/warnings.js";
import { AtomicReplacement } from "./atomic-replacement.js";
import type { FileBeingEdited } from "./file-being-edited.js";
import { InPlaceOverwrite } from "./in-place-overwrite.js";
import { LineRewriter } from "./line-rewriter.js";
import type { EditSettings, NewLines } from "./options.js";
import { discard, type StagedVersion, trackUntilDiscarded } from "./staged-version.js";
import { UneditedBytesCopier } from "./unedited-bytes-copier.js";

export type EditCallback = (line: string, lineNumber: number) => NewLines;

/** Validates the result of the callback `name`, which is `edit` or `atEnd`, and converts it to an array of lines. */
function toLines(result: unknown, name: string, lineNumber?: number): readonly string[] {
  if (typeof result === "string") return [result];
  if (result === null || result === undefined) return [];
  if (Array.isArray(result) && result.findIndex((text) => typeof text !== "string") < 0) return result;
  const subject = `The result of ${name}${lineNumber === undefined ? "" : ` for line ${lineNumber}`}`;
  const expected = `a string, an array of strings, null or undefined (${name} cannot be async)`;
  throw Object.assign(badArgument(subject, expected, result), { lineNumber });
}

export class EditSession {
  /** True while a user callback runs. The flag stays set if the callback throws, which identifies its errors. */
  isInCallback = false;
  readonly #original: FileBeingEdited;
  readonly #settings: EditSettings;
  readonly #source: UneditedBytesCopier;
  /** The version, the writer and the rewriter are created at the first change. A dry run has only the rewriter. */
  #version: StagedVersion | undefined;
  #writer: LineWriter | undefined;
  #rewriter: LineRewriter | undefined;
  #hasWarned = false;

  constructor(original: FileBeingEdited, settings: EditSettings) {
    this.#original = original;
    this.#settings = settings;
    this.#source = new UneditedBytesCopier(original, settings.reading);
  }

  /** Edits the file and commits the result. Returns the number of lines that were changed or added. */
  run(edit: EditCallback): number {
    try {
      const changed = this.#readAndRewrite(edit);
      if (this.#version === undefined) this.#original.checkUnchanged();
      else this.#version.commit();
      return changed;
    } finally {
      if (this.#version !== undefined) discard(this.#version);
    }
  }

  #readAndRewrite(edit: EditCallback): number {
    const warn = (code: string, message: string, kind?: TextProblem["kind"]) => this.#warnOrRefuse(code, message, kind);
    const reader = new SyncReader(this.#source, { ...this.#settings.reading, warn });
    try {
      return this.#editEachLine(reader, edit);
    } catch (error) {
      // A concurrent write can cause misleading errors, such as invalid text, so a changed file is reported instead.
      if (!this.isInCallback) this.#original.checkUnchanged();
      throw error;
    } finally {
      reader.close();
      this.#writer?.close();
    }
  }

  #editEachLine(reader: SyncReader, edit: EditCallback): number {
    let line = reader.readLine();
    // The first read detects compression, and only after that does the source have its final splitter.
    const { splitter } = this.#source;
    let [changed, start, next] = [0, 0, 0];
    for (let number = 1; line !== null; number++, line = reader.readLine()) {
      start = next;
      next = splitter.offset;
      this.isInCallback = true;
      const result = edit(line, number);
      this.isInCallback = false;
      if (result === line || result === undefined) continue;
      const texts = toLines(result, "edit", number);
      if (texts.length === 1 && texts[0] === line) continue;
      this.#ensureRewriter().replace(line, start, texts, result === "");
      changed++;
    }
    const added = this.#linesToAdd();
    if (changed + added.length > 0) this.#ensureRewriter().finish(start, added);
    // Invalid text always causes a warning, so a file that caused none need not be read again.
    if (this.#hasWarned) this.#rewriter?.refuseMixedEncodings();
    return changed + added.length;
  }

  #linesToAdd(): readonly string[] {
    const { atEnd } = this.#settings;
    this.isInCallback = true;
    const result = atEnd?.();
    this.isInCallback = false;
    return toLines(result, "atEnd");
  }

  /** Returns the rewriter. The first call checks that the file can be written back, and starts the new version. */
  #ensureRewriter(): LineRewriter {
    if (this.#rewriter !== undefined) return this.#rewriter;
    const original = this.#original;
    const { reading, isDryRun, isAtomic } = this.#settings;
    const resolved = resolveFormat(reading, this.#source.splitter.stash.signature);
    if (resolved.decoder.isSingleByte === false) {
      const problem = `${resolved.decoder.name} cannot be written; convert the file to UTF-8 first, as with iconv`;
      throw codedError("ERR_UNSUPPORTED_ENCODING", `${original.name}: ${problem}`);
    }
    const compress = this.#outputCompression() ?? false;
    original.checkSameFile(original.fd);
    if (!isDryRun) {
      const isReplaced = isAtomic || original.stats === undefined;
      this.#version = trackUntilDiscarded(
        isReplaced ? new AtomicReplacement(original) : new InPlaceOverwrite(original),
      );
      this.#writer = new LineWriter(this.#version.fd, { compress });
    }
    this.#rewriter = new LineRewriter(original, this.#source, reading, resolved, this.#writer ?? { write() {} });
    return this.#rewriter;
  }

  /** Detects compression from the magic bytes, or from the extension if the file is empty or missing. */
  #outputCompression(): Compression | undefined {
    const { name, fd, stats } = this.#original;
    if (fd === undefined || !stats?.size) return checkWriterOptions(name, undefined).compression;
    const { compression } = this.#source;
    const kind = compression && indexedVariant(compression, readBytes(fd, 4, 0), readBytes(fd, 4, stats.size - 4));
    if (kind === undefined) return compression;
    const problem = `is ${kind}, which cannot be written back; decompress it first`;
    throw codedError("ERR_UNSUPPORTED_COMPRESSION", `${name}: ${problem}`);
  }

  /**
   * Handles the reader's warnings. Compressed data and undeclared UTF-16 are split at the wrong places, so for an edit
   * they are errors. Of the other warnings, only the first is emitted.
   */
  #warnOrRefuse(code: string, message: string, kind?: TextProblem["kind"]): "keep checking" {
    if (kind === "compressed") throw codedError("ERR_UNSUPPORTED_COMPRESSION", message);
    const isUtf16 = this.#settings.reading.decoder === undefined && kind === "utf-16";
    if (isUtf16) throw codedError("ERR_UNSUPPORTED_ENCODING", message);
    if (!this.#hasWarned) emitWarning(code, message);
    this.#hasWarned = true;
    return "keep checking";
  }
}
