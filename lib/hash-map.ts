import { type Text, toBytes } from "./bytes.js";
import { checkChoice, checkOptions, checkText } from "./checks.js";
import { type Readable, readable } from "./content.js";
import { type Entry, ProbeTable, type Table, TreeTable } from "./hash-tables.js";

export interface HashMapOptions {
  /** Linear probing (the default), or a search tree per bucket. */
  collisions?: "probe" | "tree";
}

/** Each mode's table, and the entries per slot at which it doubles. */
const MODES = { probe: { Table: ProbeTable, load: 0.5 }, tree: { Table: TreeTable, load: 4 } };

/** Not cryptographic. The shift carries high bits down, which a multiplication alone never does. */
function hashOf(key: Uint8Array, seed: number): number {
  let hash = seed ^ key.length;
  for (let at = 0; at < key.length; at++) {
    hash = Math.imul(hash ^ key[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 2;
}

/** A map keyed by byte content, with strings taken as UTF-8 and NUL as data. It iterates in insertion order. */
export class HashMap<V> implements Iterable<[Buffer, V]> {
  readonly #seed = Math.floor(Math.random() * 2 ** 32);
  readonly #mode: (typeof MODES)["probe" | "tree"];
  /** Gives iteration the order, and the safety under change, that `Map` has. */
  readonly #entries = new Set<Entry<V>>();
  /** The same pairs for printing, as the property `content`. It is no getter, since `console.dir` calls none. */
  readonly #content = new Map<Readable, V>();
  #slots = 8;
  #table: Table<V>;

  constructor(options: HashMapOptions = {}) {
    const { collisions = "probe" } = checkOptions(options, ["collisions"]);
    this.#mode = MODES[checkChoice("collisions", collisions, ["probe", "tree"])];
    Object.defineProperty(this, "content", { value: this.#content, enumerable: true });
    this.#table = new this.#mode.Table<V>(this.#slots);
  }

  /** The number of keys. */
  get size(): number {
    return this.#entries.size;
  }

  /** The value under `key`, if any. */
  get(key: Text): V | undefined {
    return this.#find(key)?.value;
  }

  /** Whether `key` is there. */
  has(key: Text): boolean {
    return this.#find(key) !== undefined;
  }

  /** Stores `value` under a copy of `key`. */
  set(key: Text, value: V): this {
    const bytes = toBytes(checkText("key", key));
    const hash = hashOf(bytes, this.#seed);
    const entry = this.#table.find(bytes, hash) ?? this.#add(bytes, hash, value);
    entry.value = value;
    this.#content.set(entry.label, value);
    return this;
  }

  /** Removes `key`, and says whether it was there. */
  delete(key: Text): boolean {
    const entry = this.#find(key);
    if (entry === undefined) return false;
    this.#table.remove(entry);
    this.#content.delete(entry.label);
    return this.#entries.delete(entry);
  }

  /** Each key, as a copy, with its value. */
  *entries(): IterableIterator<[Buffer, V]> {
    for (const { key, value } of this.#entries) yield [Buffer.from(key), value];
  }

  /** Each key, as a copy. */
  *keys(): IterableIterator<Buffer> {
    for (const [key] of this) yield key;
  }

  /** Each value. */
  *values(): IterableIterator<V> {
    for (const { value } of this.#entries) yield value;
  }

  [Symbol.iterator](): IterableIterator<[Buffer, V]> {
    return this.entries();
  }

  /** For `JSON.stringify`, which takes any Map for empty. */
  toJSON(): { content: [string | Buffer, V][] } {
    return { content: [...this.#content] };
  }

  #find(key: Text): Entry<V> | undefined {
    const bytes = toBytes(checkText("key", key));
    return this.#table.find(bytes, hashOf(bytes, this.#seed));
  }

  #add(key: Buffer, hash: number, value: V): Entry<V> {
    if (this.size >= this.#slots * this.#mode.load) this.#grow();
    const entry = { key: Buffer.from(key), hash, label: readable(key), value };
    this.#entries.add(entry);
    this.#table.add(entry);
    return entry;
  }

  #grow(): void {
    this.#slots *= 2;
    this.#table = new this.#mode.Table<V>(this.#slots);
    for (const entry of this.#entries) this.#table.add(entry);
  }
}
