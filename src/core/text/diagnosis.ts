// The wording of what is wrong with a line, and of the remedy.
import { find } from "../../../lib/bytes.js";
import { canDecompress, type Mark } from "./marks.js";
import type { Decoder, StoredLine, TextRules, TextSyntax } from "./types.js";

/** What UTF-16 looks like when each byte is taken for a character, starting just before its first NUL. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are the high bytes of Greek, Cyrillic, Hebrew and Arabic
const UTF16_TEXT = /^\0?(?:[\t\r -\xff]\0|[^\0][\x03-\x06])+[\r\0]?$/;

export const LOOKS_LIKE_UTF16 = "looks like UTF-16";

const UNPACKERS: Record<string, string> = { gzip: "zcat", zip: "unzip -p", bzip2: "bzcat" };
const unpackerOf = (compression: string): string => UNPACKERS[compression] ?? `${compression}cat`;

/** `getNextLine` and `prompt` take no options, so their callers need another call to set one. */
const viaLines = ({ lacks }: TextRules): string => (lacks.includes("encoding") ? "read it with lines(), and " : "");

export function describeCompression(rules: TextRules, mark: Mark): string {
  const { compression = "", outer } = mark;
  if (compression === "tar") return "looks like a tar archive; extract its files first, as with `tar -xOf`";
  const unpacker = unpackerOf(compression);
  if (outer !== undefined) {
    const remedy = `decompress it twice first, as with ${unpackerOf(outer)} and then ${unpacker}`;
    return `looks like ${compression} data inside ${outer} data; ${remedy}`;
  }
  const hasOption = canDecompress(mark) && !rules.byPosition && !rules.lacks.includes("decompress");
  const version = compression === "zstd" ? " on Node 22.15 or later" : "";
  const option = hasOption ? `read it with the decompress option${version}, or ` : "";
  return `looks like ${compression} data; ${option}decompress it first, as with ${unpacker}`;
}

function describeInvalid(rules: TextRules, { name }: Decoder, mark: Mark): string {
  if (mark.isText) return "has half of a surrogate pair";
  // A mark overrules the encoding option, so that would not help.
  if (mark.encoding !== undefined) return `is not valid ${name}, although the input's byte-order mark says that it is`;
  const example = name === "utf-8" ? ', such as "windows-1252"' : "";
  const remedy = `${viaLines(rules)}set the encoding option to the one that the input uses${example}`;
  if (mark.promised === undefined) return `is not valid ${name}; ${remedy}`;
  const promise = `the file is not the ${mark.promised} data that its name promises`;
  return `is not valid ${name}, and ${promise}; it may be damaged, but if it is text, ${remedy}`;
}

/** Whether every second byte, and no other, is NUL: Latin text in UTF-16, which also happens to be valid UTF-8. */
function isLatinUtf16({ store, from, to }: StoredLine): boolean {
  const bigEndian = store[from] === 0;
  if (to - from < 2 || (!bigEndian && (to - from) % 2 === 1)) return false;
  for (let at = from, nul = bigEndian; at < to; at++, nul = !nul) if ((store[at] === 0) !== nul) return false;
  return true;
}

function hasMark(text: string, { unit }: TextSyntax): boolean {
  return text.includes("\ufeff") || (unit === 2 && text.includes("\ufffe"));
}

/** Examines the lines of one input. */
export class Diagnosis {
  /** The first line with a NUL was not UTF-16, so NULs are data here. */
  #isBinary = false;

  /** A quick test of many valid lines: `false` if `of` would find nothing in any of them. */
  suspects(syntax: TextSyntax, store: Buffer, from: number, to: number, text: string): boolean {
    return hasMark(text, syntax) || this.#firstNul(syntax, store, from, to) >= 0;
  }

  /** What is wrong with a line. `text` is `null` if it is invalid, and then there is always an answer. */
  of(rules: TextRules, syntax: TextSyntax, line: StoredLine, text: string | null): string | undefined {
    const { store, from, isFirst, mark } = line;
    const { unit, decoder } = syntax;
    if (mark.compression !== undefined) return describeCompression(rules, mark);
    const mayBeMislabelled = mark.encoding === undefined && (text === null || rules.decoder === undefined);
    if (isFirst && unit === 1 && mayBeMislabelled && isLatinUtf16(line)) {
      const remedy = `${viaLines(rules)}set the encoding option to "utf-16${store[from] ? "le" : "be"}"`;
      return `${LOOKS_LIKE_UTF16} with no byte-order mark; ${remedy}`;
    }
    if (unit === 1 && this.#beginsUtf16(syntax, line)) {
      return `${LOOKS_LIKE_UTF16} that was appended to ${decoder.name} text; convert that part, or write both in one encoding`;
    }
    if (text !== null) {
      const joined = "has a byte-order mark (U+FEFF), as if two files were joined; read them one by one, or remove it";
      return hasMark(text, syntax) ? joined : undefined;
    }
    return describeInvalid(rules, decoder, mark);
  }

  #firstNul({ unit, word }: TextSyntax, store: Buffer, from: number, to: number): number {
    return this.#isBinary || unit === 2 || word[0] === 0 ? -1 : find(store, 0, from, to);
  }

  #beginsUtf16(syntax: TextSyntax, { store, from, to, end, isFirst }: StoredLine): boolean {
    const beginsWithMark = to - from >= 2 && store[from] + store[from + 1] === 0xff + 0xfe;
    if (beginsWithMark && !isFirst) return true;
    const nul = this.#firstNul(syntax, store, from, to);
    // A NUL alone may be the other half of a line end, and decides nothing.
    if (nul < 0 || to - from === 1) return false;
    const start = Math.max(from, nul - 1);
    const sample = store.toString("latin1", start, Math.min(to, start + 256));
    const isTerminated = to < end;
    // One character and a NUL are too little to go by: every C string, and the output of `find -print0`, ends so.
    const isEnough = start === from ? isTerminated || sample.length >= 4 : isTerminated && sample.length >= 4;
    this.#isBinary = !(isEnough && UTF16_TEXT.test(sample) && (!isFirst || start > from));
    return !this.#isBinary;
  }
}
