// What is wrong with a line's text, and the remedy: for ERR_INVALID_TEXT, and for the one warning of each input.
import { find } from "../lib/bytes.js";
import type { Dialect, Format } from "./core/format.js";
import { type Mark, NO_MARK } from "./core/marks.js";

/** A line as it is stored: `bytes[from, to)` without its mark and its terminator. */
export interface StoredLine {
  readonly bytes: Buffer;
  readonly from: number;
  readonly to: number;
  readonly isFirst: boolean;
  readonly isTerminated: boolean;
  readonly mark: Mark | undefined;
}

/** UTF-16 read byte by byte, Latin to Arabic, from the character before its first NUL; perhaps cut at a line end. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are the high bytes of Greek, Cyrillic, Hebrew and Arabic
const UTF16_TEXT = /^\0?(?:[\t\r -\xff]\0|[^\0][\x03-\x06])+[\r\0]?$/;

/** Whether every second byte, and no other, is NUL: Latin text in UTF-16, which also happens to be valid UTF-8. */
function isLatinUtf16({ bytes, from, to }: StoredLine): boolean {
  const bigEndian = bytes[from] === 0;
  if (to - from < 2 || (!bigEndian && (to - from) % 2 === 1)) return false;
  for (let at = from, nul = bigEndian; at < to; at++, nul = !nul) if ((bytes[at] === 0) !== nul) return false;
  return true;
}

function hasMark(text: string, { unit }: Dialect): boolean {
  return text.includes("\ufeff") || (unit === 2 && text.includes("\ufffe"));
}

export class TextWarnings {
  #pending: string | undefined;
  #hasWarned = false;
  /** The first line with a NUL was not UTF-16, so NULs are data here. */
  #isBinary = false;

  isWatching(format: Format): boolean {
    return !this.#hasWarned && format.onInvalid !== "replace";
  }

  raise(message: string): void {
    this.#pending = message;
    this.#hasWarned = true;
  }

  /** The warning that the latest line raised. There is no later one, unless `again` is set. */
  take(again = false): string | undefined {
    const message = this.#pending;
    this.#pending = undefined;
    if (again) this.#hasWarned = false;
    return message;
  }

  /** Whether some line of `bytes[from, to)` may need a warning although it is valid. With no `text`, it is UTF-8. */
  suspects(format: Format, dialect: Dialect, bytes: Buffer, from: number, to: number, text?: string): boolean {
    if (!this.isWatching(format)) return false;
    const isMarked = text === undefined ? find(bytes, Buffer.from("\ufeff"), from, to) >= 0 : hasMark(text, dialect);
    return isMarked || this.#firstNul(dialect, bytes, from, to) >= 0;
  }

  /** `text` is `null` if the line is invalid, and then there is always an answer. */
  diagnose(format: Format, dialect: Dialect, line: StoredLine, text: string | null): string | undefined {
    const { bytes, from, to, isFirst, mark } = line;
    const { unit, decoder } = dialect;
    if (text === null && isFirst && to - from >= 2 && bytes.readUInt16BE(from) === 0x1f8b) {
      return "looks like gzip data; decompress it first, as with zcat or zlib.createGunzip()";
    }
    const isUnlabelled = mark === NO_MARK && format.decoder === undefined;
    if (isFirst && unit === 1 && (text === null || isUnlabelled) && isLatinUtf16(line)) {
      return `looks like UTF-16 with no byte-order mark; set the encoding option to "utf-16${bytes[from] ? "le" : "be"}"`;
    }
    if (unit === 1 && this.#beginsUtf16(dialect, line)) {
      return `looks like UTF-16 that was appended to ${decoder.name} text; convert that part, or write both in one encoding`;
    }
    if (text !== null) {
      const joined = "has a byte-order mark (U+FEFF), as if two files were joined; read them one by one, or remove it";
      return hasMark(text, dialect) ? joined : undefined;
    }
    if (mark?.isText) return "has half of a surrogate pair";
    const example = decoder.name === "utf-8" ? ', such as "windows-1252"' : "";
    return `is not valid ${decoder.name}; set the encoding option to the one that the input uses${example}`;
  }

  #firstNul({ unit, word }: Dialect, bytes: Buffer, from: number, to: number): number {
    return this.#isBinary || unit === 2 || word[0] === 0 ? -1 : find(bytes, 0, from, to);
  }

  #beginsUtf16(dialect: Dialect, { bytes, from, to, isFirst, isTerminated }: StoredLine): boolean {
    if (!isFirst && to - from >= 2 && bytes[from] + bytes[from + 1] === 0xff + 0xfe) return true;
    const nul = this.#firstNul(dialect, bytes, from, to);
    // A NUL alone may be the other half of a line end, and decides nothing.
    if (nul < 0 || to - from === 1) return false;
    const start = Math.max(from, nul - 1);
    const sample = bytes.toString("latin1", start, Math.min(to, start + 256));
    // A C string, or the output of `find -print0`, ends as one such character does.
    const isEnough = start === from ? isTerminated || sample.length >= 4 : isTerminated && sample.length >= 4;
    this.#isBinary = !(isEnough && UTF16_TEXT.test(sample) && (!isFirst || start > from));
    return !this.#isBinary;
  }
}
