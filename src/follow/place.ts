// A place in a log, and its stored form, the checkpoint. Users keep these: every version must stay readable.
import { builtin } from "../../lib/builtin.js";
import type { PendingSkip } from "../core/types.js";
import { codedError, show } from "../errors.js";

/** A file is known by this many bytes at its start, and as many before the position. Fixed by version 1. */
export const SAMPLE = 1024;

export interface Place {
  readonly offset: number;
  readonly debt: PendingSkip;
  /** Only a hint, since the numbers are reused: it decides among files that have the same bytes. */
  readonly inode: bigint;
  /** The age of the newest rotation before this file. It tells which are later even when this one is gone. */
  readonly since: bigint;
  /** When any file before this one was last written. Stored only at a file's start, which has no bytes to go by. */
  readonly earlierWrite?: bigint | undefined;
  /** Digests of the two samples. */
  readonly head: string;
  readonly tail: string;
}

/** What places a file among the others of its log. */
export type Standing = Pick<Place, "since" | "earlierWrite">;

export function digest(data: Uint8Array | string, length = 16): string {
  return builtin("node:crypto").createHash("sha256").update(data).digest("hex").slice(0, length);
}

/** The start of a file. The inode 0 is no file's. */
export function startOf({ since, earlierWrite }: Standing, inode = 0n): Place {
  return { offset: 0, debt: "none", inode, since, earlierWrite, head: digest(""), tail: digest("") };
}

const DEBTS: PendingSkip[] = ["none", "line", "lf"];
const CHECK_LENGTH = 8;
const VERSION_1 = /^(1\.(\d{1,16})\.([012])\.(\d+)\.(\d+)\.([\da-f]{16})\.([\da-f]{16})(?:\.(\d+))?)\.([\da-f]{8})$/;

export function toCheckpoint({ offset, debt, inode, since, earlierWrite, head, tail }: Place): string {
  const optional = offset === 0 && earlierWrite !== undefined ? `.${earlierWrite}` : "";
  const fields = `1.${offset}.${DEBTS.indexOf(debt)}.${inode}.${since}.${head}.${tail}${optional}`;
  return `${fields}.${digest(fields, CHECK_LENGTH)}`;
}

export function fromCheckpoint(checkpoint: string): Place {
  // An editor, or `echo`, adds a newline.
  const [, fields, offset, debt, inode, since, head, tail, write, check] = VERSION_1.exec(checkpoint.trim()) ?? [];
  if (fields !== undefined && digest(fields, CHECK_LENGTH) === check) {
    return {
      offset: Number(offset),
      debt: DEBTS[Number(debt)],
      inode: BigInt(inode),
      since: BigInt(since),
      earlierWrite: write === undefined ? undefined : BigInt(write),
      head,
      tail,
    };
  }
  const version = Number(/^(\d+)\./.exec(checkpoint)?.[1]);
  const problem = version > 1 ? `is damaged, or has format version ${version}, from a later release` : "is damaged";
  throw codedError("ERR_INVALID_CHECKPOINT", `The checkpoint ${show(checkpoint)} ${problem}`);
}
