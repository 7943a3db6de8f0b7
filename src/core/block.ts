import { builtin } from "../../lib/builtin.js";
import { viewMemory } from "../../lib/bytes.js";
import type { Format } from "./format.js";
import { BYTES, ROW, TERMINATOR } from "./rows.js";

const NO_ROWS = /* @__PURE__ */ new Int32Array(0);

/** Many lines share this memory, so transferring one to a worker would empty the others. Node guards its pool so too. */
function protect(memory: ArrayBufferLike): void {
  try {
    builtin("node:worker_threads").markAsUntransferable(memory);
  } catch {
    // Other runtimes do not all have it.
  }
}

/**
 * Indexed lines that were decoded, or copied, in one call. This is the hot path: with no boundary case left, a line
 * is one `substring`. The stash learns later, and only if asked, how far it got.
 */
export class Block {
  /** The format whose strings, or whose Buffers, the lines left are for. At most one is set. */
  #textFormat: Format | undefined;
  #bytesFormat: Format | undefined;
  /** The next line runs from `rows[at]` to a row later, counted from `origin`. Lines are left while `at < stop`. */
  #rows: Int32Array = NO_ROWS;
  #at = 0;
  #stop = 0;
  #origin = 0;
  #keepEnds = false;
  #text = "";
  /** For Buffers: a copy of the bytes that nothing overwrites. */
  #memory: ArrayBufferLike = NO_ROWS.buffer;

  /** The index's row at which the next line begins. */
  get row(): number {
    return this.#at >> 2;
  }

  get isLoaded(): boolean {
    return this.#stop > 0;
  }

  /** Takes the text, or the bytes, from row `first` to row `last`. `column` has the positions in it. */
  load(format: Format, rows: Int32Array, first: number, last: number, content: string | Buffer, column = BYTES): void {
    this.#rows = rows;
    this.#at = first * ROW + column;
    this.#stop = last * ROW + column;
    this.#origin = rows[this.#at];
    this.#keepEnds = format.keepEnds;
    if (typeof content === "string") {
      this.#textFormat = format;
      this.#text = content;
    } else {
      this.#bytesFormat = format;
      this.#memory = content.buffer;
      protect(this.#memory);
      this.#origin -= content.byteOffset;
    }
  }

  /** Returns whether lines were left. */
  clear(): boolean {
    const isWasted = this.#at < this.#stop;
    this.#textFormat = this.#bytesFormat = undefined;
    this.#at = this.#stop = 0;
    this.#rows = NO_ROWS;
    this.#text = "";
    this.#memory = NO_ROWS.buffer;
    return isWasted;
  }

  /** The next line, or `null` if the block has none for this format. */
  nextText(format: Format): string | null {
    const at = this.#at;
    if (format !== this.#textFormat || at >= this.#stop) return null;
    const rows = this.#rows;
    const origin = this.#origin;
    this.#at = at + ROW;
    const end = rows[at + ROW] - (this.#keepEnds ? 0 : rows[(at | TERMINATOR) + ROW]);
    return this.#text.substring(rows[at] - origin, end - origin);
  }

  nextBytes(format: Format): Buffer | null {
    const at = this.#at;
    if (format !== this.#bytesFormat || at >= this.#stop) return null;
    const rows = this.#rows;
    this.#at = at + ROW;
    const end = rows[at + ROW] - (this.#keepEnds ? 0 : rows[at + TERMINATOR + ROW]);
    return viewMemory(this.#memory, rows[at] - this.#origin, end - rows[at]);
  }

  /** Takes back the line just given. */
  back(): void {
    this.#at -= ROW;
  }
}

/** Never loaded: stands in wherever the fast path must miss. */
export const NO_BLOCK = /* @__PURE__ */ new Block();
