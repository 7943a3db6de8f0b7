import { type Compression, compressionByName } from "../compression/endings.js";
import { badArgument } from "../system/errors.js";
import { checkFlag, knownOptions } from "../system/options.js";
import { isPath } from "../system/paths.js";

export interface WriterOptions {
  /** Add to the end of the file, rather than empty it. Only with a path. */
  append?: boolean | undefined;
  /** By default gzip for a path that ends in .gz, zstd for one that ends in .zst, and else `false`. */
  compress?: "gzip" | "zstd" | false | undefined;
}

/** Options, checked and with defaults filled in. */
interface Settings {
  readonly appends: boolean;
  readonly compression: Compression | undefined;
}

export function checkWriterOptions(target: unknown, given: WriterOptions | null | undefined): Settings {
  const { append, compress = compressionByName(target) ?? false } = knownOptions(given, ["append", "compress"]);
  const appends = checkFlag("append", append, false);
  if (append !== undefined && !isPath(target))
    throw badArgument("append", "left out unless the target is a path", append);
  if (compress !== "gzip" && compress !== "zstd" && compress !== false) {
    throw badArgument("compress", '"gzip", "zstd" or false', compress, "string");
  }
  return { appends, compression: compress || undefined };
}
