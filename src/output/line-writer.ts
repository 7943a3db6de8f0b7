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

/**
 * Returns whether the fd is in append mode, as after opening with "a" or the shell's `>>`. Only Linux reports this, so
 * the result is false elsewhere.
 */
const isAppending = (fd: number): boolean => ((fdInfo(fd, "flags") ?? 0) & fs.constants.O_APPEND) !== 0;

/**
 * LineWriter writes text or bytes to a file or an fd synchronously, through a buffer. Output does not queue up in
 * memory as it can with a stream, and the buffer is flushed when the process exits.
 *
 * @example
 * const out = new LineWriter("errors.log.gz", { append: true });
 * out.writeLine("disk full");
 * out.close();
 */
export class LineWriter implements Disposable {
  readonly #file: FileSink;
  readonly #isCompressed: boolean;
  /** The writer's output buffer, or `undefined` once the writer is closed. */
  #buffer: OutputBuffer | undefined;
  #hasWarned = false;

  /**
   * Creates a writer. A path is opened at once, and the file is truncated unless `append` is set. Any other target,
   * such as an fd, is borrowed: the writer never closes it.
   */
  constructor(target: WriterTarget, options?: WriterOptions | null) {
    const { appends, compression } = checkWriterOptions(target, options);
    // The compressor is created before the file is opened, so that the file is left untouched if this version of Node
    // does not support the format.
    const compressor = compression && new Compressor(compression);
    this.#file = openTarget(target, appends);
    this.#isCompressed = compressor !== undefined;
    const file = this.#file;
    const sink =
      compressor && new CompressedSink(file, compressor, appends || (file.isBorrowed && isAppending(file.fd)));
    this.#buffer = new OutputBuffer(sink ?? file);
  }

  /** Writes a string as UTF-8, a number in decimal, or bytes unchanged. No newline is added. */
  write(data: string | number | bigint | Uint8Array): void;
  write(data: unknown, extra?: unknown, collection?: unknown): void {
    if (extra !== undefined) this.#warnOfExtraArgument(extra, collection);
    this.#openBuffer().write(checkData(data));
  }

  /** Writes a string, a number or bytes, followed by `\n`. */
  writeLine(data?: string | number | bigint | Uint8Array): void;
  writeLine(data: unknown = "", extra?: unknown, collection?: unknown): void {
    if (extra !== undefined) this.#warnOfExtraArgument(extra, collection);
    this.#openBuffer().writeLine(checkData(data));
  }

  /**
   * Writes out all buffered output, so that a reader of the file can see it. If the write throws, the buffered output
   * is discarded, so that no byte is written twice.
   */
  flush(): void {
    this.#buffer?.flush();
  }

  /**
   * Closes the writer, after flushing it and ending any compressed data. A file that the writer opened is closed even
   * if the flush fails. Calling `close` again does nothing.
   */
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

  /**
   * Closes the writer at the end of a `using` block. An uncompressed writer of a borrowed fd is only flushed, and can
   * still be used.
   */
  [Symbol.dispose](): void {
    if (this.#file.isBorrowed && !this.#isCompressed) this.flush();
    else this.close();
  }

  /**
   * Warns once that `write` or `writeLine` ignored an extra argument. There is no warning where no data is lost: when
   * the call comes from `forEach`, which adds a key and the collection, or when the argument only asks for UTF-8.
   */
  #warnOfExtraArgument(extra: unknown, collection: unknown): void {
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
