// Node has no public way to compress or decompress synchronously in pieces. The private handle of a zlib stream can,
// and this is the only file that uses it.
import type { Zlib } from "node:zlib";
import { codedError } from "../system/errors.js";

interface Handle {
  onerror(message: string, errno: number, code: string): void;
  writeSync(flush: number, input: Buffer, from: number, length: number, output: Buffer, at: number, room: number): void;
  close(): void;
}

export interface Outcome {
  /** Bytes of input used, and bytes of output made. After an error Node tells neither, and both are 0. */
  readonly used: number;
  readonly made: number;
  readonly error?: Error;
}

export const NOTHING: Outcome = { used: 0, made: 0 };
export const failure = (code: string, message: string): Outcome => ({ ...NOTHING, error: codedError(code, message) });

export interface DecompressionEngine {
  /**
   * Decompresses some of `input` to `output[at, at + room)`. Using and making nothing means that it needs more input.
   */
  decompress(input: Buffer, atEof: boolean, output: Buffer, at: number, room: number): Outcome;
  close(): void;
}

export interface Engine {
  write(flush: number, input: Buffer, output: Buffer, at: number, room: number): Outcome;
  close(): void;
}

/** Takes over a new zlib stream. `undefined` on a runtime whose streams lack the handle. */
export function openEngine(stream: Zlib): Engine | undefined {
  const handle: Handle | undefined = Reflect.get(stream, "_handle");
  const state: Uint32Array | undefined = Reflect.get(stream, "_writeState");
  if (typeof handle?.writeSync !== "function" || state === undefined) return void stream.close();
  let error: Error | undefined;
  handle.onerror = (message, _errno, code) => {
    error = codedError(code, message);
  };
  return {
    write(flush, input, output, at, room) {
      handle.writeSync(flush, input, 0, input.length, output, at, room);
      const [roomLeft, inputLeft] = state;
      return error ? { used: 0, made: 0, error } : { used: input.length - inputLeft, made: room - roomLeft };
    },
    // Closing the stream would keep it in memory until the next tick, which a loop over many files never reaches.
    close: () => handle.close(),
  };
}
