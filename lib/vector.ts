import { membersOf } from "./byte-sets.js";
import { find, type Text, toBytes, VECTOR_KEY, view } from "./bytes.js";
import {
  allocated,
  checkChoice,
  checkFd,
  checkFlag,
  checkFunction,
  checkNumber,
  checkOptions,
  checkSize,
  checkVerdict,
  isText,
  outOfRange,
  wrongType,
} from "./checks.js";
import { inspect, type Readable, readable } from "./content.js";
import { writeAll } from "./fd.js";
import { piecesOf } from "./pieces.js";
import { byteOf, type Char } from "./text.js";

/** What a vector can take in: a byte (modulo 256), bytes, a string as UTF-8, or another vector. */
export type VectorData = number | Text | Vector;

export interface SplitOptions {
  /** Take the separator as one whole word, not as a set of characters or bytes. */
  whole?: boolean;
  /** Leave separators out (the default), give each alone, or give each run of them as one piece. */
  separators?: "drop" | "each" | "runs";
}

const EMPTY = /* @__PURE__ */ Buffer.alloc(0);

function bytesOf(data: VectorData, name = "data"): Buffer {
  if (isText(data)) return toBytes(data);
  if (data instanceof Vector) return data.view();
  if (Number.isInteger(data)) return Buffer.of(data);
  throw wrongType(name, "a whole number, a string, a Uint8Array or a Vector", data);
}

function contentOf(this: Vector): Readable {
  return readable(this.view());
}

// These two go by `content` alone, since test runners print copies that have the prototype but no #private fields.
function inspectVector(this: { content: Readable }, _depth: number, options: object): string {
  return `Vector ${inspect({ content: this.content }, options)}`;
}

/** Printers that skip `inspectVector`, such as `console.dir`, call no getter but this one. */
function tagOf(this: { content: Readable }): string {
  return inspect(this.content);
}

let hasSymbolKeys = false;

/** Done on first use: a computed key in the class would keep bundlers from dropping it when it is unused. */
function addSymbolKeys(): void {
  hasSymbolKeys = true;
  Reflect.defineProperty(Vector.prototype, Symbol.for("nodejs.util.inspect.custom"), { value: inspectVector });
  Reflect.defineProperty(Vector.prototype, Symbol.toStringTag, { get: tagOf });
  Reflect.defineProperty(Vector.prototype, VECTOR_KEY, { value: true });
}

/** A growable byte string. NUL is data. Methods that change it return it, so calls chain. */
export class Vector implements Iterable<number> {
  /** The content is `store[head, tail)`, with `0 <= head <= tail <= store.length`. */
  #store: Buffer = EMPTY;
  #head = 0;
  #tail = 0;

  constructor(data?: VectorData) {
    if (!hasSymbolKeys) addSymbolKeys();
    // A getter, since a view would show the whole store and a copy would go stale.
    Object.defineProperty(this, "content", { get: contentOf, enumerable: true });
    if (data !== undefined) this.append(data);
  }

  /** The number of bytes. */
  get length(): number {
    return this.#tail - this.#head;
  }

