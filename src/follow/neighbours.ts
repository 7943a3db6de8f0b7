// The files beside a log, and the order of its rotations.
import type { BigIntStats } from "node:fs";
import { builtin } from "../../lib/builtin.js";
import { fs } from "../../lib/fd.js";
import { ageOf, checkRegular } from "./log-file.js";

export interface Entry {
  readonly path: string;
  readonly inode: bigint;
  readonly age: bigint;
  readonly written: bigint;
  /** Whether `written` was taken over from another file, as gzip and logrotate do. */
  readonly isBackdated: boolean;
  readonly size: number;
}

export interface Neighbours {
  /** What the path leads to, if anything. */
  readonly live: Entry | undefined;
  /** Named as the path plus a number or a date, oldest first. */
  readonly rotations: Entry[];
  /** The rest whose names begin as the log's does, such as app.log.old and app-1.log. */
  readonly others: Entry[];
  /** Those of the rest that are compressed rotations with some data, and tell when that was written. */
  readonly compressed: Entry[];
}

const NUMBER = /^[-._]\d{1,7}$/;
const DATE = /^[-._](?:\d{8}|\d{4}[-_.]\d\d)(?:[-_.:T]?\d)*$/;
/** The size of an empty file once it is compressed. */
const EMPTY_SIZES: Record<string, number> = { gz: 20, bz2: 14, xz: 32, zst: 13 };

function entryOf(path: string, file: BigIntStats): Entry {
  const { ino: inode, mtimeNs: written, birthtimeNs: made } = file;
  return {
    path,
    inode,
    age: ageOf(file),
    written,
    isBackdated: written < made || made === 0n,
    size: Number(file.size),
  };
}

export function liveEntry(path: string): Entry | undefined {
  const file = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return file && entryOf(path, checkRegular(path, file));
}

/** Where the log's files are, and how their names begin. A link's rotations lie beside its target. */
export function homeOf(path: string): { directory: string; name: string; stem: string } {
  let real = path;
  try {
    real = fs.realpathSync.native(path);
  } catch {
    // It is missing for now.
  }
  const { dir, base, name } = builtin("node:path").parse(real);
  return { directory: dir || ".", name: base, stem: name };
}

function regularFiles(directory: string, isWanted: (name: string) => boolean): [string, Entry][] {
  const found: [string, Entry][] = [];
  try {
    for (const name of fs.readdirSync(directory).filter(isWanted)) {
      const path = builtin("node:path").join(directory, name);
      const file = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
      if (file?.isFile()) found.push([name, entryOf(path, file)]);
    }
  } catch (error) {
    // A directory that is missing, or may not be listed, has no neighbours to offer.
    if (!["ENOENT", "EACCES", "EPERM", "ERR_ACCESS_DENIED"].includes(Object(error).code)) throw error;
  }
  return found;
}

/** Compares runs of digits as numbers. */
function byName(a: Entry, b: Entry): number {
  const [first, second] = [a, b].map(({ path }) => path.replace(/\d+/g, (digits) => digits.padStart(20, "0")));
  return first < second ? -1 : 1;
}

/** logrotate shifts its numbers, so the highest is the oldest. Other tools count up, and then the times show it. */
function countsUp(numbered: Entry[], live: Entry | undefined): boolean {
  const [lowest, highest] = [numbered[0], numbered[numbered.length - 1]];
  if (numbered.length < 2 || highest.age <= lowest.age) return false;
  if (numbered.some(({ age }, at) => at > 0 && age < numbered[at - 1].age)) return false;
  // In a directory that was copied the times mean nothing, and the live file is not the newest.
  return live === undefined || live.age >= highest.age || live.written >= highest.written;
}

function isCompressedRotation(suffix: string, { size, isBackdated }: Entry): boolean {
  const [, order = "", extension] = /^(.*)\.(\w+)$/.exec(suffix) ?? [];
  return (NUMBER.test(order) || DATE.test(order)) && size > EMPTY_SIZES[extension] && isBackdated;
}

export function neighboursOf(path: string): Neighbours {
  const { directory, name, stem } = homeOf(path);
  const files = regularFiles(directory, (each) => each !== name && each.startsWith(stem));
  const live = liveEntry(path);
  const named = (suffix: RegExp): Entry[] =>
    files
      .flatMap(([each, entry]) => (each.startsWith(name) && suffix.test(each.slice(name.length)) ? entry : []))
      .sort(byName);
  const [numbered, dated] = [named(NUMBER), named(DATE)];
  if (!countsUp(numbered, live)) numbered.reverse();
  const newest = (entries: Entry[]): bigint => entries.at(-1)?.age ?? 0n;
  const rotations = newest(numbered) > newest(dated) ? [...dated, ...numbered] : [...numbered, ...dated];
  const isRotation = new Set(rotations);
  const others = files.map(([, entry]) => entry).filter((entry) => !isRotation.has(entry));
  const compressed = files.flatMap(([each, entry]) =>
    each.startsWith(name) && isCompressedRotation(each.slice(name.length), entry) ? entry : [],
  );
  return { live, rotations, others, compressed };
}

/** Whether no file has moved between two listings. */
export function isUnmoved(before: Neighbours, after: Neighbours): boolean {
  const [first, second] = [before, after].map(({ live, rotations }) =>
    [live, ...rotations].map((entry) => `${entry?.inode} ${entry?.path}`).join("\0"),
  );
  return first === second;
}
