// This module finds where to start following a log when there is no checkpoint, and counts the lines before an offset.

import { LineSplitter, NEEDS_BYTES, nextBytes, nextText } from "../core/line-splitter.js";
import { MAX_LINE_BYTES } from "../core/resolve-format.js";
import type { PendingSkip } from "../core/types.js";
import { seekableSource } from "../sources/choose-source.js";
import type { ReaderSettings } from "../sources/options.js";
import { ReversedReader } from "../sync/lines-reversed.js";
import { SyncReader } from "../sync/sync-reader.js";
import { fileIdOf } from "../system/same-file.js";
import type { FollowSettings } from "./followed-log.js";
import { holeIn } from "./hole.js";
import type { LogFile } from "./log-file.js";
import { emptyFingerprint, firstLineDigest, type LogPosition, type RotationHistory } from "./log-position.js";
import { historyOf } from "./rotations/history.js";
import { LogFolderListing } from "./rotations/log-folder-listing.js";

const READ_SIZE = 2 ** 22;

/** Returns reader settings under which every line is counted, even one that is too long or has invalid encoding. */
function wholeLines(settings: ReaderSettings): ReaderSettings {
  return { ...settings, maxLineBytes: MAX_LINE_BYTES, skipsTooLong: false, onInvalid: "replace" };
}

function startOfLastMatches(source: number | Buffer, settings: ReaderSettings, matches: number): number {
  const reader = new ReversedReader(source, settings, nextText);
  for (let found = 0; found < matches; found++) if (reader.readLine() === null) return 0;
  return reader.offset;
}

/** Finds the byte offset at which the last `lines` complete lines of a file begin. */
function startOfLast(
  source: number | Buffer,
  settings: ReaderSettings,
  lines: number,
): { offset: number; pendingSkip: PendingSkip } {
  const stored = { ...wholeLines(settings), keepEnds: true, includes: undefined };
  const reader = new ReversedReader(source, stored, nextBytes);
  const last = reader.readLine() as Buffer | null;
  if (last === null) return { offset: 0, pendingSkip: "none" };
  const { offset } = reader;
  const bare = { ...stored, keepEnds: false, range: { start: offset, end: Infinity } };
  const terminator = last.subarray(new SyncReader(seekableSource(source, bare), bare).take(nextBytes)?.length);
  const isLoneCr = settings.delimiter === undefined && !terminator.includes(0x0a);
  if (lines === 0 && terminator.length > 0) {
    return { offset: offset + last.length, pendingSkip: isLoneCr ? "lf" : "none" };
  }
  // With `keepEnds`, a line that ends in CR is held back until it is known whether an LF follows.
  const isWhole = terminator.length > 0 && !(isLoneCr && settings.keepEnds);
  if (lines > 0 && settings.includes !== undefined) {
    const range = { start: 0, end: isWhole ? offset + last.length : offset };
    return { offset: startOfLastMatches(source, { ...wholeLines(settings), range }, lines), pendingSkip: "none" };
  }
  for (let found = isWhole ? 1 : 0; found < lines && reader.readLine() !== null; ) found++;
  return { offset: reader.offset, pendingSkip: "none" };
}

function startOf(id: string, history: RotationHistory): LogPosition {
  return { ...emptyFingerprint(id), pendingSkip: "none", firstLine: "", history };
}

/**
 * Returns the position at which following starts: the start of the live log, or of its last `lines` lines. This
 * function never throws, because the first read reports any error.
 */
export function initialPosition(
  { path, rotations, unit }: FollowSettings,
  settings: ReaderSettings,
  lines: number | undefined,
): LogPosition {
  try {
    const folder = new LogFolderListing(path, rotations || undefined);
    const start = startOf(fileIdOf(folder.stats(folder.live)), historyOf(folder, folder.live));
    if (lines === undefined) return start;
    const logPosition = folder.withFile(folder.live, (file): LogPosition => {
      // A hole of NUL bytes at the start of the log may be huge, and would be read as part of the first line. If the
      // hole reaches into the last READ_SIZE bytes, only the bytes after it are searched for lines.
      const from = Math.max(0, file.size - READ_SIZE - (file.size % unit));
      const rest = holeIn(file.head(), unit) > 0 ? file.read(from, READ_SIZE + unit) : Buffer.alloc(0);
      const hole = holeIn(rest, unit);
      const { offset: inRest, pendingSkip } = startOfLast(hole > 0 ? rest.subarray(hole) : file.fd, settings, lines);
      const offset = hole > 0 && inRest > 0 ? from + hole + inRest : inRest;
      return { ...start, ...file.fingerprint(offset), firstLine: firstLineDigest(file.head(offset)), pendingSkip };
    });
    return logPosition ?? start;
  } catch {
    return startOf("", { previous: [], since: BigInt(Date.now()) * 1_000_000n });
  }
}

export function countLinesBefore(file: LogFile, end: number, settings: ReaderSettings, unit: number): number {
  const [splitter, format] = [new LineSplitter(""), wholeLines(settings)];
  let total = 0;
  for (let position = 0; ; position += READ_SIZE) {
    const bytes = file.read(position, Math.max(0, Math.min(READ_SIZE, end - position)));
    splitter.stash.append(bytes.subarray(splitter.stash.position === 0 ? holeIn(bytes, unit) : 0));
    if (bytes.length === 0) splitter.stash.setEof("final");
    for (;;) {
      const count = splitter.skipLines(format, Infinity);
      if (count === null) return total;
      if (count === NEEDS_BYTES) break;
      total += count;
    }
  }
}
