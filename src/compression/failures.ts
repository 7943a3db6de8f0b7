// This file builds the error messages that explain why compressed data cannot be read.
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
    // A zstd file made with `--no-dictID` or `--patch-from` does not record that it needs a dictionary, so a missing
    // dictionary looks like corruption.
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

/** Rewrites the message of a decompression error, so that it names the input and explains the likely cause. */
export function explainFailure(name: string, compression: Compression, error: Error): Error {
  error.message = `${name}: ${explain(compression, error)}`;
  return error;
}

/**
 * Creates an error for compressed data that fails before any text is decoded. Every decompression error has a `partial`
 * property with the unfinished line, so here that property is an empty buffer.
 */
const errorBeforeText = (code: string, message: string): Error =>
  Object.assign(codedError(code, message), { partial: Buffer.alloc(0) });

export function truncatedError(name: string, compression: Compression): Error {
  return explainFailure(name, compression, errorBeforeText("Z_BUF_ERROR", "unexpected end of file"));
}

export function leadingZerosError(name: string, expected: Compression): Error {
  const code = expected === "gzip" ? "Z_DATA_ERROR" : "ZSTD_error_prefix_unknown";
  const problem = "it begins with zero bytes, as a file may after a crash or a power cut";
  return errorBeforeText(code, `${name}: is not the ${expected} data that its name promises: ${problem}`);
}
