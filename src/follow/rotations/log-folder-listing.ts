import type { BigIntStats } from "node:fs";
import { builtin } from "../../../lib/builtin.js";
import { fs } from "../../../lib/fd.js";
import { uncompressedName } from "../../compression/extensions.js";
import { codeOf } from "../../system/errors.js";
import { isSameInode } from "../../system/same-file.js";
import { nextTurn } from "../../system/timers.js";
import { LogFile, statLog } from "../log-file.js";
import { digest, type FileFingerprint, SAMPLE_BYTES } from "../log-position.js";
import {
  compareOrders,
  MAX_NUMBER_GAP,
  matcherOf,
  orderOf,
  parseRotationName,
  parseTargetName,
  type RotationName,
  TARGET,
} from "./names.js";

/** One file in a listing of a log's folder: the live log, a rotation, or another file with a similar name. */
export interface LogFileEntry {
  readonly path: string;
  readonly isCompressed: boolean;
  readonly order: number[];
  /** The kind of rotation that the file's name indicates, or `undefined` if the name is not that of a rotation. */
  readonly kind?: RotationName["kind"];
}

/**
 * The rotated files that share one naming scheme, such as app.log.1 and app.log.2, sorted by ascending number or date.
 */
export interface RotationSeries extends Omit<RotationName, "order"> {
  readonly files: LogFileEntry[];
}

const FILES_PER_TURN = 200;
const SECOND_NS = 1_000_000_000n;

/**
 * Returns the first `most` files that pass `test`, which may be async. There may be thousands of files, so the loop
 * yields to the event loop regularly.
 */
export async function filterAsync(
  files: LogFileEntry[],
  test: (entry: LogFileEntry) => unknown,
  most = Infinity,
): Promise<LogFileEntry[]> {
  const found: LogFileEntry[] = [];
  for (let at = 0; at < files.length && found.length < most; at++) {
    if (await test(files[at])) found.push(files[at]);
    if ((at + 1) % FILES_PER_TURN === 0) await nextTurn();
  }
  return found;
}

/**
 * Resolves the symlinks in `path`, even if the target does not exist. When a log is a symlink, its rotated files are
 * beside the target.
 */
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
    // A folder that is missing or cannot be listed is treated as containing no rotated files.
    if (["ENOENT", "EACCES", "EPERM", "ERR_ACCESS_DENIED"].includes(codeOf(error) ?? "")) return [];
    throw error;
  }
}

/**
 * LogFolderListing is a snapshot of the files that belong to a log: the live file, and its rotations grouped into
 * series by their names. Each file's stats are cached on first use.
 */
export class LogFolderListing {
  readonly live: LogFileEntry;
  readonly series: RotationSeries[];
  /** Files whose names resemble the log's but fit no sequence of rotations, such as app.log.old. */
  readonly others: LogFileEntry[] = [];
  /**
   * The path and size of a listed file that could not be read, perhaps because it is still being written or is waiting
   * for a `chmod`.
   */
  unreadable: string | undefined;
  readonly #stats = new Map<LogFileEntry, BigIntStats | undefined>();
  readonly #list: () => string[][];
  readonly #names: string[][];

