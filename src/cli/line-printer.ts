// This file formats the lines that the gnl command prints: plain, numbered or as JSON.
import type { RawLineBatch } from "../core/raw-line-batch.js";
import type { CliJob } from "./arguments.js";
import { out } from "./report.js";

/** An OutputLine is one decoded line for gnl to print. `line` and `offset` are meaningful only for JSON output. */
export interface OutputLine {
  readonly file: string;
  readonly line: number;
  readonly offset: number;
  readonly text: string;
}

/**
 * A Printable is what gnl prints in one call: a single decoded line, a batch of raw lines that still needs formatting,
 * or bytes that are ready to write.
 */
export type Printable = OutputLine | RawLineBatch | Buffer;

const LF = 0x0a;
const SPACE = 0x20;
const ZERO = 0x30;
/** Line numbers are padded to this width, which is the one that `cat -n` uses. */
const NUMBER_WIDTH = 6;
const MAX_LABEL_LENGTH = 20;
/** For up to this many bytes, a JavaScript loop that copies four bytes at a time is faster than a native copy call. */
const SHORT_COPY = 128;
const JSON_CHUNK_SIZE = 2 ** 20;

/**
 * A reusable scratch buffer for formatting a batch of raw lines. The input is copied to its start, and the output is
 * assembled after that.
 */
let scratch = Buffer.alloc(0);
let scratchView = new DataView(scratch.buffer);

/** Copies a batch of raw lines into the scratch buffer, and returns the offset at which their output can start. */
function loadScratch(batch: RawLineBatch): number {
  const { bytes, count } = batch;
  // The scratch buffer includes eight spare bytes after the input and the output, because copying four bytes at a time
  // can overrun the end of a range.
  const size = 2 * (bytes.length + 8) + count * MAX_LABEL_LENGTH + MAX_LABEL_LENGTH;
  if (scratch.length < size) {
    scratch = Buffer.allocUnsafeSlow(2 * size);
    scratchView = new DataView(scratch.buffer);
  }
  scratch.set(bytes);
  return bytes.length + MAX_LABEL_LENGTH + 8;
}

function copy(from: number, to: number, at: number): number {
  const view = scratchView;
  if (to - from > SHORT_COPY) scratch.copyWithin(at, from, to);
  else
    for (let source = from, target = at; source < to; source += 4, target += 4)
      view.setInt32(target, view.getInt32(source, true), true);
  return at + to - from;
}

function copyLine(batch: RawLineBatch, line: number, at: number): number {
  const end = copy(batch.start(line), batch.end(line), at);
  scratch[end] = LF;
  return end + 1;
}

/** Returns a batch of raw lines in reverse order, each ended by LF, in a newly allocated Buffer. */
export function reverseLines(batch: RawLineBatch): Buffer {
  const start = loadScratch(batch);
  let at = start;
  for (let line = batch.count - 1; line >= 0; line--) at = copyLine(batch, line, at);
  return Buffer.from(scratch.subarray(start, at));
}

/**
 * Prints one line as a JSON object. A long line is escaped and written in chunks, because escaping can make it six
 * times as long, which could exceed the maximum string length.
 */
function printJson(outputLine: OutputLine): void {
  const { text } = outputLine;
  if (text.length <= JSON_CHUNK_SIZE) {
    out.writeLine(JSON.stringify(outputLine));
    return;
  }
  out.write(JSON.stringify({ ...outputLine, text: "" }).slice(0, -'"}'.length));
  for (let from = 0, to = 0; from < text.length; from = to) {
    // A chunk is extended by one code unit if it would otherwise end in the middle of a surrogate pair.
    to = from + JSON_CHUNK_SIZE + ((text.codePointAt(from + JSON_CHUNK_SIZE - 1) ?? 0) > 0xffff ? 1 : 0);
    out.write(JSON.stringify(text.slice(from, to)).slice(1, -1));
  }
  out.writeLine('"}');
}

/** CliLinePrinter writes lines to stdout in the format that gnl was asked for: plain, numbered or JSON. */
export class CliLinePrinter {
  readonly #output: CliJob["output"];
  readonly #delimiter: string | undefined;
  #printed = 0;

  constructor({ output, options }: CliJob) {
    this.#output = output;
    this.#delimiter = options.delimiter as string | undefined;
  }

  print(item: Printable): void {
    if ("text" in item) {
      if (this.#output === "number") out.write(this.#label(++this.#printed));
      if (this.#output === "json") printJson(item);
      else out.writeLine(item.text);
    } else {
      out.write("count" in item ? this.#formatBatch(item) : item);
    }
  }

  #label(number: number): string {
    return `${String(number).padStart(NUMBER_WIDTH)}\t`;
  }

  #formatBatch(batch: RawLineBatch): Buffer {
    if (this.#output === "number") return this.#numbered(batch);
    const { bytes } = batch;
    if (this.#delimiter === "\n" || (this.#delimiter === undefined && !bytes.includes(0x0d))) return bytes;
    const start = loadScratch(batch);
    let at = start;
    for (let line = 0; line < batch.count; line++) at = copyLine(batch, line, at);
    return scratch.subarray(start, at);
  }

  /**
   * Formats a batch of raw lines with a line number before each. The number's ASCII digits are incremented in place,
   * because creating a string for each line would double the time.
   */
  #numbered(batch: RawLineBatch): Buffer {
    const start = loadScratch(batch);
    const bytes = scratch;
    const labelEnd = start - 8;
    const label = this.#label(this.#printed);
    let labelStart = labelEnd - label.length;
    bytes.fill(SPACE, labelEnd - MAX_LABEL_LENGTH, labelEnd).write(label, labelStart, "latin1");
    let at = start;
    for (let line = 0; line < batch.count; line++) {
      let digit = labelEnd - 2;
      for (; bytes[digit] === ZERO + 9; digit--) bytes[digit] = ZERO;
      bytes[digit] = Math.max(bytes[digit], ZERO) + 1;
      labelStart = Math.min(labelStart, digit);
      at = copyLine(batch, line, copy(labelStart, labelEnd, at));
    }
    this.#printed += batch.count;
    return bytes.subarray(start, at);
  }
}
