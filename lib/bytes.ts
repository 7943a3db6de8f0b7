// Bounded views and searches: what the rest of the layer, and the reader, stand on.
import { builtin } from "./builtin.js";

/** A string, or bytes. */
export type Text = string | Uint8Array;

// Buffer's own subclass constructor makes a view in half the time of `subarray` or `Buffer.from`.
const BufferView: new (memory: ArrayBufferLike, offset: number, length: number) => Buffer = Reflect.get(
  Buffer,
  Symbol.species,
);

// Node 20 looks a Buffer's methods up anew on each call, which costs more than a short search does.
type Search = (this: Uint8Array, needle: number | Uint8Array, from?: number) => number;
const { indexOf, lastIndexOf }: Record<"indexOf" | "lastIndexOf", Search> = Buffer.prototype;

/** The native searches take no end. Letting one run this far past it is cheaper than making a view. */
const CHEAP_OVERRUN = 1024;

/** They also count in 32 bits, so further into an array than this they need a view. */
const LARGEST_INDEX = 2 ** 31 - 1;

/** Unlike `instanceof`, this also knows arrays from another realm, as test runners make them. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

/** Every Vector has this key, so that the reader can tell one without loading libft. */
export const VECTOR_KEY: symbol = /* @__PURE__ */ Symbol.for("get-next-line.Vector");

export const isVector = <Vector>(value: unknown): value is Vector => VECTOR_KEY in Object(value);

/** `length` bytes of `memory`, not copied. */
export function viewMemory(memory: ArrayBufferLike, offset: number, length: number): Buffer {
  return new BufferView(memory, offset, length);
}

/** `bytes[from, to)` as a Buffer, not copied. */
export function view(bytes: Uint8Array, from = 0, to = bytes.length): Buffer {
  return viewMemory(bytes.buffer, bytes.byteOffset + from, to - from);
}

/** Frees `memory` now, by sending it to a closed port. A loop that makes little garbage would keep it for long. */
export function freeNow(memory: ArrayBufferLike): void {
  try {
    const { port1 } = new (builtin("node:worker_threads").MessageChannel)();
    port1.close();
    port1.postMessage(null, [memory as ArrayBuffer]);
  } catch {
    // The collector frees it in the end.
  }
}

/** A string as UTF-8; bytes as they are. */
export function toBytes(text: Text): Buffer {
  return typeof text === "string" ? Buffer.from(text) : view(text);
}

/** The first index of `needle` within `bytes[from, to)`, or -1. */
export function find(bytes: Uint8Array, needle: number | Uint8Array, from: number, to: number): number {
  if (bytes.length - to <= CHEAP_OVERRUN && bytes.length <= LARGEST_INDEX) {
    const at = indexOf.call(bytes, needle, from);
    return at + (typeof needle === "number" ? 1 : needle.length) <= to ? at : -1;
  }
  const at = indexOf.call(view(bytes, from, to), needle, 0);
  return at < 0 ? -1 : from + at;
}

/** The last index of `needle` within `bytes[from, to)`, or -1. */
export function findLast(bytes: Uint8Array, needle: number | Uint8Array, from: number, to: number): number {
  // Here the overrun is at most a fixed multiple of the search itself.
  if (typeof needle === "number" && from < 16 * (to - from) && to <= LARGEST_INDEX) {
    const at = lastIndexOf.call(bytes, needle, to - 1);
    return at < from ? -1 : at;
  }
  const at = lastIndexOf.call(view(bytes, from, to), needle);
  return at < 0 ? -1 : from + at;
}
