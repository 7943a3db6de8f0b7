// Counts a byte sixteen at a time with WebAssembly's vector instructions. Node has no native count, and a native
// search for each occurrence costs more than reading the file does.
import { view } from "./bytes.js";

export type ByteCounter = (bytes: Uint8Array, byte: number, from: number, to: number) => number;

const PAGE = 65_536;
const LANES = 16;

/** In a module, most things come after their length. */
const sized = (...bytes: number[]): number[] => [bytes.length, ...bytes];

// count(end, byte): how often `byte` occurs in memory[0, end), where `end` is a positive multiple of 16.
const COUNT = [
  [2, 1, 0x7f, 1, 0x7b], // after `end` (0) and `byte` (1) come an i32, `total` (2), and a v128, `wanted` (3)
  [0x20, 1, 0xfd, 0x0f, 0x21, 3], // wanted = i8x16.splat of byte
  [0x03, 0x40], // loop
  [0x20, 0, 0x41, LANES, 0x6b, 0x22, 0], // end -= 16
  [0xfd, 0x00, 4, 0], // v128.load at end
  [0x20, 3, 0xfd, 0x23], // i8x16.eq with wanted
  [0xfd, 0x64, 0x69], // i8x16.bitmask, i32.popcnt
  [0x20, 2, 0x6a, 0x21, 2], // total += that
  [0x20, 0, 0x0d, 0, 0x0b], // again while end is not 0
  [0x20, 2, 0x0b], // return total
].flat();

const MODULE = [
  [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0], // "\0asm", version 1
  [1, ...sized(1, 0x60, 2, 0x7f, 0x7f, 1, 0x7f)], // one type: (i32, i32) to i32
  [3, ...sized(1, 0)], // one function, of that type
  [5, ...sized(1, 0, 1)], // one memory, of one page
  [7, ...sized(2, 1, 0x66, 0, 0, 1, 0x6d, 2, 0)], // exports: the function as "f", the memory as "m"
  [10, ...sized(1, ...sized(...COUNT))], // the function's body
].flat();

interface Exports {
  f(end: number, byte: number): number;
  m: { buffer: ArrayBuffer };
}

function makeCounter(): ByteCounter {
  const { Instance, Module } = Reflect.get(globalThis, "WebAssembly");
  const { f: count, m: memory }: Exports = new Instance(new Module(Uint8Array.from(MODULE))).exports;
  const page = new Uint8Array(memory.buffer);
  return (bytes, byte, from, to) => {
    let total = 0;
    for (let at = from; at < to; at += PAGE) {
      const length = Math.min(PAGE, to - at);
      const padded = Math.ceil(length / LANES) * LANES;
      page.set(view(bytes, at, at + length));
      page.fill(~byte, length, padded);
      total += count(padded, byte);
    }
    return total;
  };
}

let counter: ByteCounter | null | undefined;

/** The counter, or `null` where WebAssembly cannot run, as under `--jitless` or a limit on address space. */
export function byteCounter(): ByteCounter | null {
  if (counter !== undefined) return counter;
  try {
    counter = makeCounter();
  } catch {
    counter = null;
  }
  return counter;
}
