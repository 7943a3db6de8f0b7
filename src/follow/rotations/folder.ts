// One look at the files of a log: the live one, and its rotations, sorted into series by their names.

import type { BigIntStats } from "node:fs";
import { builtin } from "../../../lib/builtin.js";
import { fs } from "../../../lib/fd.js";
import { uncompressedName } from "../../compression/extensions.js";
import { codeOf } from "../../system/errors.js";
import { isSameInode } from "../../system/same-file.js";
import { nextTurn } from "../../system/timers.js";
import { LogFile, statLog } from "../log-file.js";
import { digest, type Fingerprint, SAMPLE } from "../place.js";
import { compareOrders, FARTHEST, matcherOf, orderOf, type Stamp, stampOf, TARGET, targetStampOf } from "./names.js";

export interface Entry {
  readonly path: string;
  readonly isCompressed: boolean;
  readonly order: number[];
  /** Set if it has a rotation's name. */
  readonly kind?: Stamp["kind"];
}

/** The rotations that are named in one way, lowest first. */
export interface Series extends Omit<Stamp, "order"> {
  readonly files: Entry[];
}

const FILES_PER_TURN = 200;
const SECOND_NS = 1_000_000_000n;

/** Like `files.filter(test)`, but it stops after `most`. There may be thousands, so the event loop gets its turns. */
export async function select(files: Entry[], test: (entry: Entry) => unknown, most = Infinity): Promise<Entry[]> {
  const found: Entry[] = [];
  for (let at = 0; at < files.length && found.length < most; at++) {
    if (await test(files[at])) found.push(files[at]);
    if ((at + 1) % FILES_PER_TURN === 0) await nextTurn();
  }
  return found;
}

/** Where a path leads, even if nothing is there. A link's rotations lie beside its target. */
export function targetOf(path: string): string {
  const { basename, dirname, join, resolve } = builtin("node:path");
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    if (codeOf(error) !== "ENOENT" || dirname(path) === path) return path;
    const folder = targetOf(dirname(path));
    const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? targetOf(resolve(folder, fs.readlinkSync(path))) : join(folder, basename(path));
  }
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (error) {
    // A folder that is missing, or may not be listed, has no rotations to offer.
    if (["ENOENT", "EACCES", "EPERM", "ERR_ACCESS_DENIED"].includes(codeOf(error) ?? "")) return [];
    throw error;
  }
}

export class Folder {
  readonly live: Entry;
  readonly series: Series[];
  /** Files with a like name but no place in any order, such as app.log.old. */
  readonly others: Entry[] = [];
  /** The path and size of a file that could not be read. It may be still being written, or waiting for a `chmod`. */
  trouble: string | undefined;
  readonly #stats = new Map<Entry, BigIntStats | undefined>();
  readonly #list: () => string[][];
  readonly #names: string[][];

