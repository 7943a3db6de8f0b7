// What the ending of a file's name says of its content.
import { isPath } from "../system/paths.js";

export type Compression = "gzip" | "zstd";

/** gzip for a path that ends in .gz, .gzip or .bgz, and zstd for .zst, in upper or lower case. */
export function compressionByName(source: unknown): Compression | undefined {
  if (!isPath(source)) return undefined;
  const name = typeof source === "string" ? source : source.pathname;
  if (/\.(gz|gzip|bgz)$/i.test(name)) return "gzip";
  return /\.zst$/i.test(name) ? "zstd" : undefined;
}
