import { type Compression, compressionByName, unwritableFormatOf } from "../compression/extensions.js";
import { badArgument } from "../system/errors.js";
import { checkFlag, checkOptionNames } from "../system/options.js";
import { isPath } from "../system/paths.js";
import { emitWarning } from "../system/warnings.js";

export interface WriterOptions {
  /** Appends to the file instead of truncating it. This option is allowed only when the target is a path. */
  append?: boolean | undefined;
  /**
   * The compression format of the output. The default is gzip for a path that ends in .gz, zstd for one that ends in
   * .zst, and otherwise `false`, which means no compression.
   */
  compress?: "gzip" | "zstd" | false | undefined;
}

/** The options of a LineWriter after validation, with defaults filled in. */
interface WriterSettings {
  readonly appends: boolean;
  readonly compression: Compression | undefined;
}

const warnedNames = new Set<string>();

/** Warns, once per path, if the file's extension implies a format that LineWriter cannot write, such as .xz. */
function warnOfExtension(target: unknown, compress: Compression | false): void {
  const format = unwritableFormatOf(target);
  if (format === undefined || warnedNames.has(String(target))) return;
  warnedNames.add(String(target));
  const problem = `the name promises ${format}, but the file will hold plain ${compress || "text"}`;
  const remedy = "name it .gz or .zst, or choose with the compress option";
  emitWarning("GNL_UNSUPPORTED_FORMAT", `${target}: ${problem}; ${remedy}`);
}

export function checkWriterOptions(target: unknown, given: WriterOptions | null | undefined): WriterSettings {
  const options = checkOptionNames(given, ["append", "compress"]);
  const { append, compress = compressionByName(target) ?? false } = options;
  const appends = checkFlag("append", append, false);
  if (append !== undefined && !isPath(target))
    throw badArgument("append", "left out unless the target is a path", append);
  if (compress !== "gzip" && compress !== "zstd" && compress !== false) {
    throw badArgument("compress", '"gzip", "zstd" or false', compress, "string");
  }
  if (options.compress === undefined) warnOfExtension(target, compress);
  return { appends, compression: compress || undefined };
}
