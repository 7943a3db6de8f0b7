import type { Source } from "./source.js";

/**
 * ReaderLoopTracker tracks the loops that are running over one reader, so that leaving an inner loop does not end the
 * outer one.
 *
 * Every loop, destructuring and iterator helper begins by calling `[Symbol.iterator]()` or its async counterpart. But a
 * script may also call that method by hand, take a header with `next()`, and then loop. That loop's `break` looks like
 * an inner loop's, yet must close the file. So the first inner `break` does close the source. If a `next()` follows,
 * there really is an outer loop: the source is reopened, and later inner loops leave it open.
 */
export class ReaderLoopTracker {
  /** The number of loops over the reader that have started and have not been left yet. */
  #depth = 0;
  /**
   * The depth of the outermost loop that is known to exist, because it called `next()` after an inner loop was left.
   * The source stays open until that loop is left.
   */
  #provenDepth = Infinity;
  #state: "reading" | "left inner loop" | "left all loops" = "reading";

  /** Whether the outermost loop has been left by `return()`. The iterator is then done until a new loop begins. */
  get hasReturned(): boolean {
    return this.#state === "left all loops";
  }

  /** Whether any loop is running. A `while` loop that calls `next()` by hand cannot be seen, and does not count. */
  get isInLoop(): boolean {
    return this.#depth > 0;
  }

  enter(): void {
    this.#depth++;
    this.#state = "reading";
  }

  /**
   * Records a call of the iterator's `next()`. Returns `false` if the iterator is done, as all loops have been left.
   */
  noteNext(): boolean {
    if (this.#state === "reading") return true;
    if (this.hasReturned) return false;
    this.#provenDepth = Math.min(this.#provenDepth, this.#depth);
    this.#state = "reading";
    return true;
  }

  /** Records that a loop was left through the iterator's `return()`, and returns whether to close `source` now. */
  leave(source: Pick<Source, "isReopenable">): boolean {
    const shouldClose = this.leaveByError(source);
    this.#state = this.#depth === 0 ? "left all loops" : "left inner loop";
    return shouldClose;
  }

  /** Records that `next()` threw, which ends a loop without a `return()`, and returns whether to close `source` now. */
  leaveByError(source: Pick<Source, "isReopenable">): boolean {
    this.#depth = Math.max(0, this.#depth - 1);
    if (this.#depth >= this.#provenDepth) return false;
    this.#provenDepth = Infinity;
    return this.#depth === 0 || source.isReopenable !== false;
  }

  /** Makes the next `leave` count as leaving the outermost loop, so that `using` closes the source at any depth. */
  forgetOuterLoops(): void {
    this.#depth = 0;
  }
}
