// What the ending of a file's name says of its content.
import { isPath } from "../system/paths.js";

export type Compression = "gzip" | "zstd";

interface FileExtension {
  /** What we take a file of this name for, to read it or to write it. Unset if we take it for plain text. */
  readonly compression?: Compression;
  /** The format that the name promises, if we do not write it. */
  readonly unwritable?: string;
  /** Whether programs that rotate logs add it to a name. */
  readonly isForLogs?: boolean;
}

const EXTENSIONS = new Map<string, FileExtension>([
  ["gz", { compression: "gzip", isForLogs: true }],
  ["gzip", { compression: "gzip" }],
  ["bgz", { compression: "gzip", unwritable: "BGZF" }],
  ["zst", { compression: "zstd", isForLogs: true }],
  ["zstd", { unwritable: "zstd" }],
  ["br", { unwritable: "Brotli" }],
  ["bz2", { unwritable: "bzip2", isForLogs: true }],
  ["xz", { unwritable: "xz", isForLogs: true }],
  ["lz4", { unwritable: "lz4", isForLogs: true }],
  ["zip", { unwritable: "zip", isForLogs: true }],
]);

/** What follows the last dot of a name. */
const extensionOf = (name: string): string => /\.(\w+)$/.exec(name)?.[1] ?? "";

/** The ending counts in upper or lower case. */
function describe(source: unknown): FileExtension | undefined {
  if (!isPath(source)) return undefined;
  return EXTENSIONS.get(extensionOf(typeof source === "string" ? source : source.pathname).toLowerCase());
}

export const compressionByName = (source: unknown): Compression | undefined => describe(source)?.compression;

export const unwritableFormatOf = (target: unknown): string | undefined => describe(target)?.unwritable;

/** The name that a rotated log had before it was compressed: app.log.2 for app.log.2.gz. Any other name stays. */
export function uncompressedName(name: string): string {
  const extension = extensionOf(name);
  return EXTENSIONS.get(extension)?.isForLogs ? name.slice(0, -extension.length - 1) : name;
}
