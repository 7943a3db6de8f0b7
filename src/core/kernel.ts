// Loads the WebAssembly kernel, kernel.as.ts, once there is enough work to pay for that.
import { ROWS } from "./rows.js";

/** The kernel, compiled, in base64. The build puts it in place of this name. */
declare const KERNEL: string;

export interface Kernel {
  /** The bytes to work on are copied to its start, and no call relies on what an earlier one left there. */
  readonly memory: Uint8Array;
  /** Where `scan` and `pass` write. All readers share it, so a result is copied out before anything else runs. */
  readonly rows: Int32Array;
  scan(length: number, delimiter: number, crRule: number): number;
  pass(length: number, delimiter: number, crRule: number, wordsLength: number): number;
}

/** Copying in and out of the kernel costs as much as plain JavaScript takes for this many bytes. */
const FEW_BYTES = 48;
/** Compiling the kernel takes about a millisecond, so a script that reads less than this never does. */
let bytesUntilKernel = 2048;
let kernel: Kernel | undefined;

export const hasKernel = (): boolean => kernel !== undefined;

function load(): void {
  bytesUntilKernel = Infinity;
  try {
    const { Instance, Module } = Reflect.get(globalThis, "WebAssembly");
    const { scan, pass, memory } = new Instance(new Module(Buffer.from(KERNEL, "base64"))).exports;
    kernel = { scan, pass, memory: new Uint8Array(memory.buffer), rows: new Int32Array(memory.buffer, ROWS) };
  } catch {
    // No WebAssembly, as under `--jitless` or a limit on address space.
  }
}

/** The kernel, if it can run and is worth it for `length` bytes. */
export function kernelFor(length: number): Kernel | undefined {
  if (length < FEW_BYTES) return undefined;
  if (kernel === undefined) bytesUntilKernel -= length;
  if (bytesUntilKernel < 0) load();
  return kernel;
}
