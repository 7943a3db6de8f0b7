// This file maps file extensions, such as .gz and .zst, to the compression formats that they imply.
import { isPath } from "../system/paths.js";

export type Compression = "gzip" | "zstd";

interface FileExtension {
  /** The compression that is assumed when reading or writing a file with this extension. Unset means plain text. */
  readonly compression?: Compression;
  /** The name of the format that this extension implies, if the package cannot write that format under it. */
  readonly unwritableFormat?: string;
  /** Whether log rotation tools add this extension when they compress an old log. */
  readonly isRotationSuffix?: boolean;
}

const EXTENSIONS = new Map<string, FileExtension>([
  ["gz", { compression: "gzip", isRotationSuffix: true }],
  ["gzip", { compression: "gzip" }],
  ["bgz", { compression: "gzip", unwritableFormat: "BGZF" }],
  ["zst", { compression: "zstd", isRotationSuffix: true }],
  ["zstd", { unwritableFormat: "zstd" }],
  ["br", { unwritableFormat: "Brotli" }],
  ["bz2", { unwritableFormat: "bzip2", isRotationSuffix: true }],
  ["xz", { unwritableFormat: "xz", isRotationSuffix: true }],
  ["lz4", { unwritableFormat: "lz4", isRotationSuffix: true }],
  ["zip", { unwritableFormat: "zip", isRotationSuffix: true }],
]);

/** Returns a file name's extension without the dot, or "" if it has none. */
const extensionOf = (name: string): string => /\.(\w+)$/.exec(name)?.[1] ?? "";

/**
 * Looks up what a path's extension implies, ignoring case. Returns `undefined` for an unknown extension, or for a
 * source that is not a path.
 */
function lookUpExtension(source: unknown): FileExtension | undefined {
  if (!isPath(source)) return undefined;
  return EXTENSIONS.get(extensionOf(typeof source === "string" ? source : source.pathname).toLowerCase());
}

export const compressionByName = (source: unknown): Compression | undefined => lookUpExtension(source)?.compression;

export const unwritableFormatOf = (target: unknown): string | undefined => lookUpExtension(target)?.unwritableFormat;

/**
 * Returns the name that a rotated log had before it was compressed, such as app.log.2 for app.log.2.gz. Any other name
 * is returned unchanged.
 */
export function uncompressedName(name: string): string {
  const extension = extensionOf(name);
  return EXTENSIONS.get(extension)?.isRotationSuffix ? name.slice(0, -extension.length - 1) : name;
}
