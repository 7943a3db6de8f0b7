// What the ending of a file's name says of its content.
import { isPath } from "../system/paths.js";

export type Compression = "gzip" | "zstd";

interface Ending {
  /** What we take a file of this name for, to read it or to write it. Unset if we take it for plain text. */
  readonly compression?: Compression;
  /** The format that the name promises, if we do not write it. */
  readonly unwritten?: string;
  /** Whether programs that rotate logs add it to a name. */
  readonly isForLogs?: boolean;
}

const ENDINGS = new Map<string, Ending>([
  ["gz", { compression: "gzip", isForLogs: true }],
  ["gzip", { compression: "gzip" }],
  ["bgz", { compression: "gzip", unwritten: "BGZF" }],
  ["zst", { compression: "zstd", isForLogs: true }],
  ["zstd", { unwritten: "zstd" }],
  ["br", { unwritten: "Brotli" }],
  ["bz2", { unwritten: "bzip2", isForLogs: true }],
  ["xz", { unwritten: "xz", isForLogs: true }],
  ["lz4", { unwritten: "lz4", isForLogs: true }],
  ["zip", { unwritten: "zip", isForLogs: true }],
]);

/** What follows the last dot of a name. */
const endingOf = (name: string): string => /\.(\w+)$/.exec(name)?.[1] ?? "";

/** The ending counts in upper or lower case. */
function describe(source: unknown): Ending | undefined {
  if (!isPath(source)) return undefined;
  return ENDINGS.get(endingOf(typeof source === "string" ? source : source.pathname).toLowerCase());
}

export const compressionByName = (source: unknown): Compression | undefined => describe(source)?.compression;

export const unwrittenFormatOf = (target: unknown): string | undefined => describe(target)?.unwritten;

/** The name that a rotated log had before it was compressed: app.log.2 for app.log.2.gz. Any other name stays. */
export function uncompressedName(name: string): string {
  const ending = endingOf(name);
  return ENDINGS.get(ending)?.isForLogs ? name.slice(0, -ending.length - 1) : name;
}
