// The text and bytes that a writer has taken and not yet written. No I/O.
import { findLast, view } from "../../lib/bytes.js";

export const FULL = 65_536;
/** Each encoding call has a fixed cost, so strings are joined first. Longer joins fall out of the cache. */
const JOINED = 8192;
/** Room beyond this was made for one long line, and is given back after it. */
const LARGEST_KEPT = 16 * FULL;

const isFirstHalf = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
const isSecondHalf = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;

/** How many of `bytes` to write: up to the last line end, or all if the line after it would fill a buffer by itself. */
export function wholeLinesIn(bytes: Uint8Array): number {
  const end = findLast(bytes, 0x0a, Math.max(0, bytes.length - FULL), bytes.length) + 1;
  return end > 0 || bytes.length < FULL ? end : bytes.length;
}

export class PendingOutput {
  /** It holds `bytes[0, length)`, then `text`. */
  #bytes: Buffer = Buffer.alloc(0);
  #length = 0;
  #text = "";

  get isEmpty(): boolean {
    return this.#length === 0 && this.#text === "";
  }

  get isFull(): boolean {
    return this.#length >= FULL;
  }

  /** Whether it holds the start of a line whose end is still to come. */
  get endsInMidLine(): boolean {
    if (this.#text !== "") return !this.#text.endsWith("\n");
    return this.#length > 0 && this.#bytes[this.#length - 1] !== 0x0a;
  }

  addText(text: string): void {
    if (text.length <= JOINED) this.#text += text;
    else this.#addLongText(text);
    if (this.#text.length >= JOINED) this.#encode(true);
  }

  addBytes(bytes: Uint8Array): void {
    this.#encode(false);
    this.#makeRoom(bytes.length);
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** What it holds, not copied. With `keepsHalf`, the first half of a surrogate pair at the very end is left out. */
  peek(keepsHalf: boolean): Buffer {
    this.#encode(keepsHalf);
    return view(this.#bytes, 0, this.#length);
  }

  /** Forgets the first `count` of the bytes that `peek` gave. */
  drop(count: number): void {
    if (this.#bytes.length > LARGEST_KEPT) this.#bytes = Buffer.from(view(this.#bytes, count, this.#length));
    else if (count < this.#length) this.#bytes.copyWithin(0, count, this.#length);
    this.#length -= count;
  }

  clear(): void {
    this.#text = "";
    this.drop(this.#length);
  }

  /** A long text is not joined to the last, as the two could pass the length of the longest string. */
  #addLongText(text: string): void {
    const seam = isSecondHalf(text.charCodeAt(0)) ? 1 : 0;
    this.#text += text.slice(0, seam);
    this.#encode(false);
    this.#text = text.slice(seam);
  }

  /** Encoding half of a surrogate pair alone would spoil it, so with `keepsHalf` it waits for the other half. */
  #encode(keepsHalf: boolean): void {
    let text = this.#text;
    if (text === "") return;
    this.#text = "";
    if (keepsHalf && isFirstHalf(text.charCodeAt(text.length - 1)))
      [text, this.#text] = [text.slice(0, -1), text.slice(-1)];
    // A code unit takes three bytes at most. Only a long text is worth measuring.
    this.#makeRoom(text.length < FULL ? 3 * text.length : Buffer.byteLength(text));
    this.#length += this.#bytes.write(text, this.#length);
  }

  /** The room starts small, since a script may write thousands of small files. */
  #makeRoom(count: number): void {
    const needed = this.#length + count;
    if (needed <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(needed + Math.min(needed, FULL));
    this.#bytes.copy(larger, 0, 0, this.#length);
    this.#bytes = larger;
  }
}
