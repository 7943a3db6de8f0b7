// The wording of why compressed data cannot be read.
import { codedError, codeOf } from "../system/errors.js";
import type { Compression } from "./extensions.js";

const WITH_DICTIONARY = "decompress it first, as with `zstd -dc -D DICTIONARY`";

function explain(compression: Compression, error: Error): string {
  const damage = `damaged ${compression} data: ${error.message}`;
  switch (codeOf(error)) {
    case "ERR_UNSUPPORTED_COMPRESSION":
      return error.message;
    case "Z_BUF_ERROR":
      return `${damage}; it is cut short`;
    case "ZSTD_error_dictionary_wrong":
      return `is zstd data that needs a dictionary; ${WITH_DICTIONARY}`;
    // After `--no-dictID` or `--patch-from`, nothing in the file says that it needs one.
    case "ZSTD_error_corruption_detected":
    case "ZSTD_error_dictionary_corrupted":
      return `${damage}; or, if it was made with a dictionary, ${WITH_DICTIONARY}`;
    case "ZSTD_error_memory_allocation":
    case "ZSTD_error_frameParameter_windowTooLarge":
      return `is zstd data that needs too much memory: ${error.message}`;
    default:
      return damage;
  }
}

/** Rewords an unpacker's `error` for the input called `name`. */
export function explainFailure(name: string, compression: Compression, error: Error): Error {
  error.message = `${name}: ${explain(compression, error)}`;
  return error;
}

/** Every error of compressed data has `partial`, the unfinished line. These come before any text. */
const withNoText = (code: string, message: string): Error =>
  Object.assign(codedError(code, message), { partial: Buffer.alloc(0) });

export function cutShort(name: string, compression: Compression): Error {
  return explainFailure(name, compression, withNoText("Z_BUF_ERROR", "unexpected end of file"));
}

export function beginsWithZeros(name: string, promised: Compression): Error {
  const code = promised === "gzip" ? "Z_DATA_ERROR" : "ZSTD_error_prefix_unknown";
  const problem = "it begins with zero bytes, as a file may after a crash or a power cut";
  return withNoText(code, `${name}: is not the ${promised} data that its name promises: ${problem}`);
}
