import { type Compression, compressionByName, unwritableFormatOf } from "../compression/extensions.js";
import { badArgument } from "../system/errors.js";
import { checkFlag, knownOptions } from "../system/options.js";
import { isPath } from "../system/paths.js";
import { emitWarning } from "../system/warnings.js";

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

const warnedNames = new Set<string>();

function warnOfName(target: unknown, compress: Compression | false): void {
  const promised = unwritableFormatOf(target);
  if (promised === undefined || warnedNames.has(String(target))) return;
  warnedNames.add(String(target));
  const problem = `the name promises ${promised}, but the file will hold plain ${compress || "text"}`;
  const remedy = "name it .gz or .zst, or choose with the compress option";
  emitWarning("GNL_UNSUPPORTED_FORMAT", `${target}: ${problem}; ${remedy}`);
}

export function checkWriterOptions(target: unknown, given: WriterOptions | null | undefined): Settings {
  const options = knownOptions(given, ["append", "compress"]);
  const { append, compress = compressionByName(target) ?? false } = options;
  const appends = checkFlag("append", append, false);
  if (append !== undefined && !isPath(target))
    throw badArgument("append", "left out unless the target is a path", append);
  if (compress !== "gzip" && compress !== "zstd" && compress !== false) {
    throw badArgument("compress", '"gzip", "zstd" or false', compress, "string");
  }
  if (options.compress === undefined) warnOfName(target, compress);
  return { appends, compression: compress || undefined };
}
