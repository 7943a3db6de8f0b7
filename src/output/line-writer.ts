import { isBytes, type Text } from "../../lib/bytes.js";
import { fs } from "../../lib/fd.js";
import { Compressor } from "../compression/compressor.js";
import { fdInfo } from "../fd/open-file.js";
import { badArgument, codedError, describeValue } from "../system/errors.js";
import { emitWarning } from "../system/warnings.js";
import { CompressedSink } from "./compressed-sink.js";
import type { FileSink } from "./file-sink.js";
import { checkWriterOptions, type WriterOptions } from "./options.js";
import { OutputBuffer } from "./output-buffer.js";
import { openTarget, type WriterTarget } from "./target.js";

function checkData(data: unknown): Text {
  if (typeof data === "string" || isBytes(data)) return data;
  if (typeof data === "number" || typeof data === "bigint") return String(data);
  throw badArgument("data", "a string, a number, a bigint or a Uint8Array", data);
}

/** Whether the fd was opened with "a", or by the shell's `>>`. Only Linux tells. */
const isAppending = (fd: number): boolean => ((fdInfo(fd, "flags") ?? 0) & fs.constants.O_APPEND) !== 0;

/**
 * Writes to a file or an fd synchronously, through a buffer: nothing queues in memory, and nothing is lost at exit.
 *
 * @example
 * const out = new LineWriter("errors.log.gz", { append: true });
 * out.writeLine("disk full");
 * out.close();
 */
export class LineWriter implements Disposable {
  readonly #file: FileSink;
  readonly #isCompressed: boolean;
  /** `undefined` once it is closed. */
  #buffer: OutputBuffer | undefined;
  #hasWarned = false;

  /** A path is opened at once, and emptied unless `append` is set. Anything else is borrowed, and never closed. */
  constructor(target: WriterTarget, options?: WriterOptions | null) {
    const { appends, compression } = checkWriterOptions(target, options);
    // Before the file is opened, so that a format which this Node lacks leaves it as it was.
    const compressor = compression && new Compressor(compression);
    this.#file = openTarget(target, appends);
    this.#isCompressed = compressor !== undefined;
    const file = this.#file;
    const sink =
      compressor && new CompressedSink(file, compressor, appends || (file.isBorrowed && isAppending(file.fd)));
    this.#buffer = new OutputBuffer(sink ?? file);
  }

  /** Writes a string as UTF-8, a number in decimal, or bytes as they are. */
  write(data: string | number | bigint | Uint8Array): void;
  write(data: unknown, extra?: unknown, collection?: unknown): void {
    if (extra !== undefined) this.#warnOfExtra(extra, collection);
    this.#openBuffer().write(checkData(data));
  }

  /** As `write`, with `\n` after. */
  writeLine(data?: string | number | bigint | Uint8Array): void;
  writeLine(data: unknown = "", extra?: unknown, collection?: unknown): void {
    if (extra !== undefined) this.#warnOfExtra(extra, collection);
    this.#openBuffer().writeLine(checkData(data));
  }

  /** Makes all that was written readable. If that throws, what was waiting is given up, so no byte is written twice. */
  flush(): void {
    this.#buffer?.flush();
  }

  /** Flushes, ends the compressed data, and closes a path even if that fails. It may be called twice. */
  close(): void {
    const buffer = this.#buffer;
    if (buffer === undefined) return;
    this.#buffer = undefined;
    try {
      buffer.flush("finished");
    } finally {
      this.#file.close();
    }
  }

  /** As `close`, except that an uncompressed writer of a borrowed fd is only flushed, and can still be used. */
  [Symbol.dispose](): void {
    if (this.#file.isBorrowed && !this.#isCompressed) this.flush();
    else this.close();
  }

  /** Nothing is lost if the call is from `forEach`, which passes a key and its collection, or if it asks for UTF-8. */
  #warnOfExtra(extra: unknown, collection: unknown): void {
    if (this.#hasWarned || typeof Object(collection).forEach === "function") return;
    if (typeof extra === "string" && /^utf-?8$/i.test(extra)) return;
    this.#hasWarned = true;
    const advice = "write and writeLine take one value, so join them first";
    emitWarning("GNL_EXTRA_ARGUMENT", `LineWriter ignored ${describeValue(extra)}: ${advice}`);
  }

  #openBuffer(): OutputBuffer {
    if (this.#buffer === undefined) throw codedError("ERR_WRITER_CLOSED", "The writer is closed");
    return this.#buffer;
  }
}