  /**
   * Lists the files of the log at `path`. `pattern` is the `rotations` option. Without a pattern, rotations are looked
   * for beside the log, and beside `movedTo`, the path to which the previous log file was moved.
   */
  constructor(path: string, pattern?: string, movedTo?: string) {
    const { basename, dirname, parse, resolve, sep } = builtin("node:path");
    const target = targetOf(path);
    const { base: log, name: stem } = parse(target);
    const glob = pattern && basename(pattern);
    const folders = pattern
      ? [targetOf(resolve(dirname(path), dirname(pattern)))]
      : [...new Set([target, movedTo ?? target].map(dirname))];
    const isWanted = matcherOf(glob ?? `*${stem.replace(/[-._]?\d.*/, "")}*`);
    this.#list = () =>
      folders.map((folder) => namesIn(folder).filter((name) => isWanted(name) && folder + sep + name !== target));
    this.live = { path, isCompressed: false, order: orderOf(log) };
    this.#stats.set(this.live, statLog(path));
    this.#names = this.#list();
    const isLink = log !== basename(path);
    const parseName = (name: string): RotationName | undefined =>
      (isLink && parseTargetName(name, log)) || parseRotationName(name, log, glob);
    // A symlinked log always gets a series for its targets, even an empty one, so that the current target is recorded
    // in the rotation history.
    const series = new Map<string, RotationSeries>(isLink ? [["0target", { ...TARGET, files: [] }]] : []);
    for (const [at, folder] of folders.entries()) {
      for (const name of this.#names[at]) {
        const plainName = uncompressedName(name);
        const parsed = parseName(plainName);
        const entry = { path: folder + sep + name, isCompressed: plainName !== name, order: [], ...parsed };
        const key = `${at}${parsed?.style}`;
        if (parsed && !series.has(key)) series.set(key, { ...parsed, style: digest(key, 6), files: [] });
        if (parsed) series.get(key)?.files.push(entry);
        else if (glob !== undefined || name.startsWith(stem)) this.others.push(entry);
      }
    }
    // Numbered series are sorted before dated ones, because a dated file beside numbered rotations is usually a backup.
    const all = [...series.values()].sort((a, b) => Number(a.kind === "date") - Number(b.kind === "date"));
    this.series = all.map((each) => ({ ...each, files: this.#inOrder(each.files) }));
    for (const { kind, files } of this.series) {
      const far = files.findIndex((file, at) => at > 0 && file.order[0] > files[at - 1].order[0] + MAX_NUMBER_GAP);
      if (kind === "number" && far > 0) this.others.push(...files.splice(far));
    }
  }

  /** Returns the cached stats of a listed file, or `undefined` if the file is gone or is not a regular file. */
  stats(entry: LogFileEntry): BigIntStats | undefined {
    if (!this.#stats.has(entry)) this.#stats.set(entry, this.#statNow(entry));
    return this.#stats.get(entry);
  }

  size(entry: LogFileEntry): number {
    return Number(this.stats(entry)?.size ?? 0);
  }

  mtime(entry: LogFileEntry): bigint {
    return this.stats(entry)?.mtimeNs ?? 0n;
  }

  /**
   * Whether the file was certainly last written before `time`. A false result proves nothing, because editing or
   * copying makes an old file look new.
   */
  isOlderThan(entry: LogFileEntry, time: bigint): boolean {
    const mtime = this.mtime(entry);
    // The mtime gets a margin because a compression tool may round it down to whole milliseconds or seconds.
    return mtime + (mtime % SECOND_NS === 0n ? 2n * SECOND_NS : SECOND_NS / 500n) < time;
  }

  /** Whether `files` has at least two files, and their modification times ascend in the order given. */
  isWrittenInOrder(files: LogFileEntry[]): boolean {
    const isInTurn = (file: LogFileEntry, at: number): boolean =>
      at === 0 || this.mtime(file) >= this.mtime(files[at - 1]);
    return files.length > 1 && this.mtime(files[0]) < this.mtime(files[files.length - 1]) && files.every(isInTurn);
  }

  /**
   * Opens a listed file, calls `use` with it, and closes it. Returns the callback's result, or `undefined` if the file
   * cannot be read.
   */
  withFile<T>(entry: LogFileEntry, use: (file: LogFile) => T, opened?: LogFile): T | undefined {
    let file = opened;
    try {
      file ??= this.stats(entry) && new LogFile(entry.path, entry.isCompressed);
      return file && use(file);
    } catch (error) {
      // EAGAIN means only that another process has a lease on the file, so it is rethrown to have the whole poll
      // retried.
      if (codeOf(error) === "EAGAIN") throw error;
      this.unreadable = `${entry.path} ${this.size(entry)}`;
      return undefined;
    } finally {
      file?.close();
    }
  }

  /** Whether a file's content matches the fingerprint, and has at least `more` bytes after the fingerprint's offset. */
  async matches(entry: LogFileEntry, { offset, head, tail }: FileFingerprint, more = 0): Promise<boolean> {
    if (this.withFile(entry, (file) => digest(file.head(offset))) !== head) return false;
    const hasRest = (file: LogFile): boolean =>
      digest(file.tail(offset)) === tail && file.read(offset, more).length === more;
    return this.withFile(entry, hasRest, await LogFile.openAt(entry.path, entry.isCompressed, offset)) === true;
  }

  isEmpty(entry: LogFileEntry): boolean {
    return this.withFile(entry, (file) => file.head().length) === 0;
  }

  /** Whether a file may contain only a header line: it has a single line, and is no newer than the live log. */
  mayBeHeaderOnly(entry: LogFileEntry): boolean {
    const isOneLine = (file: LogFile): boolean => !file.head().subarray(0, -1).includes(0x0a);
    return this.mtime(entry) <= this.mtime(this.live) && this.withFile(entry, isOneLine) === true;
  }

  isStartOf(entry: LogFileEntry, longer: LogFileEntry): boolean {
    return this.withFile(entry, (file) => this.withFile(longer, (other) => file.isStartOf(other))) === true;
  }

  isStartOfLive(entry: LogFileEntry): boolean {
    return this.isStartOf(entry, this.live);
  }

  /**
   * Removes entries from the end of `files` while they are only backups, meaning that the live log begins with their
   * whole content.
   *
   * After `cp app.log app.log.1`, [app.log.2, app.log.1] becomes [app.log.2].
   */
  withoutBackups(files: LogFileEntry[]): LogFileEntry[] {
    return files.slice(0, files.findLastIndex((entry) => !this.isStartOfLive(entry)) + 1);
  }

  /**
   * Whether `entry` is a copy of the live log, so that reading both files would repeat lines.
   *
   * app.log.1 is such a copy after `cp app.log app.log.1`, and halfway through `copytruncate`. A file that was renamed
   * while it had only the header that app.log also begins with is not a copy, which shows in its earlier creation time.
   */
  isCopyOfLive(entry: LogFileEntry): boolean {
    const [made, liveMade] = [entry, this.live].map((each) => this.stats(each)?.birthtimeNs ?? 0n);
    const isYounger = made > liveMade || (made === liveMade && this.size(entry) >= SAMPLE_BYTES);
    return isYounger && this.isStartOfLive(entry);
  }

  /**
   * Whether any of the log's files has been added, removed, replaced or truncated since the folder was listed. Listing
   * is not atomic, so conclusions drawn from it are valid only if nothing has changed.
   */
  hasMoved(): boolean {
    const isReplaced = [...this.#stats].some(([entry, then]) => {
      const now = this.#statNow(entry);
      return !isSameInode(then, now) || Number(now?.size) < Number(then?.size);
    });
    return isReplaced || this.#list().join("/") !== this.#names.join("/");
  }

  #statNow(entry: LogFileEntry): BigIntStats | undefined {
    const stat = entry === this.live ? fs.statSync : fs.lstatSync;
    const stats = stat(entry.path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? stats : undefined;
  }

  /** Sorts rotated files by number or date, and keeps only one of a pair such as app.log.2 and app.log.2.gz. */
  #inOrder(files: LogFileEntry[]): LogFileEntry[] {
    const kept: LogFileEntry[] = [];
    for (const file of files.sort((a, b) => compareOrders(a.order, b.order) || +a.isCompressed - +b.isCompressed)) {
      const last = kept.at(-1);
      if (last === undefined || compareOrders(last.order, file.order) !== 0) kept.push(file);
      else if (this.#isLeftBehind(last, file)) kept[kept.length - 1] = file;
    }
    return kept;
  }

  /**
   * Whether `plain` is an outdated file that only shares its rotation number with `compressed`.
   *
   * After `zcat app.log.2.gz > app.log.2`, the next rotation renames another file to app.log.2.gz, and leaves app.log.2
   * behind.
   */
  #isLeftBehind(plain: LogFileEntry, compressed: LogFileEntry): boolean {
    const [ours, theirs] = [plain, compressed].map((entry) => this.withFile(entry, (file) => file.head()));
    const [changed, renamed] = [plain, compressed].map((entry) => this.stats(entry)?.ctimeNs ?? 0n);
    return theirs !== undefined && !ours?.equals(theirs) && renamed >= changed;
  }
}
