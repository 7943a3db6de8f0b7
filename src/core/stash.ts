import { freeNow } from "../../lib/bytes.js";
import { exchangeStore } from "./scan.js";

/** The room that a line of this many bytes took is given back once it is consumed. */
const HUGE_LINE = 4 * 2 ** 20;
const EMPTY = /* @__PURE__ */ Buffer.alloc(0);

/** The bytes of one input that have been read and not yet consumed. */
export class Stash {
  /** They are `store[head, tail)`, with `0 <= head <= tail <= store.length`. A source writes at `tail`. */
  store: Buffer = EMPTY;
  head = 0;
  tail = 0;
  /** The position in the input of the first byte held. */
  offset = 0;
  /** No byte follows those held. */
  ended = false;
  /** Whether `ended` outlasts the bytes held. If not, the next call reads again, and may find that a file has grown. */
  endHolds = false;
  /** More bytes may be long in coming, so a line that ends in CR does not wait for the next. */
  isLive = false;

  get length(): number {
    return this.tail - this.head;
  }

  /** Makes room for `extra` bytes at `tail`. */
  reserve(extra: number): void {
    const { store, length } = this;
    if (this.tail + extra <= store.length && (this.head < extra >> 1 || length > this.head)) return;
    const needed = length + extra;
    // Moving no more bytes than were consumed keeps the cost linear.
    const fits = needed <= store.length && length <= this.head;
    // In the kernel's own memory, a scan needs no copy.
    const lent = exchangeStore(store, needed);
    this.#moveTo(lent ?? (fits ? store : Buffer.allocUnsafe(Math.max(2 * length, needed + (needed >>> 4) + 16))));
    if (store !== this.store && length >= HUGE_LINE) freeNow(store.buffer);
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.store.set(bytes, this.tail);
    this.tail += bytes.length;
  }

  end(holds: boolean): void {
    this.ended = true;
    this.endHolds = holds;
  }

  consume(count: number): void {
    this.head += count;
    this.offset += count;
    if (this.ended && !this.endHolds) this.ended = this.head < this.tail;
  }

  /** A copy of `count` bytes, `skipped` from the head. */
  copy(count: number, skipped = 0): Buffer {
    const bytes = Buffer.allocUnsafe(count);
    this.store.copy(bytes, 0, this.head + skipped, this.head + skipped + count);
    return bytes;
  }

  /** Gives back the spare room: after a line of `consumed` bytes only if that was huge. */
  trim(consumed = Infinity): void {
    const { length } = this;
    if (consumed < HUGE_LINE || length >= consumed) return;
    exchangeStore(this.store, Infinity);
    this.#moveTo(length === 0 ? EMPTY : Buffer.allocUnsafe(length));
  }

  /** Forgets what is held, to go on from another position. */
  jumpTo(offset: number): void {
    this.head = this.tail = 0;
    this.offset = offset;
    this.ended = false;
  }

  #moveTo(store: Buffer): void {
    if (store === this.store) store.copyWithin(0, this.head, this.tail);
    else if (this.head < this.tail) this.store.copy(store, 0, this.head, this.tail);
    this.store = store;
    this.tail -= this.head;
    this.head = 0;
  }
}
