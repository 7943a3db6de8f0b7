// The two ways in which HashMap resolves collisions. A table has a fixed size, which is a power of two.
import type { Readable } from "./content.js";

export interface Entry<V> {
  readonly key: Buffer;
  readonly hash: number;
  /** The key as it is printed. */
  readonly label: Readable;
  value: V;
}

export interface Table<V> {
  find(key: Buffer, hash: number): Entry<V> | undefined;
  /** Adds an entry whose key is not there. */
  add(entry: Entry<V>): void;
  /** Removes an entry that is there. */
  remove(entry: Entry<V>): void;
}

function order<V>(key: Buffer, hash: number, entry: Entry<V>): number {
  return hash - entry.hash || key.compare(entry.key);
}

/** Linear probing. It must never be full. */
export class ProbeTable<V> implements Table<V> {
  readonly #slots: (Entry<V> | undefined)[];
  readonly #mask: number;

  constructor(size: number) {
    this.#slots = new Array(size).fill(undefined);
    this.#mask = size - 1;
  }

  find(key: Buffer, hash: number): Entry<V> | undefined {
    return this.#slots[this.#slotOf(key, hash)];
  }

  add(entry: Entry<V>): void {
    this.#slots[this.#slotOf(entry.key, entry.hash)] = entry;
  }

  remove({ key, hash }: Entry<V>): void {
    const slots = this.#slots;
    const mask = this.#mask;
    let hole = this.#slotOf(key, hash);
    // Later entries that probed past the hole move back into it, so no tombstone is needed.
    for (let at = (hole + 1) & mask, entry = slots[at]; entry !== undefined; at = (at + 1) & mask, entry = slots[at]) {
      if (((at - entry.hash) & mask) < ((at - hole) & mask)) continue;
      slots[hole] = entry;
      hole = at;
    }
    slots[hole] = undefined;
  }

  /** The slot that holds `key`, or the empty one where it would go. */
  #slotOf(key: Buffer, hash: number): number {
    for (let at = hash & this.#mask; ; at = (at + 1) & this.#mask) {
      const entry = this.#slots[at];
      if (entry === undefined || order(key, hash, entry) === 0) return at;
    }
  }
}

interface TreeNode<V> {
  entry: Entry<V>;
  /** Smaller, then larger. */
  readonly children: Links<V>;
}
type Links<V> = (TreeNode<V> | undefined)[];

/** A search tree per bucket. Ordered by the seeded hash first, it stays shallow without rebalancing. */
export class TreeTable<V> implements Table<V> {
  readonly #roots: Links<V>;

  constructor(size: number) {
    this.#roots = new Array(size).fill(undefined);
  }

  find(key: Buffer, hash: number): Entry<V> | undefined {
    const [links, index] = this.#linkOf(key, hash);
    return links[index]?.entry;
  }

  add(entry: Entry<V>): void {
    const [links, index] = this.#linkOf(entry.key, entry.hash);
    links[index] = { entry, children: [undefined, undefined] };
  }

  remove({ key, hash }: Entry<V>): void {
    let [links, index] = this.#linkOf(key, hash);
    const node = links[index] as TreeNode<V>;
    let leaving = node;
    if (node.children[0] !== undefined && node.children[1] !== undefined) {
      // Its successor, which has no smaller child, gives up its entry and leaves instead.
      [links, index, leaving] = [node.children, 1, node.children[1]];
      while (leaving.children[0] !== undefined) [links, index, leaving] = [leaving.children, 0, leaving.children[0]];
      node.entry = leaving.entry;
    }
    links[index] = leaving.children[0] ?? leaving.children[1];
  }

  /** The link that leads to `key`, or the empty one where it would go. */
  #linkOf(key: Buffer, hash: number): [Links<V>, number] {
    let links = this.#roots;
    let index = hash & (links.length - 1);
    for (let node = links[index]; node !== undefined; node = links[index]) {
      const side = order(key, hash, node.entry);
      if (side === 0) break;
      links = node.children;
      index = side < 0 ? 0 : 1;
    }
    return [links, index];
  }
}
