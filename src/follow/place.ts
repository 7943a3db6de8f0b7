// A place in a log, and its stored form, the checkpoint. Users keep these: every version must stay readable.
import { builtin } from "../../lib/builtin.js";
import type { PendingSkip } from "../core/types.js";
import { codedError, describeValue } from "../system/errors.js";

/**
 * A file is recognised by two samples of this size: one at its start, and one before the position. Checkpoints fix the
 * size.
 */
export const SAMPLE = 1024;

/** What a file is recognised by, if it has been read up to `offset`. */
export interface Fingerprint {
  readonly offset: number;
  /** Its inode, which decides among files that have the same bytes. Empty if there is no file. */
  readonly id: string;
  /** Digests of the two samples. */
  readonly head: string;
  readonly tail: string;
}

/**
 * An old rotation, remembered so that newer ones can be told from it. `order` has the numbers in its name at that time,
 * and `style` says which series it is in. A landmark with an empty `id` is no file: it only records that the series has
 * had rotations.
 */
export interface Landmark extends Fingerprint {
  readonly style: string;
  readonly order: number[];
  /**
   * Whether later rotations have higher numbers, as dates do. logrotate's have lower ones. Stored as 1, 0 or nothing.
   */
  readonly countsUp: boolean | undefined;
}

/** What was in the folder when reading of a file began, which tells the later rotations from the earlier. */
export interface History {
  /**
   * The landmarks: the latest of each series of dates, and the lowest and the highest of each series of numbers.
   * Version 2 has only one for each series. Version 1 has none, and goes by `since` alone.
   */
  readonly previous: Landmark[] | undefined;
  /** When the live file was last written, in ns. In version 1, when the newest earlier rotation was made. */
  readonly since: bigint;
  /** Only in version 1: when any earlier rotation was last written. */
  readonly earlierWrite?: bigint | undefined;
}

/** Whether it came from a checkpoint of version 1, which has no landmarks and goes by file times. */
export const isVersion1 = (history: History): boolean => history.previous === undefined;

export interface Place extends Fingerprint {
  readonly pendingSkip: PendingSkip;
  /** The digest of the file's first line, which a copy has however short it is. */
  readonly firstLine: string;
  readonly history: History;
}

export function digest(data: Uint8Array | string, length = 16): string {
  return builtin("node:crypto").createHash("sha256").update(data).digest("hex").slice(0, length);
}

export function firstLineOf(head: Buffer): string {
  return digest(head.subarray(0, head.indexOf(0x0a) + 1 || SAMPLE), 8);
}

/** The fingerprint of an empty file, or of one that cannot be read. */
export function emptyFile(id: string): Fingerprint {
  return { offset: 0, id, head: digest(""), tail: digest("") };
}

/** Version 3 has the fields of version 2, so a place from either is written as version 3. */
const VERSION = 3;
const SKIPS: PendingSkip[] = ["none", "line", "lf"];
const CHECK_LENGTH = 8;

function fromLandmark({ style, order, countsUp, offset, id, head, tail }: Landmark): string {
  return [style, order.join("-"), countsUp === undefined ? "" : Number(countsUp), offset, id, head, tail].join("_");
}

export function toCheckpoint({ offset, pendingSkip, id, head, tail, firstLine, history }: Place): string {
  const { previous = [], since, earlierWrite } = history;
  const skip = SKIPS.indexOf(pendingSkip);
  // A place from version 1 is written as version 1 until reading reaches the live file. Only there can landmarks be
  // taken.
  const fields = isVersion1(history)
    ? [1, offset, skip, id.split("-")[0], since, head, tail, earlierWrite ?? []].flat().join(".")
    : [VERSION, offset, skip, id, since, head, tail, firstLine, ...previous.map(fromLandmark)].join(".");
  return `${fields}.${digest(fields, CHECK_LENGTH)}`;
}

function toLandmark(text: string): Landmark {
  const [style, order, countsUp, offset, id, head, tail] = text.split("_");
  return {
    style,
    order: order.split("-").map(Number),
    countsUp: countsUp === "" ? undefined : countsUp === "1",
    offset: Number(offset),
    id,
    head,
    tail,
  };
}

export function fromCheckpoint(checkpoint: string): Place {
  // An editor, or `echo`, adds a newline.
  const [, fields, check] = /^([123]\.\d+\.[012]\.[\d-]*\.\d+\..*)\.(\w+)$/.exec(checkpoint.trim()) ?? [];
  if (fields === undefined || digest(fields, CHECK_LENGTH) !== check) {
    const version = Number(/^(\d+)\./.exec(checkpoint)?.[1]);
    const problem =
      version > VERSION ? `is damaged, or has format version ${version}, from a later release` : "is damaged";
    throw codedError(
      "ERR_INVALID_CHECKPOINT",
      `The checkpoint ${describeValue(checkpoint)} ${problem}. Without it, the log is read from its start`,
    );
  }
  const [version, offset, skip, id, since, head, tail, eighth, ...series] = fields.split(".");
  const history: History =
    version === "1"
      ? { previous: undefined, since: BigInt(since), earlierWrite: eighth === undefined ? undefined : BigInt(eighth) }
      : { previous: series.map(toLandmark), since: BigInt(since) };
  const firstLine = version === "1" ? "" : eighth;
  return { offset: Number(offset), id, head, tail, pendingSkip: SKIPS[Number(skip)], firstLine, history };
}
