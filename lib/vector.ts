import { checkSize, find, type Text, toBytes, view } from "./bytes.js";
import { writeAll } from "./fd.js";

/** What a vector can take in: a byte (modulo 256), bytes, a string as UTF-8, or another vector. */
export type VectorData = number | Text | Vector;

export interface SplitOptions {
  /** Take the separator as one whole word, not as a set of bytes. */
  whole?: boolean;
  /** Leave separators out (the default), give each alone, or give each run of them as one piece. */
  separators?: "drop" | "each" | "runs";
}

const EMPTY = Buffer.alloc(0);

function bytesOf(data: VectorData): Buffer {
  if (typeof data === "number") return Buffer.of(data);
  return data instanceof Vector ? data.view() : toBytes(data);
}

/** A growable byte string. NUL is data. Methods that change it return it, so calls chain. */
export class Vector implements Iterable<number> {
  /** @internal The content is `store[head, tail)`, with `0 <= head <= tail <= store.length`. */
  store: Buffer = EMPTY;
  /** @internal */
  head = 0;
  /** @internal */
  tail = 0;

  constructor(data?: VectorData) {
    if (data !== undefined) this.append(data);
  }

  /** The number of bytes. */
  get length(): number {
    return this.tail - this.head;
  }

  /** Makes room to append `extra` bytes without another allocation. */
  reserve(extra: number): this {
    if (this.tail + checkSize("extra", extra, Number.MAX_SAFE_INTEGER) <= this.store.length) return this;
    const { length } = this;
    const needed = length + extra;
    // Moving no more bytes than were dropped keeps a queue's cost linear.
    if (needed <= this.store.length && length <= this.head) this.#moveTo(this.store);
    else this.#moveTo(Buffer.allocUnsafe(Math.max(2 * length, needed + (needed >>> 4) + 16)));
    return this;
  }

