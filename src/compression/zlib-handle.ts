// Node has no public API to compress or decompress synchronously in chunks. The private `_handle` of a zlib stream can
// do that, and this is the only file that uses it.
import type { Zlib } from "node:zlib";
import { codedError } from "../system/errors.js";

interface ZlibHandle {
  onerror(message: string, errno: number, code: string): void;
  writeSync(
    flush: number,
    input: Buffer,
    from: number,
    length: number,
    output: Buffer,
    at: number,
    capacity: number,
  ): void;
  close(): void;
}

export interface ZlibResult {
  /**
   * `consumed` counts the input bytes that a zlib call consumed, and `produced` the output bytes that it produced. Node
   * reports neither for a call that fails, so both are then 0.
   */
  readonly consumed: number;
  readonly produced: number;
  readonly error?: Error;
}

export const NO_PROGRESS: ZlibResult = { consumed: 0, produced: 0 };
export const failure = (code: string, message: string): ZlibResult => ({
  ...NO_PROGRESS,
  error: codedError(code, message),
});

/** A DecompressionEngine decompresses one gzip or zstd input synchronously, a chunk at a time. */
export interface DecompressionEngine {
  /**
   * Decompresses some of `input` into `output[at, at + capacity)`. A result with no bytes consumed and none produced
   * means that more input is needed.
   */
  decompress(input: Buffer, atEof: boolean, output: Buffer, at: number, capacity: number): ZlibResult;
  close(): void;
}

/** A ZlibEngine is a synchronous wrapper around the native handle of a node:zlib stream. */
export interface ZlibEngine {
  write(flush: number, input: Buffer, output: Buffer, at: number, capacity: number): ZlibResult;
  close(): void;
}

/**
 * Wraps the native handle of a newly created zlib stream for synchronous use. On a runtime whose streams have no such
 * handle, it closes the stream and returns `undefined`.
 */
export function openZlibEngine(stream: Zlib): ZlibEngine | undefined {
  const handle: ZlibHandle | undefined = Reflect.get(stream, "_handle");
  const state: Uint32Array | undefined = Reflect.get(stream, "_writeState");
  if (typeof handle?.writeSync !== "function" || state === undefined) return void stream.close();
  let error: Error | undefined;
  handle.onerror = (message, _errno, code) => {
    error = codedError(code, message);
  };
  return {
    write(flush, input, output, at, capacity) {
      handle.writeSync(flush, input, 0, input.length, output, at, capacity);
      const [capacityLeft, inputLeft] = state;
      return error
        ? { consumed: 0, produced: 0, error }
        : { consumed: input.length - inputLeft, produced: capacity - capacityLeft };
    },
    // The native handle is closed directly. Closing the zlib stream would keep it in memory until the next tick, which
    // a synchronous loop over many files never reaches.
    close: () => handle.close(),
  };
}
