import { Stash } from "./stash.js";
import { detectSignature, detectTarHeader, NO_SIGNATURE, type Signature, signatureOfText } from "./text/signatures.js";
import type { SourceFacts } from "./text/types.js";

/**
 * An `InputStash` is the buffer of unconsumed bytes that a splitter reads from. It also holds the input's detected BOM
 * or compression, and what the input's source has reported, such as that the file was truncated.
 */
export class InputStash extends Stash {
  /** `name` identifies the input in errors and warnings. */
  readonly name: string;
  #signature: Signature | undefined;
  #facts: SourceFacts = {};
  #isLive = false;

  constructor(name: string) {
    super();
    this.name = name;
  }

  /**
   * `signature` describes the input's BOM or magic bytes. It is `undefined` until enough of the input has been seen.
   */
  get signature(): Signature | undefined {
    return this.#signature;
  }

  get facts(): SourceFacts {
    return this.#facts;
  }

  /**
   * `isLive` is true if the next byte may take a long time to arrive, as on a terminal or a socket. A line that ends in
   * CR is then returned without waiting to see whether an LF follows.
   */
  get isLive(): boolean {
    return this.#isLive;
  }

  setLive(isLive: boolean): void {
    this.#isLive = isLive;
  }

  /** Records facts that the source knows about the input, such as a truncation, and keeps those reported earlier. */
  report(facts: SourceFacts): void {
    this.#facts = { ...this.#facts, ...facts };
  }

  /** Notes that the input is made of strings, which are stored as UTF-8 whatever the `encoding` option says. */
  reportStrings(firstString: string): void {
    this.report({ isFromStrings: true });
    this.#signature = signatureOfText(firstString);
  }

  /**
   * Detects a BOM or a compression format from the input's first bytes. A source that begins in mid-file passes those
   * bytes itself. If `firstBytes` is `undefined`, they were consumed unchecked, and the input counts as having neither.
   */
  detectSignature(firstBytes: Buffer | undefined, atEof: boolean): void {
    this.#signature = firstBytes === undefined ? NO_SIGNATURE : detectSignature(firstBytes, atEof);
  }

  /** Looks again for a tar header, whose magic bytes lie too far in for `detectSignature` to wait for. */
  detectTar(firstBytes: Buffer): void {
    this.#signature = detectTarHeader(this.#signature, firstBytes);
  }
}

/**
 * A `StashWriter` is the part of a stash that an input source may use, to add bytes and to report facts about the
 * input. Only the splitter consumes bytes.
 */
export type StashWriter = Readonly<
  Pick<InputStash, "name" | "signature" | "facts" | "isLive" | "position" | "atEof"> &
    Pick<InputStash, "fill" | "append" | "setEof" | "setLive" | "report" | "reportStrings" | "detectSignature">
>;