  /** Makes room to append `extra` bytes without another allocation. */
  reserve(extra: number): this {
    if (this.#tail + checkSize("extra", extra) > this.#store.length) this.#makeRoom(extra);
    return this;
  }

  #makeRoom(extra: number): void {
    const { length } = this;
    const needed = length + extra;
    const roomy = Math.max(2 * length, needed + (needed >>> 4) + 16);
    // Moving no more bytes than were dropped keeps a queue's cost linear.
    if (needed <= this.#store.length && length <= this.#head) this.#moveTo(this.#store);
    else this.#moveTo(allocated("extra", extra, () => Buffer.allocUnsafe(roomy)));
  }

  /** Puts the content at the front of `store`, which may be the present one. */
  #moveTo(store: Buffer): void {
    if (store === this.#store) store.copyWithin(0, this.#head, this.#tail);
    else if (this.#tail > this.#head) store.set(this.view());
    this.#store = store;
    this.#tail -= this.#head;
    this.#head = 0;
  }

  /** Adds `data` at the back. */
  append(data: VectorData): this {
    if (!Number.isInteger(data)) return this.insert(this.length, data);
    this.reserve(1).#store[this.#tail++] = data as number;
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
    if (bytes.buffer === this.#store.buffer) bytes = Buffer.from(bytes);
    this.reserve(bytes.length);
    const at = this.#head + index;
    if (at < this.#tail) this.#store.copyWithin(at + bytes.length, at, this.#tail);
    this.#store.set(bytes, at);
    this.#tail += bytes.length;
    return this;
  }

  /** The byte at `index`, counted from the back if negative. */
  at(index: number): number | undefined {
    const at = Math.trunc(checkNumber("index", index)) + (index <= -1 ? this.#tail : this.#head);
    return at >= this.#head && at < this.#tail ? this.#store[at] : undefined;
  }

  /** Overwrites the byte at `index`. */
  set(index: number, byte: Char): this {
    if (checkSize("index", index) >= this.length) throw outOfRange("index", `below the length, ${this.length}`, index);
    this.#store[this.#head + index] = byteOf(byte, "byte");
    return this;
  }

  /** Removes up to `n` bytes from the front, in constant time. */
  dropFront(n: number): this {
    this.#head += Math.min(checkSize("n", n), this.length);
    return this;
  }

  /** Removes up to `n` bytes from the back. */
  dropBack(n: number): this {
    this.#tail -= Math.min(checkSize("n", n), this.length);
    return this;
  }

  /** Removes every byte and keeps the room. */
  clear(): this {
    this.#head = this.#tail = 0;
    return this;
  }

  /** Replaces the content with a copy of `data`. */
  copyFrom(data: VectorData): this {
    const bytes = bytesOf(data);
    return this.clear().append(bytes);
  }

  /** A copy of a part, chosen as by `Array.prototype.slice`. */
  slice(start = 0, end: number = this.length): Vector {
    return new Vector(this.view().subarray(checkNumber("start", start), checkNumber("end", end)));
  }

  /** A copy. */
  clone(): Vector {
    return this.slice();
  }

  /** A new vector: this one, then each of `data`. */
  concat(...data: VectorData[]): Vector {
    return data.reduce<Vector>((joined, part) => joined.append(part), this.clone());
  }

  /** The bytes, not copied. The view is good until the vector next changes. */
  view(): Buffer {
    return view(this.#store, this.#head, this.#tail);
  }

  /** The bytes as UTF-8 text. */
  toString(): string {
    return this.#store.toString("utf8", this.#head, this.#tail);
  }

  [Symbol.iterator](): IterableIterator<number> {
    return this.view().values();
  }

  /** The first index of a byte or a substring at or after `from`, or -1. */
  indexOf(data: VectorData, from = 0): number {
    const needle = bytesOf(data);
    if (checkSize("from", from) > this.length) return -1;
    return find(this.view(), needle, from, this.length);
  }

  /** -1, 0 or 1, as this vector sorts before, with or after `data`. */
  compare(data: VectorData): number {
    return Buffer.compare(this.view(), bytesOf(data));
  }

  /** Whether `data` has the same bytes. */
  equals(data: VectorData): boolean {
    return this.compare(data) === 0;
  }

  /** A new vector of what `f` returns for each byte. */
  map(f: (byte: number, index: number) => Char): Vector {
    checkFunction("f", f);
    return new Vector(Uint8Array.from(this.view(), (byte, index) => byteOf(f(byte, index), "the result of f")));
  }

  /** Whether every byte passes `test`. */
  every(test: (byte: number, index: number) => boolean): boolean {
    checkFunction("test", test);
    return this.view().every((byte, index) => checkVerdict("the result of test", test(byte, index)));
  }

  /** Writes the bytes to `fd`, and returns their number. */
  print(fd = 1): number {
    return writeAll(checkFd(fd), this.view());
  }

  /** As `print`, with a newline after them. */
  printLine(fd = 1): number {
    return this.concat("\n").print(fd);
  }

  /** Removes everything through the first `separator` and returns what stood before it; `null` if there is none. */
  takeUntil(separator: VectorData): Vector | null {
    const word = bytesOf(separator, "separator");
    const at = this.indexOf(word);
    if (at < 0) return null;
    const taken = this.slice(0, at);
    this.dropFront(at + word.length);
    return taken;
  }

  /** The non-empty pieces between separators: the characters or bytes of `separator`, or with `whole` all of it. */
  split(separator: VectorData, options: SplitOptions = {}): IterableIterator<Vector> {
    const word = Buffer.from(bytesOf(separator, "separator"));
    if (word.length === 0) throw new RangeError("separator must hold at least one byte; got none");
    const { whole = false, separators = "drop" } = checkOptions(options, ["whole", "separators"]);
    checkChoice("separators", separators, ["drop", "each", "runs"]);
    const words = checkFlag("whole", whole) ? [word] : membersOf(typeof separator === "string" ? separator : word);
    return vectorsOf(piecesOf(Buffer.from(this.view()), words, separators));
  }
}

function* vectorsOf(pieces: Iterable<Buffer>): IterableIterator<Vector> {
  for (const piece of pieces) yield new Vector(piece);
}
