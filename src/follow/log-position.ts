// This module defines a position in a log, and its serialized form, the checkpoint string. Users store checkpoints, so
// every version of the format must stay readable.
import { builtin } from "../../lib/builtin.js";
import type { PendingSkip } from "../core/types.js";
import { codedError, describeValue } from "../system/errors.js";

/**
 * A log file is identified by hashing two samples of this many bytes: one at its start, and one just before the read
 * position. Stored checkpoints depend on this size, so it must not change.
 */
export const SAMPLE_BYTES = 1024;

/**
 * The inode and content hashes that identify a file which has been read up to `offset`, even after a rename or copy.
 */
export interface FileFingerprint {
  readonly offset: number;
  /** The file's inode id, which tells apart files with the same content. The id is empty if there is no file. */
  readonly id: string;
  /** `head` is a hash of the file's first bytes, and `tail` is a hash of the bytes just before `offset`. */
  readonly head: string;
  readonly tail: string;
}

/**
 * A landmark is the fingerprint of an old rotated log file, remembered so that newer rotations can be told from it.
 * `order` holds the numbers that its name had at the time, and `style` identifies its naming series. A landmark with an
 * empty `id` is a placeholder, which only records that the series has had rotations.
 */
export interface RotationLandmark extends FileFingerprint {
  readonly style: string;
  readonly order: number[];
  /**
   * Whether newer rotations have higher numbers in their names, as with dates. Under logrotate they have lower numbers.
   * A checkpoint stores this as 1, as 0, or as an empty field if it is unknown.
   */
  readonly countsUp: boolean | undefined;
}

/** A record of the rotated files that existed when reading of a log file began, used to tell new rotations from old. */
export interface RotationHistory {
  /**
   * The landmarks (remembered old rotations): the latest file of each dated series, and the lowest and highest of each
   * numbered series. A version 2 checkpoint has only one per series. Version 1 has none, and relies on file times.
   */
  readonly previous: RotationLandmark[] | undefined;
  /**
   * The live log's mtime in nanoseconds when this history was recorded. In a version 1 checkpoint, `since` is instead
   * the creation time of the newest rotation that existed then.
   */
  readonly since: bigint;
  /** The latest mtime of the rotations that already existed. Only version 1 checkpoints have this field. */
  readonly earlierWrite?: bigint | undefined;
}

/** Whether a history came from a version 1 checkpoint, which remembers no old rotations and relies on file times. */
export const isVersion1 = (history: RotationHistory): boolean => history.previous === undefined;

/** A position in a log, with all that is needed to find it again after a rotation. A checkpoint is its string form. */
export interface LogPosition extends FileFingerprint {
  readonly pendingSkip: PendingSkip;
  /**
   * A hash of the file's first line, by which even a copy that is shorter than the hashed samples can be recognised.
   */
  readonly firstLine: string;
  readonly history: RotationHistory;
}

export function digest(data: Uint8Array | string, length = 16): string {
  return builtin("node:crypto").createHash("sha256").update(data).digest("hex").slice(0, length);
}

export function firstLineDigest(head: Buffer): string {
  return digest(head.subarray(0, head.indexOf(0x0a) + 1 || SAMPLE_BYTES), 8);
}

/** Returns the fingerprint of an empty file, which is also used for a file that cannot be read. */
export function emptyFingerprint(id: string): FileFingerprint {
  return { offset: 0, id, head: digest(""), tail: digest("") };
}

/**
 * The checkpoint format that is written. Version 3 has the same fields as version 2, so a position loaded from either
 * is saved as version 3.
 */
const VERSION = 3;
const SKIPS: PendingSkip[] = ["none", "line", "lf"];
const CHECK_LENGTH = 8;

function fromLandmark({ style, order, countsUp, offset, id, head, tail }: RotationLandmark): string {
  return [style, order.join("-"), countsUp === undefined ? "" : Number(countsUp), offset, id, head, tail].join("_");
}

export function toCheckpoint({ offset, pendingSkip, id, head, tail, firstLine, history }: LogPosition): string {
  const { previous = [], since, earlierWrite } = history;
  const skip = SKIPS.indexOf(pendingSkip);
  // A position loaded from a version 1 checkpoint is saved as version 1 until reading reaches the live log, because
  // only then can the old rotations be recorded as the newer format requires.
  const fields = isVersion1(history)
    ? [1, offset, skip, id.split("-")[0], since, head, tail, earlierWrite ?? []].flat().join(".")
    : [VERSION, offset, skip, id, since, head, tail, firstLine, ...previous.map(fromLandmark)].join(".");
  return `${fields}.${digest(fields, CHECK_LENGTH)}`;
}

function toLandmark(text: string): RotationLandmark {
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

export function fromCheckpoint(checkpoint: string): LogPosition {
  // The checkpoint is trimmed because an editor or `echo` adds a newline when it is saved to a file.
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
  const history: RotationHistory =
    version === "1"
      ? { previous: undefined, since: BigInt(since), earlierWrite: eighth === undefined ? undefined : BigInt(eighth) }
      : { previous: series.map(toLandmark), since: BigInt(since) };
  const firstLine = version === "1" ? "" : eighth;
  return { offset: Number(offset), id, head, tail, pendingSkip: SKIPS[Number(skip)], firstLine, history };
}
