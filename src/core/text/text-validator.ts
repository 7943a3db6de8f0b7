import { isUtf8 } from "../../../lib/encodings.js";
import { ascii, UTF8 } from "./decoder.js";
import { describeCompression, EncodingDiagnoser } from "./encoding-diagnoser.js";
import type { Signature } from "./signatures.js";
import type { DecodeOptions, ResolvedEncoding, SourceFacts, StoredLine, TextProblem } from "./types.js";

/**
 * A `TextValidator` decodes the lines of one input and applies the `onInvalid` option. Invalid text causes one warning
 * for the whole input, or an error for each line, or is silently replaced with U+FFFD.
 */
export class TextValidator {
  #hasWarned = false;
  readonly #diagnoser = new EncodingDiagnoser();

  /** Returns whether invalid bytes may be replaced with U+FFFD without a warning or an error. */
  replacesSilently(options: DecodeOptions): boolean {
    return options.onInvalid !== "throw" && !this.#mayWarn(options);
  }

  warn(options: DecodeOptions, message: string, kind: TextProblem["kind"]): void {
    this.#hasWarned = options.warn("GNL_INVALID_TEXT", message, kind) !== "keep checking";
  }

  warnIfCompressed(options: DecodeOptions, signature: Signature, facts: SourceFacts, name: string): void {
    if (signature.compression === undefined || !this.#mayWarn(options)) return;
    this.warn(options, `${name}: ${describeCompression(options, signature, facts)}`, "compressed");
  }

  noteSkippedFirstLine(options: DecodeOptions, resolved: ResolvedEncoding, line: StoredLine): void {
    this.#diagnoser.noteSkippedFirstLine(options, resolved, line);
  }

  /**
   * Returns whether any line of `store[from, to)` may need a warning, as for a stray BOM or a NUL, even though the
   * bytes are valid and decode to `text`.
   */
  mayHaveProblem(
    options: DecodeOptions,
    resolved: ResolvedEncoding,
    store: Buffer,
    from: number,
    to: number,
    text: string,
  ): boolean {
    return this.#mayWarn(options) && this.#diagnoser.mayHaveProblem(resolved, store, from, to, text);
  }

  /** Returns whether `bytes` are valid UTF-8 that needs no warning, without decoding them. */
  isCleanUtf8(options: DecodeOptions, resolved: ResolvedEncoding, bytes: Buffer): boolean {
    if (resolved.decoder !== UTF8) return false;
    const bom = bytes.includes("\ufeff") ? "\ufeff" : "";
    return isUtf8(bytes) && !this.mayHaveProblem(options, resolved, bytes, 0, bytes.length, bom);
  }

  /**
   * Decodes one line, and returns its text together with any encoding problem to report. The text is `null` if the line
   * is invalid and the caller must throw.
   */
  decode(
    options: DecodeOptions,
    resolved: ResolvedEncoding,
    line: StoredLine,
  ): { text: string | null; problem?: TextProblem | undefined } {
    const { decoder } = resolved;
    const { store, from } = line;
    const end = options.keepEnds ? line.end : line.to;
    // A multi-byte legacy decoder would swallow a terminator that follows an incomplete character, so for those
    // encodings the terminator is decoded separately.
    const to = decoder.isSingleByte === false ? line.to : end;
    const terminator = to < end ? ascii(store, to, end) : "";
    // An unterminated last line of a truncated file needs no encoding warning, because the warning about the truncation
    // has already said that the line may be incomplete.
    const isExplained = line.facts.wasTruncated && line.to === line.end && options.onInvalid !== "throw";
    if (isExplained || this.replacesSilently(options)) return { text: decoder.lossy(store, from, to) + terminator };
    const valid = decoder.strict(store, from, to);
    const problem =
      valid === null || this.#mayWarn(options) ? this.#diagnoser.diagnose(options, resolved, line, valid) : undefined;
    if (valid === null && options.onInvalid === "throw") return { text: null, problem };
    return { text: (valid ?? decoder.lossy(store, from, to)) + terminator, problem };
  }

  #mayWarn(options: DecodeOptions): boolean {
    return !this.#hasWarned && options.onInvalid !== "replace";
  }
}