  /** Puts the content at the front of `store`, which may be the present one. */
  #moveTo(store: Buffer): void {
    if (store === this.store) store.copyWithin(0, this.head, this.tail);
    else if (this.tail > this.head) store.set(this.view());
    this.store = store;
    this.tail -= this.head;
    this.head = 0;
  }

  /** Adds `data` at the back. */
  append(data: VectorData): this {
    if (typeof data !== "number") return this.insert(this.length, data);
    this.reserve(1).store[this.tail++] = data;
    return this;
  }

  /** Adds `data` at the front. */
  prepend(data: VectorData): this {
    return this.insert(0, data);
  }

  /** Adds `data` before the byte at `index`. */
  insert(index: number, data: VectorData): this {
    checkSize("index", index, this.length);
    let bytes = bytesOf(data);
    // A view of this very vector would shift under the copy.
    if (bytes.buffer === this.store.buffer) bytes = Buffer.from(bytes);
    this.reserve(bytes.length);
    const at = this.head + index;
    if (at < this.tail) this.store.copyWithin(at + bytes.length, at, this.tail);
    this.store.set(bytes, at);
    this.tail += bytes.length;
    return this;
  }

  /** The byte at `index`, counted from the back if negative. */
  at(index: number): number | undefined {
    const at = Math.trunc(index) + (index <= -1 ? this.tail : this.head);
    return at >= this.head && at < this.tail ? this.store[at] : undefined;
  }

  /** Overwrites the byte at `index`. */
  set(index: number, byte: number): this {
    this.store[this.head + checkSize("index", index, this.length - 1)] = byte;
    return this;
  }

  /** Removes up to `count` bytes from the front, in constant time. */
  dropFront(count: number): this {
    this.head += Math.min(checkSize("count", count), this.length);
    return this;
  }

  /** Removes up to `count` bytes from the back. */
  dropBack(count: number): this {
    this.tail -= Math.min(checkSize("count", count), this.length);
    return this;
  }

  /** Removes every byte and keeps the room. */
  clear(): this {
    this.head = this.tail = 0;
    return this;
  }

  /** Replaces the content with a copy of `data`. */
  copyFrom(data: VectorData): this {
    const bytes = bytesOf(data);
    return this.clear().append(bytes);
  }

  /** A copy of a part, chosen as by `Array.prototype.slice`. */
  slice(start?: number, end?: number): Vector {
    return new Vector(this.view().subarray(start, end));
  }

  /** A copy. */
  clone(): Vector {
    return this.slice();
  }

  /** A new vector: this one, then each of `parts`. */
  concat(...parts: VectorData[]): Vector {
    return parts.reduce<Vector>((joined, part) => joined.append(part), this.clone());
  }

  /** The bytes, not copied. The view is good until the vector next changes. */
  view(): Buffer {
    return view(this.store, this.head, this.tail);
  }

  /** The bytes as UTF-8 text. */
  toString(): string {
    return this.store.toString("utf8", this.head, this.tail);
  }

  [Symbol.iterator](): IterableIterator<number> {
    return this.view().values();
  }

  /** The first index of a byte or a substring at or after `from`, or -1. */
  indexOf(needle: VectorData, from = 0): number {
    if (checkSize("from", from) > this.length) return -1;
    return find(this.view(), bytesOf(needle), from, this.length);
  }

  /** -1, 0 or 1, as this vector sorts before, with or after `other`. */
  compare(other: VectorData): number {
    return Buffer.compare(this.view(), bytesOf(other));
  }

  /** Whether `other` has the same bytes. */
  equals(other: VectorData): boolean {
    return this.compare(other) === 0;
  }

  /** A new vector of what `change` returns for each byte. */
  map(change: (byte: number, index: number) => number): Vector {
    return new Vector(Uint8Array.from(this.view(), change));
  }

  /** Whether every byte passes `test`. */
  every(test: (byte: number, index: number) => boolean): boolean {
    return this.view().every((byte, index) => test(byte, index));
  }

  /** Writes the bytes to `fd`, and returns their number. */
  print(fd = 1): number {
    return writeAll(fd, this.view());
  }

  /** As `print`, with a newline after them. */
  printLine(fd = 1): number {
    return this.concat("\n").print(fd);
  }

  /** Removes everything through the first `separator` and returns what stood before it; `null` if there is none. */
  takeUntil(separator: VectorData): Vector | null {
    const word = bytesOf(separator);
    const at = this.indexOf(word);
    if (at < 0) return null;
    const taken = this.slice(0, at);
    this.dropFront(at + word.length);
    return taken;
  }

  /** The pieces between separators, none of them empty. Each byte of `separator` separates, unless `whole` is set. */
  split(separator: VectorData, { whole = false, separators = "drop" }: SplitOptions = {}): IterableIterator<Vector> {
    if (!["drop", "each", "runs"].includes(separators)) {
      throw new RangeError(`separators must be "drop", "each" or "runs"; got ${String(separators)}`);
    }
    const word = Buffer.from(bytesOf(separator));
    if (word.length === 0) throw new RangeError("separator must hold at least one byte; got none");
    return pieces(Buffer.from(this.view()), word, whole, separators);
  }
}

function* pieces(bytes: Buffer, word: Buffer, whole: boolean, separators: string): IterableIterator<Vector> {
  const step = whole ? word.length : 1;
  const nextSeparator = (from: number): number => {
    if (whole) return find(bytes, word, from, bytes.length);
    for (let at = from; at < bytes.length; at++) if (word.includes(bytes[at])) return at;
    return -1;
  };
  for (let from = 0; from < bytes.length; ) {
    const at = nextSeparator(from);
    let to = at < 0 ? bytes.length : at;
    if (at === from) {
      do to += step;
      while (separators === "runs" && nextSeparator(to) === to);
    }
    if (at !== from || separators !== "drop") yield new Vector(view(bytes, from, to));
    from = to;
  }
}
