import { view } from "../lib/bytes.js";
import { readSome } from "../lib/fd.js";

/** The room that a line of this many bytes took is given back once it is consumed. */
const HUGE_LINE = 4 * 2 ** 20;

/** Shared by all stashes, so that a thousand small files do not each hold BUFFER_SIZE bytes. */
let scratch = Buffer.alloc(0);

/** The bytes of one input that have been read and not yet consumed. */
export class Stash {
  /** They are `store[head, tail)`, with `0 <= head <= tail <= store.length`. */
  store: Buffer = Buffer.alloc(0);
  head = 0;
  tail = 0;
  /** The position in the input of the first byte held. */
  offset = 0;
  /** No byte follows those held. */
  ended = false;
  /** Whether `ended` outlasts the bytes held. If not, the next call reads again, and may find that a file has grown. */
  endHolds = false;
  /** Whether the latest read came back full, which shows that room for another will not be wasted. */
  private lastReadWasFull = false;

  get length(): number {
    return this.tail - this.head;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.store.set(bytes, this.tail);
    this.tail += bytes.length;
  }

  private reserve(extra: number): void {
    if (this.tail + extra <= this.store.length) return;
    const { store, head, tail, length } = this;
    const needed = length + extra;
    // Moving no more bytes than were consumed keeps the cost linear.
    if (needed > store.length || length > head) {
      this.store = Buffer.allocUnsafe(Math.max(2 * length, needed + (needed >>> 4) + 16));
    }
    store.copy(this.store, 0, head, tail);
    this.head = 0;
    this.tail = length;
  }

  /** Adds one read of `size` bytes, and returns how many came. */
  read(fd: number, size: number, position: number | null): number {
    let count: number;
    if (this.lastReadWasFull || this.store.length - this.length >= size) {
      this.reserve(size);
      count = readSome(fd, this.store, this.tail, size, position);
      this.tail += count;
    } else {
      if (scratch.length < size) scratch = Buffer.allocUnsafeSlow(size);
      count = readSome(fd, scratch, 0, size, position);
      if (count > 0) this.append(view(scratch, 0, count));
    }
    this.lastReadWasFull = count === size;
    return count;
  }

  end(holds: boolean): void {
    this.ended = true;
    this.endHolds = holds;
  }

  consume(count: number): void {
    this.head += count;
    this.offset += count;
    if (count >= HUGE_LINE && this.length < count) this.shrink();
    if (this.ended && !this.endHolds) this.ended = this.head < this.tail;
  }

  /** A copy of the first `count` bytes. */
  copy(count: number): Buffer {
    const bytes = Buffer.allocUnsafe(count);
    this.store.copy(bytes, 0, this.head, this.head + count);
    return bytes;
  }

  private shrink(): void {
    this.store = this.copy(this.length);
    this.head = 0;
    this.tail = this.store.length;
  }

  /** Forgets what is held, to go on from another position. */
  jumpTo(offset: number): void {
    this.head = this.tail = 0;
    this.offset = offset;
    this.ended = false;
  }
}
