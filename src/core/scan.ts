// Finds line ends: by the vector kernel where it can run and is worth it, else by plain JavaScript.
import { view } from "../../lib/bytes.js";
import { BYTES, CR_ENDS, CR_IS_DATA, LENT_STORE, MOST_ROWS, ROW, SPECIAL, TERMINATOR, UNITS } from "./rows.js";
import { searchWord } from "./scan-word.js";

/** kernel.as.ts, compiled, in base64. The build puts it in place of this name. */
declare const KERNEL: string;

/** What ends a line, as stored. */
export interface Ending {
  /** The delimiter, or an LF. */
  readonly word: Buffer;
  /** Bytes per code unit. */
  readonly unit: number;
  readonly crRule: number;
}

/** Copying in and out of the kernel costs as much as a plain scan of this many bytes. */
const FEW_BYTES = 48;
/** Compiling it costs as much as a first plain scan of this many, so a script that reads less never does. */
let bytesUntilKernel = 2048;
let kernel: { scan(...args: number[]): number; memory: Uint8Array; store: Buffer } | undefined;
let isLent = false;

/** The latest scan's rows, counted from its first byte: row 0 is free, one follows for each line, then one for where it stopped. */
export let scanned: Int32Array = new Int32Array(0);

function loadKernel(): void {
  bytesUntilKernel = Infinity;
  try {
    const { Instance, Module } = Reflect.get(globalThis, "WebAssembly");
    const { scan, memory, ROWS } = new Instance(new Module(Buffer.from(KERNEL, "base64"))).exports;
    scanned = new Int32Array(memory.buffer, ROWS.value);
    kernel = { scan, memory: new Uint8Array(memory.buffer), store: Buffer.from(memory.buffer, 0, LENT_STORE) };
  } catch {
    // No WebAssembly, as under `--jitless` or a limit on address space.
  }
}

/** Takes a stash's `old` store back if it was the kernel's, and lends that if it is free and `size` bytes fit. */
export function exchangeStore(old: Buffer, size: number): Buffer | undefined {
  if (old === kernel?.store) isLent = false;
  if (kernel === undefined || isLent || size > LENT_STORE) return undefined;
  isLent = true;
  return kernel.store;
}

function put(row: number, bytes: number, units: number, special: number, terminator: number): void {
  scanned[row * ROW + BYTES] = bytes;
  scanned[row * ROW + UNITS] = units;
  scanned[row * ROW + SPECIAL] = special;
  scanned[row * ROW + TERMINATOR] = terminator;
}

const codeAt = (bytes: Buffer, at: number, unit: number): number => bytes[at] | (unit === 2 ? bytes[at + 1] << 8 : 0);
/** A CR is stored as its LF is, in either byte order. */
const crOf = ({ word, crRule }: Ending): number => (crRule === CR_IS_DATA ? -1 : word[0] === 0 ? 0x0d00 : 0x0d);

function scanPlain(bytes: Buffer, from: number, to: number, ending: Ending): number {
  const { word, unit, crRule } = ending;
  const delimiter = codeAt(word, 0, unit);
  const cr = crOf(ending);
  let lines = 0;
  let units = 0;
  let special = 0;
  let at = from;
  for (let code = -2; at < to && lines < MOST_ROWS; ) {
    const isAfterCr = code === cr;
    code = codeAt(bytes, at, unit);
    at += unit;
    units += unit === 2 || code < 0x80 ? 1 : code < 0xc0 ? 0 : code < 0xf0 ? 1 : 2;
    if (unit === 2 || code > 0x7f || (code === 0 && delimiter !== 0)) special++;
    const isLoneCr = code === cr && crRule === CR_ENDS && (at === to || codeAt(bytes, at, unit) !== delimiter);
    if (code === delimiter || isLoneCr) put(++lines, at - from, units, special, isAfterCr && !isLoneCr ? 2 : 1);
  }
  put(lines + 1, at - from, units, special, 0);
  return lines;
}

/** Fills `scanned` for `bytes[from, to)`, and returns the number of lines. It stops before what may be half a terminator. */
export function scan(bytes: Buffer, from: number, to: number, isEnd: boolean, ending: Ending): number {
  const { word, unit } = ending;
  if (scanned.length === 0) scanned = new Int32Array((MOST_ROWS + 2) * ROW);
  if (word.length > unit) return searchWord(bytes, from, to, ending, put);
  let end = to - ((to - from) & (unit - 1));
  if (!isEnd && end > from && codeAt(bytes, end - unit, unit) === crOf(ending)) end -= unit;
  if (unit === 1 && end - from >= FEW_BYTES) {
    bytesUntilKernel -= end - from;
    if (bytesUntilKernel < 0) loadKernel();
    if (kernel !== undefined) {
      if (bytes !== kernel.store) kernel.memory.set(view(bytes, from, end), LENT_STORE);
      return kernel.scan(bytes === kernel.store ? from : LENT_STORE, end - from, word[0], ending.crRule);
    }
  }
  return scanPlain(bytes, from, end, ending);
}
