import { isBytes } from "../../lib/bytes.js";
import { LineSplitter } from "../core/line-splitter.js";
import { badArgument } from "../system/errors.js";

/**
 * Encodes a string chunk as UTF-8. A lone surrogate has no UTF-8 form, so it becomes the invalid byte 0xFF and is
 * reported like any other invalid text.
 */
function encode(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const bytes = Buffer.allocUnsafe(Buffer.byteLength(text));
  let length = 0;
  let from = 0;
  for (const { index } of text.matchAll(/\p{Surrogate}/gu)) {
    length += bytes.write(text.slice(from, index), length);
    bytes[length++] = 0xff;
    from = index + 1;
  }
  return bytes.subarray(0, length + bytes.write(text.slice(from), length));
}

/** StreamChunkBuffer holds the chunks, bytes or strings, that a stream has delivered and no reader has consumed yet. */
export class StreamChunkBuffer {
  readonly splitter: LineSplitter;
  /** The high surrogate that ended the last string chunk, held back until the next chunk completes the pair. */
  #highSurrogate = "";

  constructor(splitter = new LineSplitter("stream")) {
    this.splitter = splitter;
  }

  /**
   * Appends a chunk from the stream. Strings are stored as UTF-8, so they can be mixed with byte chunks only if those
   * are UTF-8 too. `isUtf8` says whether bytes without a BOM are read as UTF-8.
   */
  add(chunk: unknown, isUtf8: boolean): void {
    const { stash } = this.splitter;
    if (typeof chunk !== "string" && !isBytes(chunk))
      throw badArgument("Each chunk of source", "a string or a Uint8Array", chunk);
    if (chunk.length === 0) return;
    stash.setLive(true);
    if (typeof chunk === "string" && stash.position === 0) stash.reportStrings(chunk);
    const encoding = stash.signature?.encoding;
    const isText = stash.facts.isFromStrings === true;
    const areBytesUtf8 = encoding === undefined || isText ? isUtf8 : encoding === "utf-8";
    if ((typeof chunk === "string") !== isText && !areBytesUtf8) {
      throw badArgument("Each chunk of source", "of one kind, strings or bytes, unless the bytes are UTF-8", chunk);
    }
    if (typeof chunk === "string") {
      const text = this.#highSurrogate + chunk;
      this.#highSurrogate = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : "";
      stash.append(encode(this.#highSurrogate === "" ? text : text.slice(0, -1)));
    } else {
      this.#flushSurrogate();
      stash.append(chunk);
    }
  }

  end(): void {
    this.#flushSurrogate();
    this.splitter.stash.setEof("final");
  }

  /**
   * Removes and returns the unread data, as a string if it arrived as strings or if `asText` is true. The data does not
   * count as consumed, so it can be added again later.
   */
  takeBack(asText: boolean): string | Buffer {
    const rest = this.splitter.drain({ consume: false });
    const highSurrogate = this.#highSurrogate;
    this.#highSurrogate = "";
    return asText || this.splitter.stash.facts.isFromStrings ? rest.toString() + highSurrogate : rest;
  }

  #flushSurrogate(): void {
    if (this.#highSurrogate !== "") this.splitter.stash.append(encode(this.#highSurrogate));
    this.#highSurrogate = "";
  }
}
