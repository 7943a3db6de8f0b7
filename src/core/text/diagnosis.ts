// The wording of what is wrong with a line, and of the remedy.

import { find } from "../../../lib/bytes.js";
import { canDecompress, type Signature } from "./signatures.js";
import type { Decoder, SourceFacts, StoredLine, TextProblem, TextRules, TextSyntax } from "./types.js";
import { type ByteOrder, continuesAsUtf16, orderOfFirstLine } from "./utf16-without-bom.js";

const UNPACKERS: Record<string, string> = { gzip: "zcat", zip: "unzip -p", bzip2: "bzcat" };
const unpackerOf = (compression: string): string => UNPACKERS[compression] ?? `${compression}cat`;

/** `getNextLine` and `prompt` take no options, so their callers need another call to set one. */
const viaLines = ({ unsupportedOptions }: TextRules): string =>
  unsupportedOptions.includes("encoding") ? "read it with lines(), and " : "";

export function describeCompression(rules: TextRules, signature: Signature, facts: SourceFacts): string {
  const { compression = "" } = signature;
  const outer = facts.outerCompression;
  if (compression === "tar") return "looks like a tar archive; extract its files first, as with `tar -xOf`";
  const unpacker = unpackerOf(compression);
  if (outer !== undefined) {
    const remedy = `decompress it twice first, as with ${unpackerOf(outer)} and then ${unpacker}`;
    return `looks like ${compression} data inside ${outer} data; ${remedy}`;
  }
  const hasOption = canDecompress(signature) && !rules.byPosition && !rules.unsupportedOptions.includes("decompress");
  const version = compression === "zstd" ? " on Node 22.15 or later" : "";
  const option = hasOption ? `read it with the decompress option${version}, or ` : "";
  return `looks like ${compression} data; ${option}decompress it first, as with ${unpacker}`;
}

function describeInvalid(rules: TextRules, { name }: Decoder, { signature, facts }: StoredLine): string {
  if (facts.isFromStrings) return "has half of a surrogate pair";
  // A mark overrules the encoding option, so that would not help.
  if (signature.encoding !== undefined)
    return `is not valid ${name}, although the input's byte-order mark says that it is`;
  const example = name === "utf-8" ? ', such as "windows-1252"' : "";
  const remedy = `${viaLines(rules)}set the encoding option to the one that the input uses${example}`;
  if (facts.expectedCompression === undefined) return `is not valid ${name}; ${remedy}`;
  const promise = `the file is not the ${facts.expectedCompression} data that its name promises`;
  return `is not valid ${name}, and ${promise}; it may be damaged, but if it is text, ${remedy}`;
}

function hasBom(text: string, { unit }: TextSyntax): boolean {
  return text.includes("\ufeff") || (unit === 2 && text.includes("\ufffe"));
}

/** Examines the lines of one input. */
export class Diagnosis {
  /** The first line with a NUL was not UTF-16, so NULs are data here. */
  #isBinary = false;
  /** Set if the first line was skipped, and looked like UTF-16. The next line with a NUL then gets its warning. */
  #skippedOrder: ByteOrder | undefined;

  noteSkippedFirstLine(rules: TextRules, { unit }: TextSyntax, line: StoredLine): void {
    if (line.isFirst && unit === 1 && line.signature.encoding === undefined && rules.decoder === undefined) {
      this.#skippedOrder = orderOfFirstLine(line);
    }
  }

  /** A quick test of many valid lines: `false` if `of` would find nothing in any of them. */
  suspects(resolved: TextSyntax, store: Buffer, from: number, to: number, text: string): boolean {
    return hasBom(text, resolved) || this.#firstNul(resolved, store, from, to) >= 0;
  }

  /** What is wrong with a line. `text` is `null` if it is invalid, and then there is always an answer. */
  of(rules: TextRules, resolved: TextSyntax, line: StoredLine, text: string | null): TextProblem | undefined {
    const { store, from, to, isFirst, signature, facts } = line;
    const { unit, decoder } = resolved;
    if (signature.compression !== undefined)
      return { kind: "compressed", description: describeCompression(rules, signature, facts) };
    const mayBeMislabelled = signature.encoding === undefined && (text === null || rules.decoder === undefined);
    let order = isFirst && unit === 1 && mayBeMislabelled ? orderOfFirstLine(line) : undefined;
    if (this.#skippedOrder !== undefined && find(store, 0, from, to) >= 0) order = this.#skippedOrder;
    if (order !== undefined) {
      const remedy = `${viaLines(rules)}set the encoding option to "utf-16${order}"`;
      return { kind: "utf-16", description: `looks like UTF-16 with no byte-order mark; ${remedy}` };
    }
    if (unit === 1 && this.#beginsUtf16(resolved, line)) {
      const remedy = "convert that part, or write both in one encoding";
      return { kind: "utf-16", description: `looks like UTF-16 that was appended to ${decoder.name} text; ${remedy}` };
    }
    if (text !== null) {
      const joined = "has a byte-order mark (U+FEFF), as if two files were joined; read them one by one, or remove it";
      return hasBom(text, resolved) ? { kind: "text", description: joined } : undefined;
    }
    return { kind: "text", description: describeInvalid(rules, decoder, line) };
  }

  #firstNul({ unit, terminator }: TextSyntax, store: Buffer, from: number, to: number): number {
    return this.#isBinary || unit === 2 || terminator[0] === 0 ? -1 : find(store, 0, from, to);
  }

  #beginsUtf16(resolved: TextSyntax, line: StoredLine): boolean {
    const { store, from, to, isFirst } = line;
    const beginsWithMark = to - from >= 2 && store[from] + store[from + 1] === 0xff + 0xfe;
    if (beginsWithMark && !isFirst) return true;
    const nul = this.#firstNul(resolved, store, from, to);
    // A NUL alone may be the other half of a line end, and decides nothing.
    if (nul < 0 || to - from === 1) return false;
    this.#isBinary = !continuesAsUtf16(line, nul);
    return !this.#isBinary;
  }
}
