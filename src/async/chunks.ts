import { isBytes } from "../../lib/bytes.js";
import { Splitter } from "../core/splitter.js";
import { badArgument } from "../system/errors.js";

/** A lone surrogate has no UTF-8. It becomes the byte 0xFF, so that it is reported as any invalid text is. */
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

/** The input of a stream: what it has sent, as bytes or as strings, and no reader has taken. */
export class Chunks {
  readonly splitter: Splitter;
  /** The first half of a surrogate pair that the latest string ended in. */
  #half = "";

  constructor(splitter = new Splitter("stream")) {
    this.splitter = splitter;
  }

  /** `isUtf8` is whether bytes with no mark are to be read as UTF-8, the form in which strings are kept. */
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
      const text = this.#half + chunk;
      this.#half = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : "";
      stash.append(encode(this.#half === "" ? text : text.slice(0, -1)));
    } else {
      this.#addHalf();
      stash.append(chunk);
    }
  }

  end(): void {
    this.#addHalf();
    this.splitter.stash.setEof("final");
  }

  /** Takes out what is unread, as a string if it came as strings or `asText` is set. It may be added again. */
  takeBack(asText: boolean): string | Buffer {
    const rest = this.splitter.drain({ consume: false });
    const half = this.#half;
    this.#half = "";
    return asText || this.splitter.stash.facts.isFromStrings ? rest.toString() + half : rest;
  }

  #addHalf(): void {
    if (this.#half !== "") this.splitter.stash.append(encode(this.#half));
    this.#half = "";
  }
}
