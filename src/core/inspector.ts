import { builtin } from "../../lib/builtin.js";
import { find } from "../../lib/bytes.js";
import type { CodedError } from "../errors.js";
import { ascii, UTF8 } from "./decoder.js";
import type { Format } from "./format.js";
import type { Framer } from "./framer.js";
import { looksLikeUtf16, NO_MARK } from "./marks.js";
import type { Stash } from "./stash.js";

const UTF8_MARK = /* @__PURE__ */ Buffer.from("\ufeff");
/** UTF-16 read byte by byte, Latin to Arabic, from the character before its first NUL; perhaps cut at a line end. */
const UTF16_TEXT = /^\0?(?:[\t\r -\xff]\0|[^\0][\x03-\x06])+[\r\0]?$/;

/** Decodes the lines that go alone, and says what is wrong with their text: once for each input. */
export class Inspector {
  readonly #stash: Stash;
  readonly #framer: Framer;
  #warning: string | undefined;
  #hasWarned = false;
  /** The first line with a NUL was not UTF-16, so NULs are data here. */
  #isBinary = false;

  constructor(stash: Stash, framer: Framer) {
    this.#stash = stash;
    this.#framer = framer;
  }

  takeWarning(again: boolean): string | undefined {
    const warning = this.#warning;
    this.#warning = undefined;
    if (again) this.#hasWarned = false;
    return warning;
  }

  /** The framed line's text, or the error if it is invalid and must not be. */
  decode(format: Format, length: number): string | CodedError {
    const { store, head } = this.#stash;
    const framer = this.#framer;
    const { decoder } = framer.dialect;
    const from = head + framer.textStart;
    const end = head + (format.keepEnds ? length : framer.textEnd);
    // A multi-byte decoder would swallow the terminator after a cut character.
    const to = decoder.column === undefined ? head + framer.textEnd : end;
    const terminator = to < end ? ascii(store, to, end) : "";
    if (format.onInvalid !== "throw" && !this.#mayWarn(format)) return decoder.lossy(store, from, to) + terminator;
    const line = decoder.strict(store, from, to);
    if (line === null && format.onInvalid === "throw") {
      return framer.lineError("ERR_INVALID_TEXT", this.#diagnose(format, line, length) as string);
    }
    const problem = this.#mayWarn(format) ? this.#diagnose(format, line, length) : undefined;
    if (problem !== undefined) {
      this.#warning = framer.describe(problem);
      this.#hasWarned = true;
    }
    return (line ?? decoder.lossy(store, from, to)) + terminator;
  }

  /** Whether some line of `text`, which is `store[from, to)`, may need a warning although it is valid. */
  suspects(format: Format, text: string, from: number, to: number): boolean {
    return this.#mayWarn(format) && (this.#hasMark(text) || this.#firstNul(this.#stash.store, from, to) >= 0);
  }

  /** Whether `bytes` are valid UTF-8 that needs no warning. */
  isCleanUtf8(format: Format, bytes: Buffer): boolean {
    if (!builtin("node:buffer").isUtf8(bytes)) return false;
    return !this.#mayWarn(format) || (!bytes.includes(UTF8_MARK) && this.#firstNul(bytes, 0, bytes.length) < 0);
  }

  #mayWarn(format: Format): boolean {
    return !this.#hasWarned && format.onInvalid !== "replace";
  }

  #hasMark(text: string): boolean {
    return text.includes("\ufeff") || (this.#framer.dialect.unit === 2 && text.includes("\ufffe"));
  }

  #firstNul(bytes: Buffer, from: number, to: number): number {
    const { unit, word } = this.#framer.dialect;
    return this.#isBinary || unit === 2 || word[0] === 0 ? -1 : find(bytes, 0, from, to);
  }

  /** What is wrong with the framed line, whose `text` is `null` if it is invalid, and the remedy. */
  #diagnose(format: Format, text: string | null, length: number): string | undefined {
    const { store, head, offset } = this.#stash;
    const { dialect, textStart, textEnd, mark } = this.#framer;
    const end = head + textEnd;
    if (text === null && offset === 0 && textEnd >= 2 && store.readUInt16BE(head) === 0x1f8b) {
      return "looks like gzip data; decompress it first, as with zcat or zlib.createGunzip()";
    }
    const isUnlabelled = text === null || (mark === NO_MARK && format.decoder === undefined);
    if (offset === 0 && dialect.unit === 1 && isUnlabelled && looksLikeUtf16(store, head, end)) {
      return `looks like UTF-16 with no byte-order mark; set the encoding option to "utf-16${store[head] ? "le" : "be"}"`;
    }
    if (dialect.unit === 1 && this.#beginsUtf16(head + textStart, end, length > textEnd)) {
      return `looks like UTF-16 that was appended to ${dialect.decoder.name} text; convert that part, or write both in one encoding`;
    }
    if (text !== null) {
      const joined = "has a byte-order mark (U+FEFF), as if two files were joined; read them one by one, or remove it";
      return this.#hasMark(text) ? joined : undefined;
    }
    if (mark?.isText) return "has half of a surrogate pair";
    const example = dialect.decoder === UTF8 ? ', such as "windows-1252"' : "";
    return `is not valid ${dialect.decoder.name}; set the encoding option to the one that the input uses${example}`;
  }

  #beginsUtf16(from: number, to: number, isTerminated: boolean): boolean {
    const { store, offset } = this.#stash;
    const hasMark = to - from >= 2 && [0xfffe, 0xfeff].includes(store.readUInt16BE(from));
    if (hasMark && offset > 0) return true;
    const nul = this.#firstNul(store, from, to);
    // A NUL alone may be the other half of a line end, and decides nothing.
    if (nul < 0 || to - from === 1) return false;
    const start = Math.max(from, nul - 1);
    const sample = store.toString("latin1", start, Math.min(to, start + 256));
    // A C string, or the output of `find -print0`, ends as one such character does.
    const isEnough = start === from ? isTerminated || sample.length >= 4 : isTerminated && sample.length >= 4;
    this.#isBinary = !(isEnough && UTF16_TEXT.test(sample) && (offset > 0 || start > from));
    return !this.#isBinary;
  }
}
