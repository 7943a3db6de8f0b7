import { freeNow, view } from "../../lib/bytes.js";

/** After a line of this many bytes, the memory that it took is freed at once. */
export const HUGE_LINE_BYTES = 4 * 2 ** 20;
const EMPTY = /* @__PURE__ */ Buffer.alloc(0);

/**
 * An input's first read goes here, so that a thousand small files do not each hold BUFFER_SIZE bytes. Before `fill`
 * returns, the stash has either copied the bytes or taken the buffer for its own.
 */
let spare: Buffer = EMPTY;

function dropSpare(): void {
  spare = EMPTY;
}

/** A little more than a read, so that the next one fits behind an unfinished line. */
const roomFor = (size: number): number => size + (size >>> 4) + 16;

/**
 * A queue of bytes: those of one input that have been read and not yet consumed. The store is its own, and the bytes
 * move only when it is added to or trimmed. So nobody may keep a view or an index of the store across those calls.
 */
export class Stash {
  /** The bytes are `store[head, tail)`. */
  store: Buffer = EMPTY;
  head = 0;
  tail = 0;
  /** The position in the input of the byte at `head`. */
  offset = 0;
  #eof: "none" | "temporary" | "final" = "none";

  /** The position in the input of the next byte to be added. */
  get position(): number {
    return this.offset + this.tail - this.head;
  }

  get atEof(): boolean {
    return this.#eof !== "none";
  }

  /** Lets `read` put up to `size` bytes at `buffer[at]`, and returns how many it did. */
  fill(size: number, read: (buffer: Buffer, at: number) => number): number {
    if (this.position < size) return this.#fillFromSpare(size, read);
    this.#reserve(size);
    return this.#added(read(this.store, this.tail));
  }

  append(bytes: Uint8Array): number {
    this.#reserve(bytes.length);
    this.store.set(bytes, this.tail);
    return this.#added(bytes.length);
  }

  /** No byte follows those held. If that is only for now, the call after the last line reads again: files grow. */
  setEof(kind: "temporary" | "final"): void {
    this.#eof = kind;
  }

  /** Once all that it holds is consumed, up to `cursor`, the next call may read again, unless the end is final. */
  clearTemporaryEof(cursor: number): void {
    if (this.#eof === "temporary" && cursor === this.position) this.#eof = "none";
  }

  /** The bytes between two positions of the input, which it must hold. They are not copied. */
  slice(from: number, to = this.position): Buffer {
    const origin = this.head - this.offset;
    return view(this.store, origin + from, origin + to);
  }

  /** The byte at a position of the input, which it must hold. */
  at(position: number): number {
    return this.store[this.head - this.offset + position];
  }

  /** A negative count takes back bytes that have been consumed since the last move. */
  consume(count: number): void {
    this.head += count;
    this.offset += count;
  }

  /** Gives back the spare room. */
  trim(): void {
    this.#moveTo(this.head === this.tail ? EMPTY : Buffer.allocUnsafe(this.tail - this.head));
  }

  /** Forgets what is held, to go on from another position. */
  jumpTo(offset: number): void {
    this.head = this.tail = 0;
    this.offset = offset;
    this.#eof = "none";
  }

  #added(count: number): number {
    this.tail += count;
    if (count > 0) this.#eof = "none";
    return count;
  }

  #fillFromSpare(size: number, read: (buffer: Buffer, at: number) => number): number {
    if (spare.length < size) {
      spare = Buffer.allocUnsafeSlow(roomFor(size));
      if (size > 2 ** 20) queueMicrotask(dropSpare);
    }
    const buffer = spare;
    const count = read(buffer, 0);
    if (this.head === this.tail && 2 * count > buffer.length) {
      // It is well filled, so keeping it beats copying it.
      dropSpare();
      this.#moveTo(buffer);
      return this.#added(count);
    }
    return count === 0 ? 0 : this.append(view(buffer, 0, count));
  }

  /** Makes room for `extra` bytes at `tail`. */
  #reserve(extra: number): void {
    const { store } = this;
    const length = this.tail - this.head;
    // A huge line that was dropped has left its room behind.
    const isOversized = this.head >= HUGE_LINE_BYTES && store.length > 8 * (length + extra);
    if (this.tail + extra <= store.length && !isOversized) return;
    // Moving no more bytes than were consumed, and else doubling, keeps the cost linear.
    const fits = length + extra <= store.length && length <= this.head && !isOversized;
    this.#moveTo(fits ? store : Buffer.allocUnsafe(Math.max(2 * length, roomFor(length + extra))));
    if (!fits && length >= HUGE_LINE_BYTES) freeNow(store.buffer);
  }

  /** The one place where bytes move. Those that have been consumed are left behind. */
  #moveTo(store: Buffer): void {
    if (store === this.store) store.copyWithin(0, this.head, this.tail);
    else if (this.head < this.tail) store.set(view(this.store, this.head, this.tail));
    this.store = store;
    this.tail -= this.head;
    this.head = 0;
  }
}
