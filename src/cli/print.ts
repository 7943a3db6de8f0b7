// How lines are printed: plain, numbered or as JSON.
import type { RawLines } from "../core/raw-lines.js";
import type { Job } from "./arguments.js";
import { out } from "./report.js";

/** One line. `line` and `offset` are filled in only for JSON output. */
export interface Row {
  readonly file: string;
  readonly line: number;
  readonly offset: number;
  readonly text: string;
}

/** What is printed in one go: one line, a run of lines that is still to be laid out, or bytes that are ready. */
export type Piece = Row | RawLines | Buffer;

const LF = 0x0a;
const SPACE = 0x20;
const ZERO = 0x30;
/** As `cat -n`. */
const NUMBER_WIDTH = 6;
const LONGEST_LABEL = 20;
/** Up to this many bytes, copying four at a time beats a native call. */
const SHORT_COPY = 128;
const JSON_PART = 2 ** 20;

/** A run's bytes are copied to the front of this, and its output is put together behind them. */
let workspace = Buffer.alloc(0);
let workspaceView = new DataView(workspace.buffer);

function prepare(run: RawLines): number {
  const { bytes, count } = run;
  // Copies run up to eight bytes over.
  const size = 2 * (bytes.length + 8) + count * LONGEST_LABEL + LONGEST_LABEL;
  if (workspace.length < size) {
    workspace = Buffer.allocUnsafeSlow(2 * size);
    workspaceView = new DataView(workspace.buffer);
  }
  workspace.set(bytes);
  return bytes.length + LONGEST_LABEL + 8;
}

function copy(from: number, to: number, at: number): number {
  const view = workspaceView;
  if (to - from > SHORT_COPY) workspace.copyWithin(at, from, to);
  else
    for (let source = from, target = at; source < to; source += 4, target += 4)
      view.setInt32(target, view.getInt32(source, true), true);
  return at + to - from;
}

function copyLine(run: RawLines, line: number, at: number): number {
  const end = copy(run.start(line), run.end(line), at);
  workspace[end] = LF;
  return end + 1;
}

/** A run's lines, last first, in a Buffer of their own. */
export function reversed(run: RawLines): Buffer {
  const start = prepare(run);
  let at = start;
  for (let line = run.count - 1; line >= 0; line--) at = copyLine(run, line, at);
  return Buffer.from(workspace.subarray(start, at));
}

/** Escaping can make a line six times as long, and so longer than any string, so a long one goes in parts. */
function printJson(row: Row): void {
  const { text } = row;
  if (text.length <= JSON_PART) {
    out.writeLine(JSON.stringify(row));
    return;
  }
  out.write(JSON.stringify({ ...row, text: "" }).slice(0, -'"}'.length));
  for (let from = 0, to = 0; from < text.length; from = to) {
    // A surrogate pair stays in one part.
    to = from + JSON_PART + ((text.codePointAt(from + JSON_PART - 1) ?? 0) > 0xffff ? 1 : 0);
    out.write(JSON.stringify(text.slice(from, to)).slice(1, -1));
  }
  out.writeLine('"}');
}

export class Printer {
  readonly #output: Job["output"];
  readonly #delimiter: string | undefined;
  #printed = 0;

  constructor({ output, options }: Job) {
    this.#output = output;
    this.#delimiter = options.delimiter as string | undefined;
  }

  print(piece: Piece): void {
    if ("text" in piece) {
      if (this.#output === "number") out.write(this.#label(++this.#printed));
      if (this.#output === "json") printJson(piece);
      else out.writeLine(piece.text);
    } else {
      out.write("count" in piece ? this.#layOut(piece) : piece);
    }
  }

  #label(number: number): string {
    return `${String(number).padStart(NUMBER_WIDTH)}\t`;
  }

  #layOut(run: RawLines): Buffer {
    if (this.#output === "number") return this.#numbered(run);
    const { bytes } = run;
    if (this.#delimiter === "\n" || (this.#delimiter === undefined && !bytes.includes(0x0d))) return bytes;
    const start = prepare(run);
    let at = start;
    for (let line = 0; line < run.count; line++) at = copyLine(run, line, at);
    return workspace.subarray(start, at);
  }

  /** The label is counted up in place, as an odometer is, since making a string for each line would double the time. */
  #numbered(run: RawLines): Buffer {
    const start = prepare(run);
    const bytes = workspace;
    const labelEnd = start - 8;
    const label = this.#label(this.#printed);
    let labelStart = labelEnd - label.length;
    bytes.fill(SPACE, labelEnd - LONGEST_LABEL, labelEnd).write(label, labelStart, "latin1");
    let at = start;
    for (let line = 0; line < run.count; line++) {
      let digit = labelEnd - 2;
      for (; bytes[digit] === ZERO + 9; digit--) bytes[digit] = ZERO;
      bytes[digit] = Math.max(bytes[digit], ZERO) + 1;
      labelStart = Math.min(labelStart, digit);
      at = copyLine(run, line, copy(labelStart, labelEnd, at));
    }
    this.#printed += run.count;
    return bytes.subarray(start, at);
  }
}
