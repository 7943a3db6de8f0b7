// This module works out why a line is not valid text, and words the problem and its remedy for a warning or an error.

import { find } from "../../../lib/bytes.js";
import { canDecompress, type Signature } from "./signatures.js";
import type { DecodeOptions, Decoder, ResolvedEncoding, SourceFacts, StoredLine, TextProblem } from "./types.js";
import { type ByteOrder, continuesAsUtf16, orderOfFirstLine } from "./utf16-without-bom.js";

const DECOMPRESS_COMMANDS: Record<string, string> = { gzip: "zcat", zip: "unzip -p", bzip2: "bzcat" };
const commandFor = (compression: string): string => DECOMPRESS_COMMANDS[compression] ?? `${compression}cat`;

/**
 * Returns the advice to switch to `lines()`, for calls such as `getNextLine` and `prompt` that have no `encoding`
 * option.
 */
const viaLines = ({ unsupportedOptions }: DecodeOptions): string =>
  unsupportedOptions.includes("encoding") ? "read it with lines(), and " : "";

export function describeCompression(options: DecodeOptions, signature: Signature, facts: SourceFacts): string {
  const { compression = "" } = signature;
  const outer = facts.outerCompression;
  if (compression === "tar") return "looks like a tar archive; extract its files first, as with `tar -xOf`";
  const command = commandFor(compression);
  if (outer !== undefined) {
    const remedy = `decompress it twice first, as with ${commandFor(outer)} and then ${command}`;
    return `looks like ${compression} data inside ${outer} data; ${remedy}`;
  }
  const hasOption =
    canDecompress(signature) && !options.byPosition && !options.unsupportedOptions.includes("decompress");
  const version = compression === "zstd" ? " on Node 22.15 or later" : "";
  const option = hasOption ? `read it with the decompress option${version}, or ` : "";
  return `looks like ${compression} data; ${option}decompress it first, as with ${command}`;
}

function describeInvalid(options: DecodeOptions, { name }: Decoder, { signature, facts }: StoredLine): string {
  if (facts.isFromStrings) return "has half of a surrogate pair";
  // A BOM overrides the `encoding` option, so the message does not suggest that option for an input with a BOM.
  if (signature.encoding !== undefined)
    return `is not valid ${name}, although the input's byte-order mark says that it is`;
  const example = name === "utf-8" ? ', such as "windows-1252"' : "";
  const remedy = `${viaLines(options)}set the encoding option to the one that the input uses${example}`;
  if (facts.expectedCompression === undefined) return `is not valid ${name}; ${remedy}`;
  const promise = `the file is not the ${facts.expectedCompression} data that its name promises`;
  return `is not valid ${name}, and ${promise}; it may be damaged, but if it is text, ${remedy}`;
}

function hasBom(text: string, { unit }: ResolvedEncoding): boolean {
  return text.includes("\ufeff") || (unit === 2 && text.includes("\ufffe"));
}

/**
 * An `EncodingDiagnoser` examines the lines of one input for signs of a wrong encoding, such as compressed data, UTF-16
 * without a BOM, or a BOM in mid-file.
 */
export class EncodingDiagnoser {
  /** `#isBinary` becomes true if the first line with a NUL does not look like UTF-16. Later NULs then count as data. */
  #isBinary = false;
  /**
   * `#skippedOrder` is the byte order of a first line that was skipped but looked like UTF-16. The warning about UTF-16
   * is then given for the next line that contains a NUL.
   */
  #skippedOrder: ByteOrder | undefined;

  noteSkippedFirstLine(options: DecodeOptions, { unit }: ResolvedEncoding, line: StoredLine): void {
    if (line.isFirst && unit === 1 && line.signature.encoding === undefined && options.decoder === undefined) {
      this.#skippedOrder = orderOfFirstLine(line);
    }
  }

  /**
   * Quickly checks many valid lines at once for a stray BOM or a NUL. If the result is `false`, none of the lines needs
   * to be diagnosed on its own.
   */
  mayHaveProblem(resolved: ResolvedEncoding, store: Buffer, from: number, to: number, text: string): boolean {
    return hasBom(text, resolved) || this.#firstNul(resolved, store, from, to) >= 0;
  }

  /**
   * Returns a line's encoding problem, or `undefined` if it has none. The caller passes `null` as `text` for a line
   * that failed to decode, and a problem is then always returned.
   */
  diagnose(
    options: DecodeOptions,
    resolved: ResolvedEncoding,
    line: StoredLine,
    text: string | null,
  ): TextProblem | undefined {
    const { store, from, to, isFirst, signature, facts } = line;
    const { unit, decoder } = resolved;
    if (signature.compression !== undefined)
      return { kind: "compressed", description: describeCompression(options, signature, facts) };
    const mayBeMislabelled = signature.encoding === undefined && (text === null || options.decoder === undefined);
    let order = isFirst && unit === 1 && mayBeMislabelled ? orderOfFirstLine(line) : undefined;
    if (this.#skippedOrder !== undefined && find(store, 0, from, to) >= 0) order = this.#skippedOrder;
    if (order !== undefined) {
      const remedy = `${viaLines(options)}set the encoding option to "utf-16${order}"`;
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
    return { kind: "text", description: describeInvalid(options, decoder, line) };
  }

  #firstNul({ unit, terminator }: ResolvedEncoding, store: Buffer, from: number, to: number): number {
    return this.#isBinary || unit === 2 || terminator[0] === 0 ? -1 : find(store, 0, from, to);
  }

  #beginsUtf16(resolved: ResolvedEncoding, line: StoredLine): boolean {
    const { store, from, to, isFirst } = line;
    const beginsWithBom = to - from >= 2 && store[from] + store[from + 1] === 0xff + 0xfe;
    if (beginsWithBom && !isFirst) return true;
    const nul = this.#firstNul(resolved, store, from, to);
    // A line that is a single NUL may be the other half of a UTF-16 newline, so it does not show whether the input is
    // binary.
    if (nul < 0 || to - from === 1) return false;
    this.#isBinary = !continuesAsUtf16(line, nul);
    return !this.#isBinary;
  }
}
