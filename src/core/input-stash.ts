import { Stash } from "./stash.js";
import { detectSignature, detectTarHeader, NO_SIGNATURE, type Signature, signatureOfText } from "./text/signatures.js";
import type { SourceFacts } from "./text/types.js";

/** A splitter's stash, with what the core has detected about the input, and what the input's source has reported. */
export class InputStash extends Stash {
  /** The input's name in errors and warnings. */
  readonly name: string;
  #signature: Signature | undefined;
  #facts: SourceFacts = {};
  #isLive = false;

  constructor(name: string) {
    super();
    this.name = name;
  }

  /** The input's BOM or magic bytes. This is `undefined` until enough of the first bytes have been seen. */
  get signature(): Signature | undefined {
    return this.#signature;
  }

  get facts(): SourceFacts {
    return this.#facts;
  }

  /**
   * Whether the next byte may be long in coming, as on a terminal or a socket. A line that ends in CR is then returned
   * without waiting to see whether an LF follows.
   */
  get isLive(): boolean {
    return this.#isLive;
  }

  setLive(isLive: boolean): void {
    this.#isLive = isLive;
  }

  /** Adds to what the source has reported about the input. */
  report(facts: SourceFacts): void {
    this.#facts = { ...this.#facts, ...facts };
  }

  /** Notes that the input is made of strings, which are stored as UTF-8 whatever the `encoding` option says. */
  reportStrings(firstString: string): void {
    this.report({ isFromStrings: true });
    this.#signature = signatureOfText(firstString);
  }

  /**
   * Detects the signature from the input's first bytes. A source that begins in mid-file passes those bytes itself.
   * `undefined` means that they have been consumed unseen, and the input then counts as having no signature.
   */
  detectSignature(firstBytes: Buffer | undefined, atEof: boolean): void {
    this.#signature = firstBytes === undefined ? NO_SIGNATURE : detectSignature(firstBytes, atEof);
  }

  /** Looks again for a tar header, whose magic bytes lie too far in for `detectSignature` to wait for. */
  detectTar(firstBytes: Buffer): void {
    this.#signature = detectTarHeader(this.#signature, firstBytes);
  }
}

/** The part of a stash that a source may use: it adds bytes and reports facts. Only the splitter consumes bytes. */
export type StashWriter = Readonly<
  Pick<InputStash, "name" | "signature" | "facts" | "isLive" | "position" | "atEof"> &
    Pick<InputStash, "fill" | "append" | "setEof" | "setLive" | "report" | "reportStrings" | "detectSignature">
>;
