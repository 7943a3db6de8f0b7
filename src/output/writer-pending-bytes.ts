import { findLast, view } from "../../lib/bytes.js";

/** An output buffer counts as full, and is written out, once it holds this many bytes. */
export const FLUSH_THRESHOLD = 65_536;
/**
 * Strings are concatenated up to this length before they are encoded as UTF-8, because each encoding call has a fixed
 * cost. Longer concatenations no longer fit in the CPU cache.
 */
const JOIN_LIMIT = 8192;
/** A buffer that has grown beyond this capacity for one long line is released once that line is written. */
const MAX_KEPT_CAPACITY = 16 * FLUSH_THRESHOLD;

const isHighSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
const isLowSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;

/**
 * Returns how many of `bytes` to write now, so that lines stay whole: everything up to the last newline. If the
 * unfinished line after that newline would fill a buffer by itself, all the bytes are written.
 */
export function writableLength(bytes: Uint8Array): number {
  const end = findLast(bytes, 0x0a, Math.max(0, bytes.length - FLUSH_THRESHOLD), bytes.length) + 1;
  return end > 0 || bytes.length < FLUSH_THRESHOLD ? end : bytes.length;
}

/** WriterPendingBytes stores the text and bytes that a writer has accepted but not yet written. It does no I/O. */
export class WriterPendingBytes {
  /** The pending output is the encoded bytes in `#bytes[0, #length)`, followed by `#text`, which is not yet encoded. */
  #bytes: Buffer = Buffer.alloc(0);
  #length = 0;
  #text = "";

  get isEmpty(): boolean {
    return this.#length === 0 && this.#text === "";
  }

  get isFull(): boolean {
    return this.#length >= FLUSH_THRESHOLD;
  }

  /** Whether the pending output ends with an unfinished line, that is, one whose newline has not been added yet. */
  get endsInMidLine(): boolean {
    if (this.#text !== "") return !this.#text.endsWith("\n");
    return this.#length > 0 && this.#bytes[this.#length - 1] !== 0x0a;
  }

  addText(text: string): void {
    if (text.length <= JOIN_LIMIT) this.#text += text;
    else this.#addLongText(text);
    if (this.#text.length >= JOIN_LIMIT) this.#encode(true);
  }

  addBytes(bytes: Uint8Array): void {
    this.#encode(false);
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /**
   * Returns the pending output as bytes, without copying or removing it. With `keepsSurrogate`, a trailing high
   * surrogate is held back until the rest of its pair arrives.
   */
  peek(keepsSurrogate: boolean): Buffer {
    this.#encode(keepsSurrogate);
    return view(this.#bytes, 0, this.#length);
  }

  /** Removes the first `count` bytes of the pending output, as returned by `peek`. */
  drop(count: number): void {
    if (this.#bytes.length > MAX_KEPT_CAPACITY) this.#bytes = Buffer.from(view(this.#bytes, count, this.#length));
    else if (count < this.#length) this.#bytes.copyWithin(0, count, this.#length);
    this.#length -= count;
  }

  clear(): void {
    this.#text = "";
    this.drop(this.#length);
  }

  /**
   * Adds a long string without concatenating it to the pending text, because the result could exceed the maximum string
   * length. A surrogate pair that spans the two strings is kept together.
   */
  #addLongText(text: string): void {
    const seam = isLowSurrogate(text.charCodeAt(0)) ? 1 : 0;
    this.#text += text.slice(0, seam);
    this.#encode(false);
    this.#text = text.slice(seam);
  }

  /**
   * Encodes the pending text as UTF-8 into the byte buffer. With `keepsSurrogate`, a trailing high surrogate stays
   * pending, because encoding it without the rest of its pair would corrupt the character.
   */
  #encode(keepsSurrogate: boolean): void {
    let text = this.#text;
    if (text === "") return;
    this.#text = "";
    if (keepsSurrogate && isHighSurrogate(text.charCodeAt(text.length - 1)))
      [text, this.#text] = [text.slice(0, -1), text.slice(-1)];
    // A UTF-16 code unit takes at most three bytes in UTF-8. Measuring the exact size pays off only for a long string.
    this.#reserve(text.length < FLUSH_THRESHOLD ? 3 * text.length : Buffer.byteLength(text));
    this.#length += this.#bytes.write(text, this.#length);
  }

  /**
   * Grows the byte buffer, if necessary, to fit `count` more bytes. The buffer starts small, because a script may write
   * thousands of small files.
   */
  #reserve(count: number): void {
    const needed = this.#length + count;
    if (needed <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(needed + Math.min(needed, FLUSH_THRESHOLD));
    this.#bytes.copy(larger, 0, 0, this.#length);
    this.#bytes = larger;
  }
}
