// The rule for invalid text: one warning for each input, or an error for each line, or silence.
import { isUtf8 } from "../../../lib/encodings.js";
import { ascii, UTF8 } from "./decoder.js";
import { Diagnosis, describeCompression } from "./diagnosis.js";
import type { Signature } from "./signatures.js";
import type { SourceFacts, StoredLine, TextProblem, TextRules, TextSyntax } from "./types.js";

export class TextCheck {
  #hasWarned = false;
  readonly #diagnosis = new Diagnosis();

  /** Whether invalid bytes may become U+FFFD with nothing said. */
  passesInvalid(rules: TextRules): boolean {
    return rules.onInvalid !== "throw" && !this.#mayWarn(rules);
  }

  warn(rules: TextRules, message: string, kind: TextProblem["kind"]): void {
    this.#hasWarned = rules.warn("GNL_INVALID_TEXT", message, kind) !== "keep checking";
  }

  warnIfCompressed(rules: TextRules, signature: Signature, facts: SourceFacts, name: string): void {
    if (signature.compression === undefined || !this.#mayWarn(rules)) return;
    this.warn(rules, `${name}: ${describeCompression(rules, signature, facts)}`, "compressed");
  }

  noteSkippedFirstLine(rules: TextRules, resolved: TextSyntax, line: StoredLine): void {
    this.#diagnosis.noteSkippedFirstLine(rules, resolved, line);
  }

  /** Whether some line of `store[from, to)`, which is valid and decodes to `text`, may need a warning all the same. */
  suspects(rules: TextRules, resolved: TextSyntax, store: Buffer, from: number, to: number, text: string): boolean {
    return this.#mayWarn(rules) && this.#diagnosis.suspects(resolved, store, from, to, text);
  }

  /** Whether `bytes` are valid UTF-8 that `suspects` would pass, found without decoding them. */
  isCleanUtf8(rules: TextRules, resolved: TextSyntax, bytes: Buffer): boolean {
    if (resolved.decoder !== UTF8) return false;
    const marks = bytes.includes("\ufeff") ? "\ufeff" : "";
    return isUtf8(bytes) && !this.suspects(rules, resolved, bytes, 0, bytes.length, marks);
  }

  /** One line's text, or `null` if it is an error; and the problem to tell of, if there is one. */
  decode(
    rules: TextRules,
    resolved: TextSyntax,
    line: StoredLine,
  ): { text: string | null; problem?: TextProblem | undefined } {
    const { decoder } = resolved;
    const { store, from } = line;
    const end = rules.keepEnds ? line.end : line.to;
    // A multi-byte legacy decoder would swallow the terminator after a cut character, so there it is added apart.
    const to = decoder.isSingleByte === false ? line.to : end;
    const terminator = to < end ? ascii(store, to, end) : "";
    // The warning of the truncation has said that this line may be cut short.
    const isExplained = line.facts.wasTruncated && line.to === line.end && rules.onInvalid !== "throw";
    if (isExplained || this.passesInvalid(rules)) return { text: decoder.lossy(store, from, to) + terminator };
    const valid = decoder.strict(store, from, to);
    const problem =
      valid === null || this.#mayWarn(rules) ? this.#diagnosis.of(rules, resolved, line, valid) : undefined;
    if (valid === null && rules.onInvalid === "throw") return { text: null, problem };
    return { text: (valid ?? decoder.lossy(store, from, to)) + terminator, problem };
  }

  #mayWarn(rules: TextRules): boolean {
    return !this.#hasWarned && rules.onInvalid !== "replace";
  }
}
