// The rule for invalid text: one warning for each input, or an error for each line, or silence.
import { isUtf8 } from "../../lib/encodings.js";
import { Diagnosis, describeCompression, type StoredLine } from "../diagnosis.js";
import { ascii } from "./decoder.js";
import type { Mark } from "./marks.js";
import type { Format, Syntax } from "./types.js";

export class TextCheck {
  #hasWarned = false;
  readonly #diagnosis = new Diagnosis();

  /** Whether invalid bytes may become U+FFFD with nothing said. */
  passesInvalid(format: Format): boolean {
    return format.onInvalid !== "throw" && !this.#mayWarn(format);
  }

  warn(format: Format, message: string): void {
    this.#hasWarned = format.warn("GNL_INVALID_TEXT", message) !== "held back";
  }

  warnIfCompressed(format: Format, mark: Mark, name: string): void {
    if (mark.compression && this.#mayWarn(format)) this.warn(format, `${name}: ${describeCompression(mark)}`);
  }

  /** Whether some line of `store[from, to)`, which is valid and decodes to `text`, may need a warning all the same. */
  suspects(format: Format, syntax: Syntax, store: Buffer, from: number, to: number, text: string): boolean {
    return this.#mayWarn(format) && this.#diagnosis.suspects(syntax, store, from, to, text);
  }

  /** Whether `bytes` are valid UTF-8 that `suspects` would pass, found without decoding them. */
  isCleanUtf8(format: Format, syntax: Syntax, bytes: Buffer): boolean {
    const marks = bytes.includes("\ufeff") ? "\ufeff" : "";
    return isUtf8(bytes) && !this.suspects(format, syntax, bytes, 0, bytes.length, marks);
  }

  /** One line's text, or `null` if it is an error; and the problem to tell of, if there is one. */
  decode(format: Format, syntax: Syntax, line: StoredLine): { text: string | null; problem?: string | undefined } {
    const { decoder } = syntax;
    const { store, from } = line;
    const end = format.keepEnds ? line.end : line.to;
    // A multi-byte legacy decoder would swallow the terminator after a cut character, so there it is added apart.
    const to = decoder.isSingleByte === false ? line.to : end;
    const terminator = to < end ? ascii(store, to, end) : "";
    if (this.passesInvalid(format)) return { text: decoder.lossy(store, from, to) + terminator };
    const valid = decoder.strict(store, from, to);
    const problem =
      valid === null || this.#mayWarn(format) ? this.#diagnosis.of(format, syntax, line, valid) : undefined;
    if (valid === null && format.onInvalid === "throw") return { text: null, problem };
    return { text: (valid ?? decoder.lossy(store, from, to)) + terminator, problem };
  }

  #mayWarn(format: Format): boolean {
    return !this.#hasWarned && format.onInvalid !== "replace";
  }
}
