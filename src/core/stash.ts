import { freeNow, view } from "../../lib/bytes.js";

/** After a line of at least `HUGE_LINE_BYTES` bytes is consumed, its memory is freed at once. */
export const HUGE_LINE_BYTES = 4 * 2 ** 20;
const EMPTY = /* @__PURE__ */ Buffer.alloc(0);

/**
 * `spare` is a shared buffer that receives each input's first read, so that a thousand small files do not each hold
 * BUFFER_SIZE bytes. Before `fill` returns, the stash has either copied the bytes out or taken over the buffer.
 */
let spare: Buffer = EMPTY;

function dropSpare(): void {
  spare = EMPTY;
}

/** Returns a buffer capacity a little larger than one read, so that the next read fits after an unfinished line. */
const capacityFor = (size: number): number => size + (size >>> 4) + 16;

/**
 * A `Stash` is a growable buffer for the bytes of one input that have been read but not yet consumed. The stash owns
 * its memory, and moves the bytes only when it is added to or trimmed. Callers must not keep a view of `store`, or an
 * index into it, across those calls.
 */
export class Stash {
  /** `store` is the stash's backing buffer. The unconsumed bytes run from index `head` up to index `tail`. */
  store: Buffer = EMPTY;
  head = 0;
  tail = 0;
  /**
   * A stash's `offset` is the position in the input of the first byte that it still holds. The splitter's cursor may be
   * further on.
   */
  offset = 0;
  #eof: "none" | "temporary" | "final" = "none";

  /** `position` is the position in the input of the next byte that will be added to the stash. */
  get position(): number {
    return this.offset + this.tail - this.head;
  }

  get atEof(): boolean {
    return this.#eof !== "none";
  }

  /**
   * Fills the stash by calling `read`, which writes up to `size` bytes at `buffer[at]`. Returns the number of bytes
   * read.
   */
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

  /**
   * Records that the input is at EOF. After a temporary EOF, the call that follows the last line reads again, because a
   * file can grow.
   */
  setEof(kind: "temporary" | "final"): void {
    this.#eof = kind;
  }

  /**
   * Clears a temporary EOF once `cursor` shows that all buffered bytes are consumed, so that the next call reads again.
   */
  clearTemporaryEof(cursor: number): void {
    if (this.#eof === "temporary" && cursor === this.position) this.#eof = "none";
  }

  /** Returns a view, not a copy, of the bytes between two positions of the input. The bytes must be in the stash. */
  slice(from: number, to = this.position): Buffer {
    const origin = this.head - this.offset;
    return view(this.store, origin + from, origin + to);
  }

  /** Returns the byte at a position of the input. The byte must be in the stash. */
  at(position: number): number {
    return this.store[this.head - this.offset + position];
  }

  /**
   * Consumes `count` bytes from the front of the stash. A negative count restores consumed bytes, which works only if
   * the stash has not moved its bytes since they were consumed.
   */
  consume(count: number): void {
    this.head += count;
    this.offset += count;
  }

  /** Releases the stash's unused capacity. */
  trim(): void {
    this.#moveTo(this.head === this.tail ? EMPTY : Buffer.allocUnsafe(this.tail - this.head));
  }

  /** Discards the buffered bytes, so that reading can continue from another position in the input. */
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
      spare = Buffer.allocUnsafeSlow(capacityFor(size));
      if (size > 2 ** 20) queueMicrotask(dropSpare);
    }
    const buffer = spare;
    const count = read(buffer, 0);
    if (this.head === this.tail && 2 * count > buffer.length) {
      // The read filled more than half of the shared buffer, so taking that buffer over is cheaper than copying it.
      dropSpare();
      this.#moveTo(buffer);
      return this.#added(count);
    }
    return count === 0 ? 0 : this.append(view(buffer, 0, count));
  }

  /** Ensures that the stash has the capacity to append `extra` bytes, by compacting or reallocating its buffer. */
  #reserve(extra: number): void {
    const { store } = this;
    const length = this.tail - this.head;
    // A huge line that was dropped can leave the buffer far larger than needed. Such a buffer is replaced.
    const isOversized = this.head >= HUGE_LINE_BYTES && store.length > 8 * (length + extra);
    if (this.tail + extra <= store.length && !isOversized) return;
    // The buffer is compacted only if that moves no more bytes than were consumed. Otherwise a new buffer of at least
    // twice the unconsumed length is allocated. This rule keeps the total cost of copying linear.
    const fits = length + extra <= store.length && length <= this.head && !isOversized;
    this.#moveTo(fits ? store : Buffer.allocUnsafe(Math.max(2 * length, capacityFor(length + extra))));
    if (!fits && length >= HUGE_LINE_BYTES) freeNow(store.buffer);
  }

  /**
   * Moves the unconsumed bytes to the start of `store`, and drops the consumed ones. No other method moves the bytes.
   */
  #moveTo(store: Buffer): void {
    if (store === this.store) store.copyWithin(0, this.head, this.tail);
    else if (this.head < this.tail) store.set(view(this.store, this.head, this.tail));
    this.store = store;
    this.tail -= this.head;
    this.head = 0;
  }
}