  /**
   * `pattern` is the option `rotations`. Without it, rotations are looked for beside the log, and beside `went`, the
   * path that its previous file was moved to.
   */
  constructor(path: string, pattern?: string, went?: string) {
    const { basename, dirname, parse, resolve, sep } = builtin("node:path");
    const target = targetOf(path);
    const { base: log, name: stem } = parse(target);
    const glob = pattern && basename(pattern);
    const folders = pattern
      ? [targetOf(resolve(dirname(path), dirname(pattern)))]
      : [...new Set([target, went ?? target].map(dirname))];
    const isWanted = matcherOf(glob ?? `*${stem.replace(/[-._]?\d.*/, "")}*`);
    this.#list = () =>
      folders.map((folder) => namesIn(folder).filter((name) => isWanted(name) && folder + sep + name !== target));
    this.live = { path, isCompressed: false, order: orderOf(log) };
    this.#stats.set(this.live, statLog(path));
    this.#names = this.#list();
    const isLink = log !== basename(path);
    const stampIn = (name: string): Stamp | undefined =>
      (isLink && targetStampOf(name, log)) || stampOf(name, log, glob);
    // A symlink always has this series, even with no file in it, so that its present target gets a landmark.
    const series = new Map<string, Series>(isLink ? [["0target", { ...TARGET, files: [] }]] : []);
    for (const [at, folder] of folders.entries()) {
      for (const name of this.#names[at]) {
        const plainName = uncompressedName(name);
        const stamp = stampIn(plainName);
        const entry = { path: folder + sep + name, isCompressed: plainName !== name, order: [], ...stamp };
        const key = `${at}${stamp?.style}`;
        if (stamp && !series.has(key)) series.set(key, { ...stamp, style: digest(key, 6), files: [] });
        if (stamp) series.get(key)?.files.push(entry);
        else if (glob !== undefined || name.startsWith(stem)) this.others.push(entry);
      }
    }
    // Numbers first: a dated file beside them is most often a backup.
    const all = [...series.values()].sort((a, b) => Number(a.kind === "date") - Number(b.kind === "date"));
    this.series = all.map((each) => ({ ...each, files: this.#inOrder(each.files) }));
    for (const { kind, files } of this.series) {
      const far = files.findIndex((file, at) => at > 0 && file.order[0] > files[at - 1].order[0] + FARTHEST);
      if (kind === "number" && far > 0) this.others.push(...files.splice(far));
    }
  }

  /** `undefined` if it is gone, or is no regular file. */
  stats(entry: Entry): BigIntStats | undefined {
    if (!this.#stats.has(entry)) this.#stats.set(entry, this.#statNow(entry));
    return this.#stats.get(entry);
  }

  size(entry: Entry): number {
    return Number(this.stats(entry)?.size ?? 0);
  }

  written(entry: Entry): bigint {
    return this.stats(entry)?.mtimeNs ?? 0n;
  }

  /**
   * Whether it was surely last written before `time`. The reverse proves nothing: an edit or a copy makes an old file
   * look new.
   */
  isOlderThan(entry: Entry, time: bigint): boolean {
    const written = this.written(entry);
    // A compressor may round the time down, to milliseconds or to seconds.
    return written + (written % SECOND_NS === 0n ? 2n * SECOND_NS : SECOND_NS / 500n) < time;
  }

  /** Whether there are several `files`, and they were last written one after the other. */
  isWrittenInOrder(files: Entry[]): boolean {
    const isInTurn = (file: Entry, at: number): boolean =>
      at === 0 || this.written(file) >= this.written(files[at - 1]);
    return files.length > 1 && this.written(files[0]) < this.written(files[files.length - 1]) && files.every(isInTurn);
  }

  /** What `use` makes of a file, or `undefined` if it cannot be read. */
  peek<T>(entry: Entry, use: (file: LogFile) => T, opened?: LogFile): T | undefined {
    let file = opened;
    try {
      file ??= this.stats(entry) && new LogFile(entry.path, entry.isCompressed);
      return file && use(file);
    } catch (error) {
      // A lease says nothing about the file, so the whole look is made again.
      if (codeOf(error) === "EAGAIN") throw error;
      this.trouble = `${entry.path} ${this.size(entry)}`;
      return undefined;
    } finally {
      file?.close();
    }
  }

  /** Whether it has the fingerprint's bytes, and at least `more` bytes after them. */
  async holds(entry: Entry, { offset, head, tail }: Fingerprint, more = 0): Promise<boolean> {
    if (this.peek(entry, (file) => digest(file.head(offset))) !== head) return false;
    const hasRest = (file: LogFile): boolean =>
      digest(file.tail(offset)) === tail && file.read(offset, more).length === more;
    return this.peek(entry, hasRest, await LogFile.openAt(entry.path, entry.isCompressed, offset)) === true;
  }

  isEmpty(entry: Entry): boolean {
    return this.peek(entry, (file) => file.head().length) === 0;
  }

  /** Whether it may hold only a header: it has one line, and was written no later than the live file. */
  mayBeHeaderOnly(entry: Entry): boolean {
    const isOneLine = (file: LogFile): boolean => !file.head().subarray(0, -1).includes(0x0a);
    return this.written(entry) <= this.written(this.live) && this.peek(entry, isOneLine) === true;
  }

  isStartOf(entry: Entry, longer: Entry): boolean {
    return this.peek(entry, (file) => this.peek(longer, (other) => file.isStartOf(other))) === true;
  }

  isStartOfLive(entry: Entry): boolean {
    return this.isStartOf(entry, this.live);
  }

  /**
   * Drops the last of `files` for as long as they are mere backups, whose bytes the live file begins with.
   *
   * After `cp app.log app.log.1`, [app.log.2, app.log.1] becomes [app.log.2].
   */
  withoutBackups(files: Entry[]): Entry[] {
    return files.slice(0, files.findLastIndex((entry) => !this.isStartOfLive(entry)) + 1);
  }

  /**
   * Whether the live file still has all of its lines, so that reading both would repeat them.
   *
   * app.log.1 is such a copy after `cp app.log app.log.1`, and halfway through `copytruncate`. It is not if it was
   * renamed while it had only the header that app.log begins with too: then it was made before app.log.
   */
  isCopyOfLive(entry: Entry): boolean {
    const [made, liveMade] = [entry, this.live].map((each) => this.stats(each)?.birthtimeNs ?? 0n);
    const isYounger = made > liveMade || (made === liveMade && this.size(entry) >= SAMPLE);
    return isYounger && this.isStartOfLive(entry);
  }

  /** A listing is not atomic, so what was concluded from one counts only if no file has moved meanwhile. */
  hasMoved(): boolean {
    const isReplaced = [...this.#stats].some(([entry, then]) => {
      const now = this.#statNow(entry);
      return !isSameInode(then, now) || Number(now?.size) < Number(then?.size);
    });
    return isReplaced || this.#list().join("/") !== this.#names.join("/");
  }

  #statNow(entry: Entry): BigIntStats | undefined {
    const stat = entry === this.live ? fs.statSync : fs.lstatSync;
    const stats = stat(entry.path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  }

  /** Sorts, and keeps one of app.log.2 and app.log.2.gz. */
  #inOrder(files: Entry[]): Entry[] {
    const kept: Entry[] = [];
    for (const file of files.sort((a, b) => compareOrders(a.order, b.order) || +a.isCompressed - +b.isCompressed)) {
      const last = kept.at(-1);
      if (last === undefined || compareOrders(last.order, file.order) !== 0) kept.push(file);
      else if (this.#isLeftBehind(last, file)) kept[kept.length - 1] = file;
    }
    return kept;
  }

  /**
   * Whether `plain` is an outdated file that only shares its number with `compressed`.
   *
   * After `zcat app.log.2.gz > app.log.2`, the next rotation renames another file to app.log.2.gz, and leaves
   * app.log.2.
   */
  #isLeftBehind(plain: Entry, compressed: Entry): boolean {
    const [ours, theirs] = [plain, compressed].map((entry) => this.peek(entry, (file) => file.head()));
    const [changed, renamed] = [plain, compressed].map((entry) => this.stats(entry)?.ctimeNs ?? 0n);
    return theirs !== undefined && !ours?.equals(theirs) && renamed >= changed;
  }
}
