import { viewMemory } from "../lib/bytes.js";
import type { Format } from "./format.js";

/**
 * A run of whole lines from the front of a stash, decoded in one call. This is the hot path: with no boundary case
 * left, a line costs one `indexOf` and one `slice`. The stash learns later, and only if asked, how far it got.
 */
export class Block {
  /** Never loaded: stands in wherever the fast path must miss. */
  static readonly NONE = new Block();

  /** The format whose strings, or whose Buffers, the lines left are for. At most one is set. */
  textFormat: Format | undefined;
  bytesFormat: Format | undefined;
  /** Lines taken, and stored bytes covered, since the stash last caught up. */
  taken = 0;
  byteLength = 0;
  /** `0 <= settled <= position <= text.length`: where the stash's head is, and where the next line begins. */
  settled = 0;
  position = 0;
  text = "";
  private terminator = "\n";
  private keepEnds = false;
  /** Where the next CR and LF are; the text's length if there is none. `nextCr` is -1 if CRs end no line here. */
  private nextCr = -1;
  private nextLf = -1;
  /** For Buffers: a copy of the bytes that nothing overwrites. `text` is then their Latin-1 twin, to search in. */
  private memory: ArrayBufferLike = new ArrayBuffer(0);
  private memoryOffset = 0;

  load(format: Format, terminator: string, text: string, byteLength: number, bytes?: Buffer): void {
    this.textFormat = bytes === undefined ? format : undefined;
    this.bytesFormat = bytes === undefined ? undefined : format;
    this.byteLength = byteLength;
    this.settled = this.position = 0;
    this.text = text;
    this.terminator = terminator;
    this.keepEnds = format.keepEnds;
    this.nextCr = format.delimiter === undefined ? text.indexOf("\r") : -1;
    this.nextLf = -1;
    if (bytes !== undefined) {
      this.memory = bytes.buffer;
      this.memoryOffset = bytes.byteOffset;
    }
  }

  clear(): void {
    this.textFormat = this.bytesFormat = undefined;
    this.settled = this.position = 0;
    this.text = "";
  }

  hasText(format: Format): boolean {
    return format === this.textFormat && this.position < this.text.length;
  }

  /** The next line, or `null` if the block has none for this format. */
  nextText(format: Format): string | null {
    return this.hasText(format) ? this.text.slice(this.position, this.advance()) : null;
  }

  /** `nextText` for a format that keeps its LF. With nothing left to choose, short lines come a tenth faster. */
  nextWithLf(format: Format): string | null {
    const { text, position } = this;
    const end = format === this.textFormat ? text.indexOf("\n", position) + 1 : 0;
    if (end === 0) return null;
    this.taken++;
    this.position = end;
    return text.slice(position, end);
  }

  nextBytes(format: Format): Buffer | null {
    const { position } = this;
    if (format !== this.bytesFormat || position === this.text.length) return null;
    return viewMemory(this.memory, this.memoryOffset + position, this.advance() - position);
  }

  peekText(format: Format): string | null {
    const { position, taken, nextCr, nextLf } = this;
    const line = this.nextText(format);
    this.position = position;
    this.taken = taken;
    this.nextCr = nextCr;
    this.nextLf = nextLf;
    return line;
  }

  /** Steps over one line, and returns where the part to hand out ends. */
  private advance(): number {
    this.taken++;
    if (this.nextCr >= 0) return this.advanceAmongCrs();
    const at = this.text.indexOf(this.terminator, this.position);
    this.position = at + this.terminator.length;
    return this.keepEnds ? this.position : at;
  }

  private advanceAmongCrs(): number {
    if (this.nextCr < this.position) this.nextCr = this.search("\r");
    if (this.nextLf < this.position) this.nextLf = this.search("\n");
    const { nextCr, nextLf } = this;
    const at = Math.min(nextCr, nextLf);
    this.position = at + (nextLf === nextCr + 1 && nextLf < this.text.length ? 2 : 1);
    return this.keepEnds ? this.position : at;
  }

  private search(character: string): number {
    const at = this.text.indexOf(character, this.position);
    return at < 0 ? this.text.length : at;
  }
}
