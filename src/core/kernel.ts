// This module loads the kernel, which is the WebAssembly SIMD code that finds line ends. Loading waits until enough
// input has been read to justify the time that compiling takes.
import { ROWS_ADDRESS } from "./rows.js";

/** The build replaces the name `KERNEL` with the compiled WebAssembly module, encoded as base64. */
declare const KERNEL: string;

/** A `Kernel` is the loaded WebAssembly module, with SIMD functions that index line ends and skip lines in bulk. */
export interface Kernel {
  /**
   * Callers copy their input to the start of the WebAssembly `memory`. No call relies on what an earlier call left
   * there.
   */
  readonly memory: Uint8Array;
  /**
   * `rows` is the part of the WebAssembly memory where `scan` and `bulkSkip` write their results. All readers share
   * that memory, so a result must be copied out before any other code runs.
   */
  readonly rows: Int32Array;
  scan(length: number, delimiter: number, crRule: number): number;
  bulkSkip(length: number, delimiter: number, crRule: number, wordsLength: number): number;
}

/** For fewer than `MIN_KERNEL_BYTES` bytes, scanning in JavaScript is quicker than copying to and from WebAssembly. */
const MIN_KERNEL_BYTES = 48;
/**
 * Compiling the WebAssembly takes about a millisecond, so it is put off until `bytesUntilKernel` bytes have been
 * scanned.
 */
let bytesUntilKernel = 2048;
let kernel: Kernel | undefined;

export const hasKernel = (): boolean => kernel !== undefined;

function load(): void {
  bytesUntilKernel = Infinity;
  try {
    const { Instance, Module } = Reflect.get(globalThis, "WebAssembly");
    const { scan, bulkSkip, memory } = new Instance(new Module(Buffer.from(KERNEL, "base64"))).exports;
    kernel = {
      scan,
      bulkSkip,
      memory: new Uint8Array(memory.buffer),
      rows: new Int32Array(memory.buffer, ROWS_ADDRESS),
    };
  } catch {
    // WebAssembly is unavailable, as under `--jitless` or an address space limit, so the JavaScript fallback is used.
  }
}

/** Returns the WebAssembly kernel, or `undefined` if it is unavailable or not worth using for `length` bytes. */
export function kernelFor(length: number): Kernel | undefined {
  if (length < MIN_KERNEL_BYTES) return undefined;
  if (kernel === undefined) bytesUntilKernel -= length;
  if (bytesUntilKernel < 0) load();
  return kernel;
}
