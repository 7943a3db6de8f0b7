import { isBytes } from "../../lib/bytes.js";
import { Input } from "../core/input.js";
import { type Mark, NO_MARK } from "../core/marks.js";
import { badArgument } from "../errors.js";
import { withPartial } from "./source.js";

const TEXT: Mark = { encoding: "utf-8", bytes: [], isText: true };
const MARKED_TEXT: Mark = { encoding: "utf-8", bytes: [0xef, 0xbb, 0xbf], isText: true };

/** Half a surrogate pair has no UTF-8. An invalid byte in its place gets it treated as other invalid text is. */
function encode(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const parts = text.split(/\p{Surrogate}/u).flatMap((part) => [Buffer.of(0xff), Buffer.from(part)]);
  return Buffer.concat(parts.slice(1));
}

/** The input of a stream: what it has sent, as bytes or as strings, and no reader has taken. */
export class Chunks {
  readonly input = new Input("stream");
  readonly #stash = this.input.stash;
  /** The first half of a surrogate pair that the latest string ended in. */
  #half = "";

  constructor() {
    this.#stash.isLive = true;
  }

  /** `isUtf8` is whether bytes with no mark are to be read as UTF-8, as strings are kept. */
  add(chunk: unknown, isUtf8: boolean): void {
    const { input } = this;
    const stash = this.#stash;
    if (typeof chunk !== "string" && !isBytes(chunk))
      throw badArgument("Each chunk of source", "a string or a Uint8Array", chunk);
    if (chunk.length === 0) return;
    if (typeof chunk === "string" && stash.offset + stash.length === 0)
      input.mark = chunk[0] === "\ufeff" ? MARKED_TEXT : TEXT;
    const { mark = NO_MARK } = input;
    const isMixed = (typeof chunk === "string") !== (mark.isText === true);
    if (isMixed && (mark === NO_MARK || mark.isText ? !isUtf8 : mark.encoding !== "utf-8")) {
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
    this.#stash.end(true);
  }

  failed(error: unknown): unknown {
    return withPartial(error, this.input.drain());
  }

  /** Takes out what is unread, in the form that it came in. It may be added again. */
  takeBack(): string | Buffer {
    const rest = this.input.drain(false);
    const half = this.#half;
    this.#half = "";
    return this.input.mark?.isText ? rest.toString() + half : rest;
  }

  #addHalf(): void {
    if (this.#half !== "") this.#stash.append(encode(this.#half));
    this.#half = "";
  }
}
